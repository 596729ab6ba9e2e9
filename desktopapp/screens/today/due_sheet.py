"""This module presents the to-do list, with each row's cause and links to its next steps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from core.model.trade_day import clock_text, now
from core.workspace.due_items import CardNeed, DueItem, DueKind, DueRow
from desktopapp.screens.today.sections import SectionTitle
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Tone
from desktopapp.widgets.notes import NoteLevel

_NEED_TEXTS = {
    DueKind.REPORT: "Tell CAISO",
    DueKind.UPDATE: "Update",
    DueKind.SUBMIT: "Submit",
    DueKind.MISSING_CARD: "No card",
    DueKind.OUTAGE: "Outage",
    DueKind.FINDING: "Finding",
    DueKind.ADEQUACY: "RA",
    DueKind.REGISTRATION: "Registration",
    DueKind.PRICES: "Prices",
}
_NEED_COLUMN, _PLANT_COLUMN, _WHY_COLUMN, _DUE_COLUMN, _NEXT_COLUMN = range(5)
_COLUMNS = (
    Heading("Need", sizing_text="Registration 00"),
    Heading("Plant", sizing_text="A plant's name"),
    Heading("Why"),
    Heading("Due", sizing_text="00 h 00 min late"),
)
_LINK_COLUMNS = (
    Heading("Next", sizing_text="Record submission"),
    Heading("Or", sizing_text="Open the card"),
)
_MAX_MESSAGES = 8  # A row is only so tall. The tooltip has them all.


class RowCommand(NamedTuple):
    """A row command is a link at the end of a row."""

    text: str
    run: Callable[[], object]
    tooltip: str = ""


class DueSheet(Sheet):
    """This sheet has the rows that need attention on `day`, in the order given.

    Opening a cell calls `go_to` with the row's first item. Given `next_steps`, each row ends in
    links to the first two that it returns.
    """

    wrapped_columns = (_WHY_COLUMN,)

    def __init__(
        self,
        rows: Sequence[DueRow | SectionTitle],
        day: date,
        plant_names: Mapping[str, str],
        go_to: Callable[[DueItem], None],
        next_steps: Callable[[DueRow], Sequence[RowCommand]] | None = None,
    ) -> None:
        self._due_rows = rows
        self._day = day
        self._plant_names = plant_names
        self._go_to = go_to
        self._next_steps = next_steps
        self.columns = (*_COLUMNS, *_LINK_COLUMNS) if next_steps else _COLUMNS
        self.rows = [Heading("", is_section=isinstance(row, SectionTitle)) for row in rows]

    def cell(self, row: int, column: int) -> Cell:
        due_row = self._due_rows[row]
        if isinstance(due_row, SectionTitle):
            return Cell(due_row.text if column == 0 else "", tone=Tone.TITLE)
        first = due_row.first
        go_to_item = partial(self._go_to, first)
        if column == _NEED_COLUMN:
            return Cell(_need_text(due_row), badge_level=_severity(due_row), on_open=go_to_item)
        if column == _PLANT_COLUMN:
            resource_id = first.resource or ""
            name = self._plant_names.get(resource_id, "Fleet")
            return Cell(name, get_tooltip=lambda: resource_id, on_open=go_to_item)
        if column == _WHY_COLUMN:
            all_messages = partial("\n".join, due_row.messages)
            return Cell(self._why_text(due_row), get_tooltip=all_messages, on_open=go_to_item)
        if column == _DUE_COLUMN:
            return replace(_deadline_cell(first), on_open=go_to_item)
        steps = self._next_steps(due_row) if self._next_steps else ()
        if column - _NEXT_COLUMN >= len(steps):
            return Cell(on_open=go_to_item)
        step = steps[column - _NEXT_COLUMN]
        return Cell(step.text, tone=Tone.LINK, get_tooltip=lambda: step.tooltip, on_open=step.run)

    def cell_name(self, row: int, column: int) -> str:
        """Return a cell's name for a message. The rows have no headings, so they are numbered."""
        return f"{self.columns[column].text}, row {row + 1}"

    def _why_text(self, row: DueRow) -> str:
        """Return the card's title and then a line for each message, or one line if there is one."""
        messages = row.messages
        if len(messages) > _MAX_MESSAGES:
            hidden_count = len(messages) - _MAX_MESSAGES + 1
            messages = [*messages[: _MAX_MESSAGES - 1], f"And {hidden_count:,} more."]
        title = row.first.card_title(self._day)
        if len(messages) > 1:
            return "\n".join([title, *messages])
        is_named = not title or (not row.first.outage and title in messages[0])
        return messages[0] if is_named else f"{title}. {messages[0]}"


def _need_text(row: DueRow) -> str:
    if CardNeed.CALL in row.needs:
        return "Call CAISO"
    if row.first.kind is not DueKind.OUTAGE:
        return _NEED_TEXTS[row.first.kind]
    if CardNeed.ANSWER in row.needs:
        return "No answer"
    if not row.is_for_information:
        return _NEED_TEXTS[DueKind.FINDING]
    return "Planned" if row.first.is_coming else _NEED_TEXTS[DueKind.OUTAGE]


def _severity(row: DueRow) -> NoteLevel | None:
    """Return an error for an error or a late row, None for a routine one, or else a warning."""
    if row.has_error or (row.first.due and row.first.due < now()):
        return NoteLevel.ERROR
    is_routine = all(item.kind in (DueKind.SUBMIT, DueKind.OUTAGE) for item in row.items)
    return None if is_routine else NoteLevel.WARNING


def _deadline_cell(item: DueItem) -> Cell:
    if item.due is None:
        return Cell()
    tone = Tone.ALERT if item.is_urgent or item.due < now() else Tone.PLAIN
    return Cell(item.due_text, tone=tone, get_tooltip=partial(clock_text, item.due))
