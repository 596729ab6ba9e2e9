"""What a grid does to its selected cells: copy, paste, clear, fill, and add or remove rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PySide6.QtWidgets import QApplication

from core.exchange.formats.clipboard import block_from_text, text_from_block
from core.model.wording import counted
from desktopapp.session.grid.entry import changed_only, enter_texts
from desktopapp.session.grid.pasting import placed
from desktopapp.session.grid.series import continued
from desktopapp.session.grid.sheet import Sheet, Spot


@dataclass(frozen=True)
class Selection:
    sheet: Sheet
    spots: list[Spot]  # in reading order, and never empty

    @property
    def records(self) -> list[Spot]:
        """Less the spare row, unless that is all there is."""
        spare = len(self.sheet.rows) - 1 if self.sheet.grows else None
        return [spot for spot in self.spots if spot[0] != spare] or self.spots

    def copy(self, with_headings: bool = False) -> None:
        chosen, sheet = set(self.records), self.sheet
        rows, columns = (sorted({spot[axis] for spot in chosen}) for axis in (0, 1))
        block = [[sheet.seen(r, c).text if (r, c) in chosen else "" for c in columns] for r in rows]
        if with_headings:
            block = [
                ["", *(sheet.columns[column].text.replace("\n", " ") for column in columns)],
                *([sheet.rows[row].text, *texts] for row, texts in zip(rows, block, strict=True)),
            ]
        QApplication.clipboard().setText(text_from_block(block))

    def paste(self, moved_from: Iterable[Spot] = ()) -> str:
        """Says anything that was not just as it was laid out."""
        if not (text := QApplication.clipboard().text()):
            return ""
        laid = placed(self.sheet, block_from_text(text) or [[""]], self.records)
        emptied = {spot: "" for spot in moved_from if self.sheet.field(*spot)}
        label = f"{'Move' if emptied else 'Paste'} {counted(len(laid.texts), 'cell')}"
        enter_texts(self.sheet, label, changed_only(self.sheet, emptied | laid.texts))
        return " ".join(laid.remarks)

    def extend_to(self, target: Spot) -> None:
        """What dragging the fill handle there does."""
        texts = {
            s: t
            for s, t in continued(self.sheet, self.spots, target).items()
            if self.sheet.field(*s)
        }
        enter_texts(self.sheet, f"Fill {counted(len(texts), 'cell')}", texts)

    def clear(self) -> None:
        self.fill("", "Clear")

    def fill(self, text: str, verb: str = "Set") -> None:
        self._enter(verb, lambda _: text)

    def fill_down(self) -> None:
        """From the selection's top row, or from the row above a selection one row high."""
        top = self.spots[0][0]
        source = top - 1 if top == self.spots[-1][0] else top
        if source >= 0:
            self._enter("Fill down", lambda spot: self.sheet.seen(source, spot[1]).text)

    def insert_row(self) -> None:
        if self.sheet.grows:
            self.sheet.insert_row(self.spots[0][0])

    def remove_rows(self) -> None:
        if self.sheet.grows:
            self.sheet.remove_rows({row for row, _ in self.spots})

    def _enter(self, verb: str, text_at: Callable[[Spot], str]) -> None:
        open_spots = [spot for spot in self.spots if self.sheet.cell(*spot).field]
        is_one = len(open_spots) == 1
        what = self.sheet.name(*open_spots[0]) if is_one else counted(len(open_spots), "cell")
        enter_texts(self.sheet, f"{verb} {what}", {spot: text_at(spot) for spot in open_spots})
