"""This module lays out the Today page: the fleet's to-do list, above its available MW by day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent
from PySide6.QtWidgets import QCheckBox, QToolButton

from core.model.place import Place
from core.model.resource import Resource, distinct_labels
from core.model.trade_day import DAY, date_range, hours_of, month_start_after, today
from core.model.wording import first_few, pluralize, weekday_and_date
from core.workspace.due_items import DueItem, DueKind
from desktopapp.screens.today.collector import DueItemCollector
from desktopapp.screens.today.due_sheet import DueSheet
from desktopapp.screens.today.timeline import TimelineSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Highlight, Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row
from desktopapp.widgets.text import ElidedLabel, title

_COUNTDOWN_INTERVAL_MS = 30_000


class TodayPage(Page):
    """This page shows what the fleet needs, most urgent first, above a timeline of its days.

    The card commands act on whatever is selected in either grid, or on the whole fleet.
    """

    manual_page = "today.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.prepare_action = action(
            self,
            "",
            session.handler_for(self._ask_to_prepare),
            "Ctrl+Shift+P",
            icon_name="calendar",
        )
        self.card_actions: Sequence[QAction] = ()  # The window sets them before the page is built.
        self._collector = DueItemCollector(session, self)
        self._items: list[DueItem] = []
        self._plant_names: dict[str, str] = {}
        self._last_resource_id = session.focus.resource_id
        self._is_refreshed = False  # It is True from a refresh until the page is next hidden.
        session.changed.connect(self._update_prepare_action)
        self._update_prepare_action()

    def build(self) -> None:
        self._todo_grid = Grid(self.session, "To do")
        self._timeline_grid = Grid(self.session, "Available MW")
        self._todo_grid.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self._todo_grid.keeps_selection = True
        self._timeline_grid.keeps_selection = True
        self._todo_grid.selection_changed.connect(
            lambda: self._on_selection_changed(self._todo_grid, self._timeline_grid)
        )
        self._timeline_grid.selection_changed.connect(
            lambda: self._on_selection_changed(self._timeline_grid, self._todo_grid)
        )
        self._month_choice = DropDown("Period", [(False, "Week"), (True, "Month")])
        self._only_with_cards = QCheckBox("Only plants with cards")
        self._month_choice.activated.connect(self.finish_editing_and_refresh)
        self._only_with_cards.toggled.connect(self.finish_editing_and_refresh)
        self._heading = title()
        self._scope_label = ElidedLabel()
        self._cell_details = ElidedLabel()
        self._scope_label.setAlignment(Qt.AlignmentFlag.AlignRight)

        buttons = [
            self._toolbar_button(command) for command in (self.prepare_action, *self.card_actions)
        ]
        top = column(
            row(*buttons, STRETCH), row(self._heading, (self._scope_label, 1)), self._todo_grid
        )
        choices = row(title("Available MW"), STRETCH, self._only_with_cards, self._month_choice)
        bottom = column(choices, self._timeline_grid, self._cell_details)
        splitter = make_splitter("today", (panel(top), 390), (panel(bottom), 250), vertical=True)
        self.setLayout(column(splitter, margin=6))
        self._collector.progressed.connect(self._show_todo_list)
        countdown_timer = QTimer(self, interval=_COUNTDOWN_INTERVAL_MS)
        countdown_timer.timeout.connect(self._update_countdowns)
        countdown_timer.start()

    def refresh(self, draft: Resource) -> None:
        day = self.session.focus.day
        self._plant_names = distinct_labels(self.session.workspace.fleet())
        self._show_timeline(self._timeline_days(day), draft.id)
        self._last_resource_id = draft.id
        self._is_refreshed = True
        self._collector.start(day)

    def hideEvent(self, event: QHideEvent) -> None:
        """Stop collecting, and have the page refreshed when it is next shown."""
        self._collector.stop()
        self._is_refreshed = False
        self._is_stale = True

    def highlight(self) -> Highlight:
        """Return the plants, day and card that are selected. No plants means the whole fleet."""
        day = self.session.focus.day
        if not self._is_refreshed:
            return Highlight((), day)
        if items := self._selected_items():
            return self._highlight_of_items(items)
        resource_ids = self._selected_timeline_ids()
        sheet = self._timeline_sheet
        if resource_ids and sheet:
            columns = self._selected_day_columns()
            if len(columns) != len(sheet.days):  # A whole row stands for the trade day in view.
                day = sheet.days[columns[0]]
            if sheet.has_nothing_to_submit(self._selected_timeline_rows(), day):
                return Highlight(resource_ids, day, unsubmitted_count=0)
        return Highlight(resource_ids, day, unsubmitted_count=self._count_unsent(resource_ids, day))

    def _highlight_of_items(self, items: Sequence[DueItem]) -> Highlight:
        """Return the items' plants, their cards' day if they share one, and a lone item's card."""
        resource_ids = tuple(dict.fromkeys(item.resource for item in items if item.resource))
        card_days = {item.place.day for item in items if item.place.card}
        shared_day = card_days.pop() if len(card_days) == 1 else None
        day = shared_day or self.session.focus.day
        card_key = None
        if len(items) == 1 and items[0].place.card:
            card_key = items[0].place.card
        return Highlight(resource_ids, day, card_key, self._count_unsent(resource_ids, day))

    def _count_unsent(self, resource_ids: Sequence[str], day: date) -> int | None:
        """Return how many cards these plants, or all, have to submit, or None if not yet known."""
        if day != self.session.focus.day or not self._collector.is_done:
            return None
        count = 0
        for item in self._items:
            is_unsent = item.kind in (DueKind.SUBMIT, DueKind.UPDATE) and item.place.day == day
            if is_unsent and (not resource_ids or item.resource in resource_ids):
                count += 1
        return count

    def _toolbar_button(self, command: QAction) -> QToolButton:
        button = tool_button(command, with_text=True)
        button.setAutoRaise(False)
        if command is self.card_actions[-1]:
            # Its count of cards comes and goes, and nothing must move when it does.
            text_width = self.fontMetrics().horizontalAdvance("Export and submit 00 cards")
            button.setMinimumWidth(text_width + 40)
        return button

    def _timeline_days(self, day: date) -> list[date]:
        """Return the week that starts on a day, or its whole month if the user has chosen that."""
        if self._month_choice.value:
            return date_range(month_start_after(day, 0), month_start_after(day) - DAY)
        return date_range(day, day + 6 * DAY)

    def _show_timeline(self, days: list[date], resource_id: str) -> None:
        """Show the fleet's available MW on these days, with the same plants selected.

        If another resource has come into view while the page is open, that one is selected.
        """
        overview = self.session.workspace.overview
        fleet = overview.fleet_in_display_order(days, self._only_with_cards.isChecked())
        old_sheet = self._timeline_sheet
        is_same_resource = self._last_resource_id == resource_id
        selected_ids = self._selected_timeline_ids() if is_same_resource else (resource_id,)
        selected_columns = None
        if selected_ids and is_same_resource and old_sheet and old_sheet.days == days:
            selected_columns = self._selected_day_columns()

        sheet = TimelineSheet(overview, fleet, days, self._open_day)
        self._timeline_grid.present(sheet)
        if is_same_resource and old_sheet and old_sheet.resource_ids == sheet.resource_ids:
            return  # The grid keeps its selection, and the rows have not moved.
        if not (self._is_refreshed and self.session.page is self):
            selected_ids = ()
        rows = [
            index for index, plant_id in enumerate(sheet.resource_ids) if plant_id in selected_ids
        ]
        self._timeline_grid.select_rows(rows, selected_columns)

    @property
    def _timeline_sheet(self) -> TimelineSheet | None:
        """Return the timeline's sheet, or None before the first refresh."""
        sheet = self._timeline_grid.sheet
        return sheet if isinstance(sheet, TimelineSheet) else None

    def _selected_items(self) -> list[DueItem]:
        rows = self._todo_grid.selected_rows
        return [self._items[index] for index in rows if index < len(self._items)]

    def _selected_timeline_ids(self) -> tuple[str, ...]:
        sheet = self._timeline_sheet
        if sheet is None:
            return ()
        return tuple(sheet.resource_ids[index] for index in self._selected_timeline_rows())

    def _selected_timeline_rows(self) -> list[int]:
        """Return the timeline's rows that are selected on the first selected day.

        A command is for one day, so a plant that is selected only on others is left out. If the
        selection began with a whole row, only whole rows count.
        """
        blocks = self._timeline_grid.selected_blocks
        if not blocks:
            return []
        first_columns = self._selected_day_columns()
        all_columns = range(len(self._timeline_grid.sheet.columns))
        selected_rows: set[int] = set()
        for rows, columns in blocks:
            if first_columns == all_columns:
                is_included = columns == all_columns
            else:
                is_included = first_columns[0] in columns
            if is_included:
                selected_rows.update(rows)
        return sorted(selected_rows)

    def _selected_day_columns(self) -> range:
        """Return the columns of the timeline's first selected block. There must be one."""
        _rows, columns = self._timeline_grid.selected_blocks[0]
        return columns

    def _on_selection_changed(self, grid: Grid, other_grid: Grid) -> None:
        """Let only one of the two grids have a selection, and say what commands now act on."""
        if grid.selected_rows:
            other_grid.clearSelection()
        self._show_scope()

    def _show_scope(self) -> None:
        """Say which plants and day the commands act on, and describe the timeline's cell."""
        highlight = self.highlight()
        names = [self._plant_names.get(plant_id, plant_id) for plant_id in highlight.resource_ids]
        plants = first_few(names, 2) or "every plant"
        selected_day_ranges = {columns for _rows, columns in self._timeline_grid.selected_blocks}
        needs_day = len(selected_day_ranges) > 1 or highlight.day != self.session.focus.day
        when = f", on {highlight.day}" if needs_day else ""
        text = f"For {plants}{when}."
        if highlight.resource_ids:
            text += " Esc for all."
        self._scope_label.setText(text)
        tip = (
            self._timeline_grid.current_cell.get_tooltip()
            if self._timeline_grid.selected_rows
            else ""
        )
        self._cell_details.setText(tip.replace("\n", " · "))
        self.session.highlight_changed.emit()

    def _update_countdowns(self) -> None:
        if self.isVisible():
            self._show_todo_list()

    def _show_todo_list(self) -> None:
        """Show the items collected so far. Selected ones stay so, wherever they now rank."""
        selected_keys = {_item_key(item) for item in self._selected_items()}
        items = self._collector.items
        self._items = items
        with QSignalBlocker(self._todo_grid):
            sheet = DueSheet(items, self._plant_names, self._go_to_item, self._apply_remedy)
            self._todo_grid.present(sheet)
            if selected_keys:
                self._todo_grid.select_rows(
                    [index for index, item in enumerate(items) if _item_key(item) in selected_keys]
                )
        self._heading.setText(self._heading_text())
        self._show_scope()

    def _heading_text(self) -> str:
        """Return how much there is to do or, while collecting, how far that has got."""
        collector = self._collector
        outage_count = sum(item.kind is DueKind.OUTAGE for item in self._items)
        todo_count = len(self._items) - outage_count
        if not collector.is_done:
            total = pluralize(collector.total_count, "resource")
            progress = f"{collector.checked_count:,} of {total} checked"
            return f"So far, with {progress}: {todo_count:,} to see to. {collector.error_text}"
        things = pluralize(todo_count, "thing") if todo_count else "Nothing"
        text = f"{things} to see to for {weekday_and_date(self.session.focus.day)}"
        if outage_count:
            text += f", and {pluralize(outage_count, 'outage')}"
        return text

    def _go_to_item(self, item: DueItem) -> None:
        """Go to an item's place. One about the whole fleet is shown for the resource in view."""
        resource_id = item.place.resource or self.session.focus.resource_id
        self.session.go_to_place(replace(item.place, resource=resource_id))

    def _apply_remedy(self, item: DueItem) -> None:
        """Save the edit that fixes an item's finding, or go to the item if there can be none."""
        if not (item.finding and item.resource):
            self._go_to_item(item)
            return
        workspace = self.session.workspace
        day = item.place.day or self.session.focus.day
        edit = workspace.edit_to_fix(item.finding, workspace.draft(item.resource), day)
        self.session.save_edit(edit)
        self.session.announce(f"{self._plant_names[item.resource]}: {edit.label}.")

    def _open_day(self, resource_id: str, day: date) -> None:
        """Go to a resource's day sheet, which is the page that holds a card's hours."""
        self.session.go_to_place(Place(resource_id, card="", hours=hours_of(day), day=day))

    def _ask_to_prepare(self) -> None:
        """Open the dialog that prepares a day, for the highlighted plants or the whole fleet."""
        from desktopapp.screens.today.prepare_dialog import PrepareDialog

        scope = self.session.highlight or Highlight((), self.session.focus.day)
        PrepareDialog(self.session, self.window(), scope).ask()

    def _update_prepare_action(self) -> None:
        day = self.session.focus.day
        day_text = "tomorrow" if day == today() + DAY else str(day)
        self.prepare_action.setText(f"&Prepare {day_text}…")
        self.prepare_action.setEnabled(self.session.draft is not None)


def _item_key(item: DueItem) -> object:
    """Return what identifies an item from one refresh to the next, though its text may change."""
    return item.kind, item.resource, item.place
