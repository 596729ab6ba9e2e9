"""This module copies, pastes, clears and fills a grid's selected cells, and edits its rows."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from PySide6.QtWidgets import QApplication

from core.exchange.formats.clipboard import block_from_text, text_from_block
from core.model.wording import pluralize
from desktopapp.session.grid.entry import changed_texts
from desktopapp.session.grid.series import continue_series
from desktopapp.session.grid.sheet import CellPosition, Sheet, columns_in, rows_in

# This property of the clipboard has the text last copied from a grid. Its lines are known to be
# cells, where another program's may be the lines of one long text.
_COPIED_CELLS = "copied_cells"


def is_copied_in_window() -> bool:
    """Return whether the clipboard's text was copied from one of the window's own grids."""
    clipboard = QApplication.clipboard()
    return bool(clipboard.text() == clipboard.property(_COPIED_CELLS))


@dataclass(frozen=True)
class Selection:
    """A selection is some cells of a sheet. Each change to them is saved as one undo step."""

    sheet: Sheet
    positions: list[CellPosition]  # They are in reading order, and there is at least one.
    # This queues some cells' texts as an undo step with the given name, or raises InputError.
    enter: Callable[[str, Mapping[CellPosition, str]], object]

    @property
    def positions_without_spare_row(self) -> list[CellPosition]:
        """Return the selected cells outside the spare row, or all of them if there are none."""
        row_count = self.sheet.rows_before_spare
        outside_spare = [(row, column) for row, column in self.positions if row < row_count]
        return outside_spare or self.positions

    def copy(self, with_headings: bool = False) -> None:
        """Put the cells on the clipboard as a rectangle, in which unselected cells are blank."""
        sheet = self.sheet
        positions = self.positions_without_spare_row
        texts = {position: sheet.localised_cell(*position).text for position in positions}
        columns = columns_in(positions)
        block = []
        if with_headings:
            headings = [sheet.columns[column].text.replace("\n", " ") for column in columns]
            block.append(["", *headings])
        for row in rows_in(positions):
            row_texts = [texts.get((row, column), "") for column in columns]
            heading = sheet.rows[min(row, len(sheet.rows) - 1)]
            name = heading.text.replace("\n", " ")
            block.append([name, *row_texts] if with_headings else row_texts)
        text = text_from_block(block)
        QApplication.clipboard().setText(text)
        QApplication.clipboard().setProperty(_COPIED_CELLS, text)

    def paste(self, moved_from: Collection[CellPosition] = ()) -> str:
        """Paste the clipboard, and empty the cells in `moved_from` that it does not cover.

        Return remarks on anything that was not pasted just as it was laid out, or "".
        """
        clipboard_text = QApplication.clipboard().text()
        if not clipboard_text:
            return ""
        block = block_from_text(clipboard_text) or [[""]]
        if not moved_from and (remarks := self.sheet.save_block(block)) is not None:
            return remarks
        # This import is late so that a start need not load the file formats.
        from desktopapp.session.grid.pasting import place_long_text, place_pasted_block

        positions = self.positions_without_spare_row
        placed = None
        if not is_copied_in_window():
            placed = place_long_text(self.sheet, clipboard_text, block, positions)
        placed = placed or place_pasted_block(self.sheet, block, positions)
        emptied = {position: "" for position in moved_from if self.sheet.field(*position)}
        verb = "Move" if emptied else "Paste"
        label = f"{verb} {pluralize(len(placed.texts), 'cell')}"
        self.enter(label, changed_texts(self.sheet, emptied | placed.texts))
        return " ".join(placed.remarks)

    def extend_to(self, target: CellPosition) -> None:
        """Continue the selected values into the editable cells up to `target`."""
        series = continue_series(self.sheet, self.positions, target)
        texts = {position: text for position, text in series.items() if self.sheet.field(*position)}
        self.enter(f"Fill {pluralize(len(texts), 'cell')}", texts)

    def toggle(self) -> None:
        """Do what Space does on this sheet, which is usually to switch Yes/No cells."""
        self.sheet.toggle(self.positions)

    def clear(self) -> None:
        self.fill("", "Clear")

    def fill(self, text: str, verb: str = "Set") -> None:
        """Enter the same text in every editable cell. `verb` begins the undo step's name."""
        self._enter_in_editable_cells(verb, lambda _column: text)

    def fill_down(self) -> None:
        """Copy the top row into the rest or, if only one row is selected, copy the row above."""
        rows = rows_in(self.positions)
        source_row = rows[0] - 1 if len(rows) == 1 else rows[0]
        if source_row >= 0:
            self._enter_in_editable_cells(
                "Fill down", lambda column: self.sheet.localised_cell(source_row, column).text
            )

    def insert_row(self) -> None:
        """Insert a row above the selection, if the sheet allows it."""
        if self.sheet.has_spare_row:
            top_row, _ = self.positions[0]
            self.sheet.insert_row(top_row)

    def remove_rows(self) -> None:
        """Remove every row that has a selected cell, if the sheet allows it."""
        if self.sheet.has_spare_row:
            self.sheet.remove_rows({row for row, _ in self.positions})

    def _enter_in_editable_cells(self, verb: str, text_for_column: Callable[[int], str]) -> None:
        """Enter its column's text in each editable cell, as a step such as "Set 3 cells"."""
        editable = [position for position in self.positions if self.sheet.cell(*position).field]
        if len(editable) == 1:
            subject = self.sheet.cell_name(*editable[0])
        else:
            subject = pluralize(len(editable), "cell")
        texts = {(row, column): text_for_column(column) for row, column in editable}
        self.enter(f"{verb} {subject}", texts)
