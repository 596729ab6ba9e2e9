"""This module shows the fleet's available MW by day, and keeps what is selected in it."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from core.model.place import Place
from core.model.trade_day import DAY, date_range, hours_of, month_start_after, today
from desktopapp.screens.today.timeline import TimelineSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import ElidedLabel, title

_MAX_LINES_IN_ROW = 4
_ADVICE = "Orange marks the hours with a loss. Click a day for its cards."


class AvailabilityPanel(QWidget):
    """This panel has a row for each plant, and a column for each day of a week or a month."""

    choices_changed = Signal()  # The user has asked for another period, or for other plants.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._last_resource_id = session.focus.resource_id
        self.grid = Grid(session, "Available MW")
        self.grid.keeps_selection = True
        self._month_choice = DropDown("Period", [(False, "Week"), (True, "Month")])
        self._only_with_cards = QCheckBox("Only plants with cards")
        self._month_choice.activated.connect(self.choices_changed)
        self._only_with_cards.toggled.connect(self.choices_changed)
        self._cell_details = ElidedLabel()
        self._cell_details.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        heading = title("Available MW", scale=1.1)
        heading.setContentsMargins(0, 0, 12, 0)
        choices = row(heading, (self._cell_details, 1), self._only_with_cards, self._month_choice)
        self.setLayout(column(choices, self.grid))

    def refresh(self, resource_id: str, was_in_view: bool) -> None:
        """Show the days from the trade date on, with the same plants selected.

        If another resource has come into view while the panel was too, that one is selected.
        """
        days = self._days()
        overview = self._session.workspace.overview
        fleet = overview.fleet_in_display_order(days, self._only_with_cards.isChecked())
        old_sheet = self._sheet
        is_same_resource = self._last_resource_id == resource_id
        self._last_resource_id = resource_id
        selected_ids = self.selected_ids if is_same_resource else (resource_id,)
        selected_columns = None
        if selected_ids and is_same_resource and old_sheet and old_sheet.days == days:
            selected_columns = self._selected_columns()

        sheet = TimelineSheet(overview, fleet, days, self._open_day)
        self.grid.present(sheet)
        self._fit_row_height()
        if is_same_resource and old_sheet and old_sheet.resource_ids == sheet.resource_ids:
            return  # The grid keeps its selection, and the rows have not moved.
        if not was_in_view:
            selected_ids = ()
        rows = [
            index for index, plant_id in enumerate(sheet.resource_ids) if plant_id in selected_ids
        ]
        self.grid.select_rows(rows, selected_columns)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_row_height()

    def _fit_row_height(self) -> None:
        """Let a small fleet's rows grow to fill the grid. Each has room for two lines at least."""
        line_height = self.fontMetrics().height()
        share = self.grid.viewport().height() // max(1, len(self.grid.sheet.rows))
        height = min(max(share, 2 * line_height + 4), _MAX_LINES_IN_ROW * line_height)
        self.grid.verticalHeader().setDefaultSectionSize(height)

    def describe_current_cell(self) -> None:
        """Give the selected cell's cards in full above the grid, or else say how to read that."""
        tip = self.grid.current_cell.get_tooltip() if self.grid.selected_rows else ""
        self._cell_details.setText(tip.replace("\n", " · ") or _ADVICE)

    @property
    def selected_ids(self) -> tuple[str, ...]:
        sheet = self._sheet
        return tuple(sheet.resource_ids[index] for index in self._selected_rows()) if sheet else ()

    @property
    def selected_day(self) -> date:
        """Return the first selected day. A whole row, or nothing, stands for the trade date."""
        sheet = self._sheet
        if sheet and self.selected_ids and len(self._selected_columns()) != len(sheet.days):
            return sheet.days[self._selected_columns()[0]]
        return self._session.focus.day

    @property
    def has_several_days_selected(self) -> bool:
        return len({columns for _rows, columns in self.grid.selected_blocks}) > 1

    @property
    def has_nothing_to_submit(self) -> bool:
        """Return whether plants are selected, and are known to have nothing to submit that day."""
        sheet = self._sheet
        rows = self._selected_rows()
        return bool(sheet and rows and sheet.has_nothing_to_submit(rows, self.selected_day))

    @property
    def _sheet(self) -> TimelineSheet | None:
        """Return the grid's sheet, or None before the first refresh."""
        sheet = self.grid.sheet
        return sheet if isinstance(sheet, TimelineSheet) else None

    def _days(self) -> list[date]:
        """Return the week from the trade date, or its whole month if the user has chosen that.

        When the trade date is tomorrow, the week begins today.
        """
        day = self._session.focus.day
        if self._month_choice.value:
            return date_range(month_start_after(day, 0), month_start_after(day) - DAY)
        first = today() if day == today() + DAY else day
        return date_range(first, first + 6 * DAY)

    def _selected_rows(self) -> list[int]:
        """Return the rows that are selected on the first selected day.

        A command is for one day, so a plant that is selected only on others is left out. If the
        selection began with a whole row, only whole rows count.
        """
        blocks = self.grid.selected_blocks
        if not blocks:
            return []
        first_columns = self._selected_columns()
        all_columns = range(len(self.grid.sheet.columns))
        selected_rows: set[int] = set()
        for rows, columns in blocks:
            if first_columns == all_columns:
                is_included = columns == all_columns
            else:
                is_included = first_columns[0] in columns
            if is_included:
                selected_rows.update(rows)
        return sorted(selected_rows)

    def _selected_columns(self) -> range:
        """Return the columns of the first selected block. There must be one."""
        _rows, columns = self.grid.selected_blocks[0]
        return columns

    def _open_day(self, resource_id: str, day: date) -> None:
        """Go to a resource's day sheet, which is the page that holds a card's hours."""
        self._session.go_to_place(Place(resource_id, card="", hours=hours_of(day), day=day))
