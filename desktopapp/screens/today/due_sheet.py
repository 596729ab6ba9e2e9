"""This module presents the to-do list, with each item's cause and a link to its next step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from core.model.trade_day import clock_text, now
from core.workspace.due_items import DueItem, DueKind
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Tone
from desktopapp.widgets.notes import NoteLevel

# Each kind of item has a word for the Need column, and a link text for the Next column.
_NEED_AND_LINK_TEXTS = {
    DueKind.REPORT: ("Tell CAISO", "Open the card"),
    DueKind.UPDATE: ("Update", "Open the card"),
    DueKind.SUBMIT: ("Submit", "Open the card"),
    DueKind.MISSING_CARD: ("No card", "Open the day"),
    DueKind.OUTAGE: ("Outage", "Open the card"),
    DueKind.FINDING: ("Finding", "Go there"),
    DueKind.ADEQUACY: ("RA", "Go there"),
    DueKind.REGISTRATION: ("Registration", "Go there"),
    DueKind.PRICES: ("Prices", "Open prices"),
}
_MAX_LINK_CHARS = 28
_NEED_COLUMN, _PLANT_COLUMN, _WHY_COLUMN, _DUE_COLUMN, _NEXT_COLUMN = range(5)


class DueSheet(Sheet):
    """This sheet has a row for each item that needs attention, in the order given.

    Opening a cell calls `go_to` with its item. The exception is the link of a finding that has a
    remedy, which calls `apply_remedy`.
    """

    wrapped_columns = (_WHY_COLUMN,)
    columns = (
        Heading("Need", sizing_text="Registration 000"),
        Heading("Plant", sizing_text="A plant's long name"),
        Heading("Why"),
        Heading("Due", sizing_text="00 h 00 min late 00"),
        Heading("Next", sizing_text="Open the card 0"),
    )

    def __init__(
        self,
        items: Sequence[DueItem],
        plant_names: Mapping[str, str],
        go_to: Callable[[DueItem], None],
        apply_remedy: Callable[[DueItem], None],
    ) -> None:
        self._items = items
        self._plant_names = plant_names
        self._go_to = go_to
        self._apply_remedy = apply_remedy
        self.rows = [Heading("")] * len(items)

    def cell(self, row: int, column: int) -> Cell:
        item = self._items[row]
        need_text, link_text = _NEED_AND_LINK_TEXTS[item.kind]
        go_to_item = partial(self._go_to, item)
        if column == _NEED_COLUMN:
            return Cell(need_text, badge_level=_severity(item), on_open=go_to_item)
        if column == _PLANT_COLUMN:
            resource_id = item.resource or ""
            name = self._plant_names.get(resource_id, "Fleet")
            return Cell(name, get_tooltip=lambda: resource_id, on_open=go_to_item)
        if column == _WHY_COLUMN:
            return Cell(_message_with_card(item), on_open=go_to_item)
        if column == _DUE_COLUMN:
            return replace(_deadline_cell(item), on_open=go_to_item)
        remedy = item.finding.remedy if item.finding else None
        if remedy is None:
            return Cell(link_text, tone=Tone.LINK, on_open=go_to_item)
        text = remedy.label if len(remedy.label) <= _MAX_LINK_CHARS else "Mend it"
        apply_remedy = partial(self._apply_remedy, item)
        return Cell(text, tone=Tone.LINK, get_tooltip=lambda: remedy.label, on_open=apply_remedy)

    def cell_name(self, row: int, column: int) -> str:
        """Return a cell's name for a message. The rows have no headings, so they are numbered."""
        return f"{self.columns[column].text}, row {row + 1}"


def _severity(item: DueItem) -> NoteLevel | None:
    """Return an error for an error or a late item, None for a routine one, or else a warning."""
    if item.is_error or (item.due and item.due < now()):
        return NoteLevel.ERROR
    return None if item.kind in (DueKind.SUBMIT, DueKind.OUTAGE) else NoteLevel.WARNING


def _message_with_card(item: DueItem) -> str:
    """Return an item's message, led by the label of its card unless it already names that."""
    if item.card and item.card not in item.message:
        return f"{item.card}. {item.message}"
    return item.message


def _deadline_cell(item: DueItem) -> Cell:
    if item.due is None:
        return Cell()
    if item.is_at_once:
        return Cell("now", tone=Tone.ALERT)
    tone = Tone.ALERT if item.due < now() else Tone.PLAIN
    return Cell(_time_left_text(item.due), tone=tone, get_tooltip=partial(clock_text, item.due))


def _time_left_text(due: datetime) -> str:
    """Return a text such as "in 2 h 5 min", "now" or "3 days late"."""
    minutes_left = round((due - now()).total_seconds() / 60)
    if minutes_left == 0:
        return "now"
    hours, minutes = divmod(abs(minutes_left), 60)
    if hours >= 48:
        duration = f"{hours // 24:,} days"
    elif hours:
        duration = f"{hours} h {minutes} min"
    else:
        duration = f"{minutes} min"
    return f"in {duration}" if minutes_left > 0 else f"{duration} late"
