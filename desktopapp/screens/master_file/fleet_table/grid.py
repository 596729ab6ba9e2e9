"""This module adds sorting to the grid, and keeps its cursor on a plant when the rows move."""

from PySide6.QtCore import QItemSelection, Qt, Signal

from core.model.fleet_row import FleetRow
from desktopapp.screens.master_file.fleet_table.arrangement import Arrangement
from desktopapp.screens.master_file.fleet_table.columns import FINDINGS, RESOURCE_ID
from desktopapp.screens.master_file.fleet_table.sheet import FleetSheet
from desktopapp.session.grid.sizing import sections_in_view
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action

_MAX_ROW_LABEL_WIDTH = 220  # pixels
_MAX_ROWS_IN_VIEW = 80


class FleetGrid(Grid):
    """This grid shows a fleet sheet. A click on a heading sorts, so Ctrl+Space selects a column."""

    sort_requested = Signal(int)  # It carries the column.

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Fleet table")
        self.setSortingEnabled(True)  # This only draws the arrow, since the page sorts the rows.
        self.horizontalHeader().sectionClicked.connect(self.sort_requested)
        self.verticalHeader().setMaximumWidth(_MAX_ROW_LABEL_WIDTH)
        self.verticalHeader().sectionDoubleClicked.connect(self._open_row)
        for text, run, shortcut in (
            ("&Sort by this column", self._sort_by_current_column, "Alt+S"),
            ("Select this colu&mn", self._select_current_column, "Ctrl+Space"),
        ):
            menu_item = action(self, text, run, shortcut)
            menu_item.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(menu_item)

    @property
    def _fleet_sheet(self) -> FleetSheet:
        assert isinstance(self.sheet, FleetSheet)
        return self.sheet

    @property
    def selected_fleet_rows(self) -> list[FleetRow]:
        return [self._fleet_sheet.fleet_rows[row] for row in self.selected_rows]

    @property
    def ids_in_view(self) -> list[str]:
        rows = sections_in_view(self.verticalHeader(), self.height())[:_MAX_ROWS_IN_VIEW]
        return [self._fleet_sheet.fleet_rows[row].resource_id for row in rows]

    @property
    def notes_at_cursor(self) -> str:
        """Return the marks on the value at the cursor or, if it has none, its row's findings."""
        if self.current_row is None:
            return ""
        sheet = self._fleet_sheet
        cell = self.current_cell
        if cell.badge_level is None:
            cell = sheet.cell(self.current_row, sheet.fields.index(FINDINGS))
        return cell.get_tooltip()

    def show_sheet(self, sheet: FleetSheet, arrangement: Arrangement) -> None:
        """Present a sheet. If its rows or columns have moved, the cursor follows its cell."""
        old = self.sheet
        cursor = self.currentIndex()
        row, column = 0, sheet.fields.index(RESOURCE_ID)
        if isinstance(old, FleetSheet) and cursor.isValid():
            nearest_row = min(cursor.row(), len(sheet.rows) - 1) if self.hasFocus() else 0
            row = sheet.row_numbers.get(old.fleet_rows[cursor.row()], nearest_row)
            if old.fields[cursor.column()] in sheet.fields:
                column = sheet.fields.index(old.fields[cursor.column()])
        has_moved = not isinstance(old, FleetSheet) or (
            old.fleet_rows != sheet.fleet_rows[: len(old.rows)]
            or old.fields != sheet.fields[: len(old.fields)]
        )
        self.present(sheet)
        if sheet.rows and (has_moved or not self.currentIndex().isValid()):
            self._put_cursor(row, column)
        order = Qt.SortOrder
        self.horizontalHeader().setSortIndicator(
            sheet.fields.index(arrangement.sorted_by),
            order.DescendingOrder if arrangement.is_descending else order.AscendingOrder,
        )

    def go_to_plant(self, resource_id: str) -> None:
        """Put the cursor in a plant's first row, if that is shown."""
        for number, row in enumerate(self._fleet_sheet.fleet_rows):
            if row.resource_id == resource_id:
                self._put_cursor(number, self.currentIndex().column())
                return

    def _put_cursor(self, row: int, column: int) -> None:
        selection = self.selectionModel()
        selection.setCurrentIndex(
            self.model().index(row, column), selection.SelectionFlag.ClearAndSelect
        )

    def _open_row(self, row: int) -> None:
        sheet = self._fleet_sheet
        last_id_column = len(sheet.choices.kind.fixed_fields) - 1
        if open_row := sheet.cell(row, last_id_column).on_open:
            self._session.handler_for(open_row)()

    def _sort_by_current_column(self) -> None:
        if self.currentIndex().isValid():
            self.sort_requested.emit(self.currentIndex().column())

    def _select_current_column(self) -> None:
        if self.currentIndex().isValid():
            column = self.currentIndex().column()
            model, selection = self.model(), self.selectionModel()
            cells = QItemSelection(
                model.index(0, column), model.index(model.rowCount() - 1, column)
            )
            selection.select(cells, selection.SelectionFlag.ClearAndSelect)
