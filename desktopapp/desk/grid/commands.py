"""What a grid does to its selected cells: copy, paste, clear, fill, and add or remove rows."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QApplication

from core.exchange.formats.clipboard import text_from_block
from core.model.wording import counted
from desktopapp.desk.grid.entry import enter_texts, pasted_texts
from desktopapp.desk.grid.sheet import Sheet, Spot


@dataclass(frozen=True)
class Selection:
    sheet: Sheet
    spots: list[Spot]  # in reading order, and never empty

    def copy(self, with_headings: bool = False) -> None:
        rows, columns = (sorted({spot[axis] for spot in self.spots}) for axis in (0, 1))
        chosen, sheet = set(self.spots), self.sheet
        block = [[sheet.cell(r, c).text if (r, c) in chosen else "" for c in columns] for r in rows]
        if with_headings:
            block = [
                ["", *(sheet.columns[column].text.replace("\n", " ") for column in columns)],
                *([sheet.rows[row].text, *texts] for row, texts in zip(rows, block, strict=True)),
            ]
        QApplication.clipboard().setText(text_from_block(block))

    def copy_with_headings(self) -> None:
        self.copy(with_headings=True)

    def cut(self) -> None:
        self.copy()
        self.fill("", "Cut")

    def paste(self) -> None:
        if text := QApplication.clipboard().text():
            texts = pasted_texts(self.sheet, text, self.spots)
            enter_texts(self.sheet, f"Paste {counted(len(texts), 'cell')}", texts)

    def clear(self) -> None:
        self.fill("", "Clear")

    def fill(self, text: str, verb: str = "Set") -> None:
        self._enter(verb, lambda _: text)

    def fill_down(self) -> None:
        """From the selection's top row, or from the row above a selection one row high."""
        top = self.spots[0][0]
        source = top - 1 if top == self.spots[-1][0] else top
        if source >= 0:
            self._enter("Fill down", lambda spot: self.sheet.cell(source, spot[1]).text)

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
