"""This module presents the to-do list, with each row's cause and links to its next steps."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from core.model.outage import PLANNED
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
    DueKind.ADEQUACY: "Adequacy",
    DueKind.REGISTRATION: "Master File",
    DueKind.PRICES: "Prices",
}
NEED_COLUMN, WHY_COLUMN, NEXT_COLUMN = range(3)
_COLUMNS = (Heading("Need", sizing_text="in 00 h 00 min"), Heading("Why"))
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

    A `DueGrid` draws it from its cells' `lines`. Opening a cell calls `go_to` with the row's first
    item. Given `next_steps`, each row ends in links to the first two that it returns.
    """

    wrapped_columns = (WHY_COLUMN,)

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
        go_to_item = partial(self._go_to, due_row.first)
        if column == NEED_COLUMN:
            return _need_cell(due_row, go_to_item)
        if column == WHY_COLUMN:
            return self._why_cell(due_row, go_to_item)
        steps = self._next_steps(due_row) if self._next_steps else ()
        if column - NEXT_COLUMN >= len(steps):
            return Cell(on_open=go_to_item)
        step = steps[column - NEXT_COLUMN]
        return Cell(step.text, tone=Tone.LINK, get_tooltip=lambda: step.tooltip, on_open=step.run)

    def cell_name(self, row: int, column: int) -> str:
        """Return a cell's name for a message. The rows have no headings, so they are numbered."""
        return f"{self.columns[column].text}, row {row + 1}"

    def _why_cell(self, row: DueRow, on_open: Callable[[], None]) -> Cell:
        """Return a cell whose lines are the plant, the card's title if any, and the messages."""
        # With no link to say that a card is still to be submitted, its message must.
        messages = _pressing_messages(row) if self._next_steps else row.messages
        if len(messages) > _MAX_MESSAGES:
            hidden_count = len(messages) - _MAX_MESSAGES + 1
            messages = [*messages[: _MAX_MESSAGES - 1], f"And {hidden_count:,} more."]
        plant = self._plant_names.get(row.first.resource or "", "Fleet")
        title = row.first.card_title(None if row.is_dated else self._day)
        if not row.first.outage and title in messages[0]:
            title = ""
        return Cell(
            "\n".join([f"{plant} · {title}" if title else plant, *messages]),
            lines=(plant, title, *messages),
            get_tooltip=partial(_further_details, row, messages),
            on_open=on_open,
        )


def _pressing_messages(row: DueRow) -> list[str]:
    """Return a row's messages, less those that its deadlines already imply.

    A deadline gives the MW that is lost, and is listed only while CAISO has yet to be told.
    """
    if row.first.kind is not DueKind.REPORT:
        return row.messages
    pressing = (
        item
        for item in row.items
        if item.kind not in (DueKind.SUBMIT, DueKind.OUTAGE) or item.need is CardNeed.ANSWER
    )
    return DueRow(tuple(pressing)).messages


def _further_details(row: DueRow, shown_messages: Sequence[str]) -> str:
    """Return the resource's ID, and the messages that the row leaves out."""
    others = [message for message in row.messages if message not in shown_messages]
    return "\n".join(filter(None, [row.first.resource, *others]))


def _need_cell(row: DueRow, on_open: Callable[[], None]) -> Cell:
    """Return a cell whose lines are what is needed, and the time left if there is a deadline."""
    item = row.first
    lines = (_need_text(row), item.due_text)
    is_pressing = item.due is not None and (item.is_urgent or item.due < now())
    return Cell(
        "\n".join(lines).strip(),
        lines=lines,
        tone=Tone.ALERT if is_pressing else Tone.MUTED,
        badge_level=_severity(row),
        get_tooltip=lambda: f"Due {clock_text(item.due)}" if item.due else "",
        on_open=on_open,
    )


def _need_text(row: DueRow) -> str:
    if CardNeed.CALL in row.needs:
        return "Call CAISO"
    if row.first.kind is not DueKind.OUTAGE:
        return _NEED_TEXTS[row.first.kind]
    if CardNeed.ANSWER in row.needs:
        return "No answer"
    if not row.is_for_information:
        return _NEED_TEXTS[DueKind.FINDING]
    if not row.first.is_coming:
        return _NEED_TEXTS[DueKind.OUTAGE]
    card = row.first.stored_card
    return "Planned" if card and card.outage_type == PLANNED else "Upcoming"


def _severity(row: DueRow) -> NoteLevel | None:
    """Return an error for an error or a late row, None for a routine one, or else a warning."""
    if row.has_error or (row.first.due and row.first.due < now()):
        return NoteLevel.ERROR
    is_routine = all(item.kind in (DueKind.SUBMIT, DueKind.OUTAGE) for item in row.items)
    return None if is_routine else NoteLevel.WARNING
