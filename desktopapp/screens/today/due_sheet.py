"""The ranked list: each row with its cause, and the way to its place or its remedy."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import partial

from core.model.trade_day import clock_text, now
from core.workspace.attention import Concern, DueItem
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Tone
from desktopapp.widgets.notes import Level

_KINDS = {
    Concern.REPORT: ("Tell CAISO", "Open the card"),
    Concern.UPDATE: ("Update", "Open the card"),
    Concern.SUBMIT: ("Submit", "Open the card"),
    Concern.MISSING_CARD: ("No card", "Open the day"),
    Concern.OUTAGE: ("Outage", "Open the card"),
    Concern.FINDING: ("Finding", "Go there"),
    Concern.ADEQUACY: ("RA", "Go there"),
    Concern.REGISTRATION: ("Registration", "Go there"),
    Concern.PRICES: ("Prices", "Open prices"),
}
_NO_HEADING, _HOUR, _LONGEST_STEP = Heading(""), 60, 28
WHAT, NEXT = 2, 4


class DueSheet(Sheet):
    wrapping = (WHAT,)
    columns = (
        Heading("Need", room="Registration 000"),
        Heading("Plant", room="A plant's long name"),
        Heading("Why"),
        Heading("Due", room="00 h 00 min late 00"),
        Heading("Next", room="Open the card 0"),
    )

    def __init__(
        self,
        items: Sequence[DueItem],
        names: Mapping[str, str],
        follow: Callable[[DueItem, bool], None],
    ) -> None:
        """`follow` goes to an item's place and, given True, applies its remedy."""
        self.items, self._names, self._follow = items, names, follow
        self.rows = [_NO_HEADING] * len(items)

    def cell(self, row: int, column: int) -> Cell:
        item = self.items[row]
        (kind, step), cell = (
            _KINDS[item.kind],
            partial(Cell, open=partial(self._follow, item, False)),
        )
        if column == 0:
            return cell(kind, level=_level(item))
        if column == 1:
            return cell(
                self._names.get(item.resource or "", "Fleet"), tip=lambda: item.resource or ""
            )
        if column == WHAT:
            is_named = not item.card or item.card in item.message
            return cell(item.message if is_named else f"{item.card}. {item.message}")
        if column != NEXT:
            if item.due is None:
                return cell()
            if item.is_at_once:
                return cell("now", tone=Tone.ALERT)
            tone = Tone.ALERT if item.due < now() else Tone.PLAIN
            return cell(_time_left(item.due), tone=tone, tip=partial(clock_text, item.due))
        remedy = item.finding.remedy if item.finding else None
        text = (
            (remedy.label if remedy.label[_LONGEST_STEP:] == "" else "Mend it") if remedy else step
        )
        follow = partial(self._follow, item, remedy is not None)
        return Cell(text, tone=Tone.LINK, tip=lambda: remedy.label if remedy else "", open=follow)

    def name(self, row: int, column: int) -> str:
        return f"{self.columns[column].text}, row {row + 1}"


def _level(item: DueItem) -> Level | None:
    if item.is_error or (item.due and item.due < now()):
        return Level.ERROR
    return None if item.kind in (Concern.SUBMIT, Concern.OUTAGE) else Level.WARNING


def _time_left(due: datetime) -> str:
    minutes = round((due - now()).total_seconds() / 60)
    hours, rest = divmod(abs(minutes), _HOUR)
    span = f"{hours // 24:,} days" if hours >= 48 else f"{hours} h " * bool(hours) + f"{rest} min"
    return f"in {span}" if minutes > 0 else f"{span} late" if minutes else "now"
