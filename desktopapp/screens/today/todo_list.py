"""This module holds the to-do list: its rows, what is selected in it, and what its links do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QObject, QSignalBlocker
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from core.model.place import WindowTable
from core.workspace.due_items import CardNeed, DueItem, DueKind, DueRow, due_rows
from desktopapp.outages.actions import CardActions
from desktopapp.screens.today.due_grid import DueGrid
from desktopapp.screens.today.due_sheet import DueSheet, RowCommand
from desktopapp.screens.today.sections import SectionTitle, in_sections
from desktopapp.session.session import Session

_OPENING_TEXTS = {
    DueKind.MISSING_CARD: "Open the day",
    DueKind.OUTAGE: "Open the day",
    DueKind.ADEQUACY: "Open adequacy",
    DueKind.PRICES: "Open prices",
}
_MAX_LINK_CHARS = 24


class TodoList(QObject):
    """The list owns a grid with a row for each card or other item, and the actions on its cards."""

    def __init__(self, session: Session, page: QWidget) -> None:
        super().__init__(page)
        self._session = session
        self.rows: list[DueRow] = []
        self._lines: list[SectionTitle | DueRow] = []  # There is one for each row of the grid.
        self._plant_names: Mapping[str, str] = {}
        self.grid = DueGrid(session, "To do")
        self.grid.keeps_selection = True
        self._actions = CardActions(session, page)
        self.grid.addActions(self._actions.all)
        self.grid.selection_changed.connect(self._select_cards)

    @property
    def selected_rows(self) -> list[DueRow]:
        lines = [
            self._lines[index] for index in self.grid.selected_rows if index < len(self._lines)
        ]
        return [line for line in lines if isinstance(line, DueRow)]

    @property
    def selected_day(self) -> date | None:
        """Return the day of the selected cards, if they share one."""
        return _shared_day(self.selected_rows)

    def show(
        self, items: Sequence[DueItem], plant_names: Mapping[str, str], is_complete: bool
    ) -> None:
        """Show ranked items in sections. The selected rows stay so, wherever they now rank."""
        selected_keys = {row.key for row in self.selected_rows}
        self.rows = due_rows(items)
        self._plant_names = plant_names
        day = self._session.focus.day
        self._lines = in_sections(self.rows, day, is_complete)
        rows = {index: line for index, line in enumerate(self._lines) if isinstance(line, DueRow)}
        sheet = DueSheet(self._lines, day, plant_names, self._go_to, self._next_steps)
        with QSignalBlocker(self.grid):
            self.grid.present(sheet)
            self.grid.clearSpans()
            for index in set(range(len(self._lines))) - rows.keys():
                self.grid.setSpan(index, 0, 1, len(sheet.columns))
            if selected_keys:
                self.grid.select_rows(
                    [index for index, row in rows.items() if row.key in selected_keys]
                )
            elif not self.grid.selected_rows:
                self._put_cursor_on(min(rows, default=0))
            else:
                self.grid.clearSelection()  # It was of a title, whose place a card may have taken.
        self._select_cards()

    def _put_cursor_on(self, row: int) -> None:
        """Make the keys start from a row, without selecting it, unless the cursor is on one."""
        current_row = self.grid.current_row
        if current_row is None or isinstance(self._lines[current_row], SectionTitle):
            index = self.grid.model().index(row, 0)
            no_update = QItemSelectionModel.SelectionFlag.NoUpdate
            self.grid.selectionModel().setCurrentIndex(index, no_update)

    def _select_cards(self, rows: Sequence[DueRow] | None = None) -> None:
        """Make the card actions act on these rows' cards, or else on the selected rows'."""
        rows = self.selected_rows if rows is None else rows
        cards = [row.first.stored_card for row in rows if row.first.stored_card]
        self._actions.select(cards, _shared_day(rows))

    def _next_steps(self, row: DueRow) -> list[RowCommand]:
        """Return what can be done about a row, the most pressing first."""
        actions = self._actions
        steps = []
        if CardNeed.CALL in row.needs:
            steps.append(RowCommand("Log the call", partial(self._act, row, actions.log_call)))
        elif row.has_error:  # It would stop a submission.
            steps += self._remedies([item for item in row.items if item.is_error])
        elif CardNeed.SUBMISSION in row.needs:
            steps.append(RowCommand("Record submission", partial(self._act, row, actions.submit)))
        elif CardNeed.ANSWER in row.needs:
            steps.append(RowCommand("Record approval", partial(self._act, row, actions.approve)))
            steps.append(RowCommand("Record denial", partial(self._act, row, actions.deny)))
        else:
            steps += self._remedies(row.items)
        # A card's error leads to its own cell.
        target = next((item for item in row.items if item.is_error), row.first)
        return [*steps, RowCommand(_opening_text(target), partial(self._go_to, target))]

    def _remedies(self, items: Sequence[DueItem]) -> list[RowCommand]:
        """Return a step for each remedy of the first item that has any."""
        for item in items:
            if item.finding and item.finding.remedy:
                steps = []
                remedies = ((item.finding.remedy, False), (item.finding.other_remedy, True))
                for remedy, is_other in remedies:
                    if remedy:
                        text = remedy.label if len(remedy.label) <= _MAX_LINK_CHARS else "Fix it"
                        apply = partial(self._apply_remedy, item, is_other)
                        steps.append(RowCommand(text, apply, remedy.label))
                return steps
        return []

    def _act(self, row: DueRow, card_action: QAction) -> None:
        """Run a card action on one row's card, whatever else is selected."""
        self._select_cards([row])
        card_action.trigger()
        self._select_cards()

    def _go_to(self, item: DueItem) -> None:
        """Go to an item's place. One about the whole fleet is shown for the resource in view."""
        resource_id = item.place.resource or self._session.focus.resource_id
        self._session.go_to_place(replace(item.place, resource=resource_id))

    def _apply_remedy(self, item: DueItem, use_other_remedy: bool) -> None:
        """Save the edit that fixes an item's finding, or go to the item if there can be none."""
        if not (item.finding and item.resource):
            self._go_to(item)
            return
        session = self._session
        day = item.place.day or session.focus.day
        edit = session.workspace.edit_to_fix(
            item.finding, session.workspace.draft(item.resource), day, use_other_remedy
        )
        session.save_edit(edit)
        session.announce(f"{self._plant_names[item.resource]}: {edit.label}.")


def _opening_text(item: DueItem) -> str:
    """Return the text of a link to an item's place, which says what is there."""
    if item.card:
        return "Open the card"
    if item.place.table == WindowTable.CHANGES:
        return "Open requests"
    return _OPENING_TEXTS.get(item.kind, "Go to the cell")


def _shared_day(rows: Sequence[DueRow]) -> date | None:
    days = {row.first.place.day for row in rows if row.first.place.card}
    return days.pop() if len(days) == 1 else None
