"""This module lays out the Today page: the fleet's to-do list, above its available MW by day."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent, QPalette
from PySide6.QtWidgets import QToolButton

from core.model.resource import Resource, distinct_labels
from core.model.trade_day import DAY, today
from core.model.wording import first_few, pluralize
from core.workspace.due_items import DueKind
from desktopapp.screens.today.availability import AvailabilityPanel
from desktopapp.screens.today.collector import DueItemCollector
from desktopapp.screens.today.todo_list import TodoList
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Highlight, Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row
from desktopapp.widgets.text import ElidedLabel, title

_COUNTDOWN_INTERVAL_MS = 30_000


class TodayPage(Page):
    """This page shows what the fleet needs, most urgent first, above a timeline of its days.

    The card commands act on whatever is selected in either grid, or on the whole fleet.
    """

    is_of_one_plant = False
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
        self.handover_action = action(
            self, "Shift &handover…", session.handler_for(self._show_handover), "Ctrl+Shift+H"
        )
        self.card_actions: Sequence[QAction] = ()  # The window sets them before the page is built.
        self._collector = DueItemCollector(session, self)
        self._plant_names: dict[str, str] = {}
        self._is_refreshed = False  # It is True from a refresh until the page is next hidden.
        session.changed.connect(self._update_actions)
        self._update_actions()

    def build(self) -> None:
        self._todo = TodoList(self.session, self)
        self._availability = AvailabilityPanel(self.session)
        todo_grid = self._todo.grid
        days_grid = self._availability.grid
        todo_grid.selection_changed.connect(lambda: self._on_selected(todo_grid, days_grid))
        days_grid.selection_changed.connect(lambda: self._on_selected(days_grid, todo_grid))
        self._availability.choices_changed.connect(self.finish_editing_and_refresh)
        # The key works wherever the focus is, but is left to others while nothing is selected.
        self._select_none = action(self, "Act on every plant", self._clear_selection, "Esc")
        self.addAction(self._select_none)
        self._heading = title(scale=1.3)
        self._heading.setContentsMargins(0, 0, 12, 0)
        self._scope_label = ElidedLabel()
        self._scope_label.setForegroundRole(QPalette.ColorRole.PlaceholderText)

        buttons = [
            self._toolbar_button(command) for command in (self.prepare_action, *self.card_actions)
        ]
        heading_row = row(
            self._heading, (self._scope_label, 1), self._toolbar_button(self.handover_action)
        )
        top = column(heading_row, row(*buttons, STRETCH), todo_grid)
        top.setSpacing(8)
        parts = (panel(top), 394), (self._availability, 244)
        self.setLayout(column(make_splitter("today", *parts, vertical=True), margin=6))
        self._collector.progressed.connect(self._show_todo_list)
        countdown_timer = QTimer(self, interval=_COUNTDOWN_INTERVAL_MS)
        countdown_timer.timeout.connect(self._update_countdowns)
        countdown_timer.start()

    def refresh(self, draft: Resource) -> None:
        day = self.session.focus.day
        self._plant_names = distinct_labels(self.session.workspace.fleet())
        self._availability.refresh(draft.id, self._is_refreshed and self.session.page is self)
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
        if rows := self._todo.selected_rows:
            resource_ids = tuple(
                dict.fromkeys(due_row.first.resource for due_row in rows if due_row.first.resource)
            )
            day = self._todo.selected_day or day
            card_key = rows[0].first.place.card if len(rows) == 1 else None
            count = self._count_unsent(resource_ids, day)
            return Highlight(resource_ids, day, card_key or None, count)
        resource_ids = self._availability.selected_ids
        day = self._availability.selected_day
        if self._availability.has_nothing_to_submit:
            return Highlight(resource_ids, day, unsubmitted_count=0)
        return Highlight(resource_ids, day, unsubmitted_count=self._count_unsent(resource_ids, day))

    def _count_unsent(self, resource_ids: Sequence[str], day: date) -> int | None:
        """Return how many cards these plants, or all, have to submit, or None if not yet known."""
        if day != self.session.focus.day or not self._collector.is_done:
            return None
        count = 0
        for item in (item for due_row in self._todo.rows for item in due_row.items):
            is_unsent = item.kind in (DueKind.SUBMIT, DueKind.UPDATE) and item.place.day == day
            if is_unsent and (not resource_ids or item.resource in resource_ids):
                count += 1
        return count

    def _toolbar_button(self, command: QAction) -> QToolButton:
        button = tool_button(command)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        button.setStyleSheet("QToolButton { padding: 2px 6px; }")
        button.setAutoRaise(False)
        if command is self.card_actions[-1]:
            # Its count of cards comes and goes, and nothing must move when it does.
            text_width = self.fontMetrics().horizontalAdvance("Export and submit 00 cards")
            button.setMinimumWidth(text_width + 28)
        return button

    def _on_selected(self, grid: Grid, other_grid: Grid) -> None:
        """Let only one of the two grids have a selection, and say what commands now act on."""
        if grid.selected_rows:
            other_grid.clearSelection()
        self._show_scope()

    def _clear_selection(self) -> None:
        self._todo.grid.clearSelection()
        self._availability.grid.clearSelection()

    def _show_scope(self) -> None:
        """Say which plants and day the commands act on, and describe the timeline's cell."""
        highlight = self.highlight()
        names = [self._plant_names.get(plant_id, plant_id) for plant_id in highlight.resource_ids]
        plants = first_few(names, 2) or "every plant"
        is_another_day = highlight.day != self.session.focus.day
        needs_day = is_another_day or self._availability.has_several_days_selected
        when = f", on {highlight.day}" if needs_day else ""
        text = f"The buttons act on {plants}{when}."
        if highlight.resource_ids:
            text += " Press Esc for every plant."
        self._scope_label.setText(text)
        self._select_none.setEnabled(bool(highlight.resource_ids))
        self._availability.describe_current_cell()
        self.session.highlight_changed.emit()

    def _update_countdowns(self) -> None:
        if self.isVisible():
            self._show_todo_list()

    def _show_todo_list(self) -> None:
        """Show the items collected so far."""
        self._todo.show(self._collector.items, self._plant_names, self._collector.is_done)
        self._heading.setText(self._heading_text())
        self._show_scope()

    def _heading_text(self) -> str:
        """Return how much there is to do or, while collecting, how far that has got."""
        collector = self._collector
        todo_count = sum(not due_row.is_for_information for due_row in self._todo.rows)
        if not collector.is_done:
            total = pluralize(collector.total_count, "resource")
            progress = f"{collector.checked_count:,} of {total} checked"
            return f"So far, with {progress}: {todo_count:,} to do. {collector.error_text}"
        things = pluralize(todo_count, "thing") if todo_count else "Nothing"
        return f"{things} to do"

    def _show_handover(self) -> None:
        from desktopapp.screens.today.handover import HandoverDialog

        HandoverDialog(self.session, self.window()).ask()

    def _ask_to_prepare(self) -> None:
        """Open the dialog that prepares a day, for the highlighted plants or the whole fleet."""
        from desktopapp.screens.today.prepare_dialog import PrepareDialog

        scope = self.session.highlight or Highlight((), self.session.focus.day)
        PrepareDialog(self.session, self.window(), scope).ask()

    def _update_actions(self) -> None:
        day = self.session.focus.day
        day_text = "tomorrow" if day == today() + DAY else str(day)
        self.prepare_action.setText(f"&Prepare {day_text}…")
        self.prepare_action.setEnabled(self.session.draft is not None)
        self.handover_action.setEnabled(self.session.draft is not None)
