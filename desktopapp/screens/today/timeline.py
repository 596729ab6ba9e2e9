"""Available MW for each resource and day. A row is worked out only when it comes into view."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from core.model.card import CANCELLED, Card
from core.model.errors import StagecardError
from core.model.fields import fields_of
from core.model.resource import FleetEntry, distinct_labels
from core.model.trade_day import hours_of, hours_text
from core.model.wording import WEEKDAYS, counted, mw, plain
from core.workspace.overview import DayAvailability, Overview
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Tone
from desktopapp.widgets.names import shortened
from desktopapp.widgets.notes import Level

_LONGEST_NAME = 26


class TimelineSheet(Sheet):
    width = 22

    def __init__(
        self,
        overview: Overview,
        fleet: Sequence[FleetEntry],
        days: Sequence[date],
        show: Callable[[str, date], None],
    ) -> None:
        self._overview, self._show = overview, show
        self._worked: dict[int, list[DayAvailability]] = {}
        self._failure = ""  # of a read, after which no more are tried
        self._is_week = len(days) == len(WEEKDAYS)
        names = distinct_labels(fleet)
        ordered = ["", *sorted(names.values()), ""]
        short = {
            name: shortened(name, (before, after), lambda text: len(text) <= _LONGEST_NAME)
            for before, name, after in zip(ordered, ordered[1:], ordered[2:], strict=False)
            if name[_LONGEST_NAME:]
        }
        self.rows = [
            Heading(short.get(name, name), f"{name}\n{key}") for key, name in names.items()
        ]
        self.ids, self.days = [*names], days
        self.columns = [
            Heading(
                f"{WEEKDAYS[day.weekday()][:3]}\u00a0{day:%m-%d}"
                if self._is_week
                else f"{WEEKDAYS[day.weekday()][0]}\n{day.day}",
                str(day),
            )
            for day in days
        ]

    def has_nothing_to_send(self, rows: Sequence[int], day: date) -> bool:
        """False unless that is known, which it is only of rows that have been in view."""
        if day not in self.days or any(row not in self._worked for row in rows):
            return False
        column = self.days.index(day)
        return all(card.published for row in rows for card in self._worked[row][column].cards)

    def cell(self, row: int, column: int) -> Cell:
        resource_id = self.ids[row]
        if row not in self._worked and not self._failure:
            try:
                self._worked[row] = self._overview.availability(resource_id, self.days)
            except StagecardError as error:
                self._failure = str(error)
        if row not in self._worked:
            return Cell("not read", tone=Tone.ALERT, tip=lambda: self._failure)
        day = self._worked[row][column]
        low, high = min(day.hourly), max(day.hourly)
        span = plain(low) if low == high else f"{plain(low)} to {plain(high)}"
        return Cell(
            plain(low),
            shown=" · ".join(filter(None, (span, _causes(day)))) if self._is_week else " ",
            tone=Tone.PLAIN if day.cards else Tone.MUTED,
            tip=partial(_tip, span, day, self.days[column]),
            level=Level.WARNING if day.short else None,
            bars=[float(each / day.registered) for each in day.hourly] if day.registered else (),
            open=partial(self._show, resource_id, self.days[column]),
        )


def _causes(day: DayAvailability) -> str:
    nature = fields_of(Card)["nature"]
    live = (each for each in day.cards if each.state != CANCELLED)
    named = (nature.text(each.nature) if each.published else each.label for each in live)
    return ", ".join(dict.fromkeys(filter(None, named)))


def _tip(span: str, day: DayAvailability, when: date) -> str:
    lines = [f"{span} of {mw(day.registered or 0)} available"]
    if idle := [h for h, most in zip(hours_of(when), day.hourly, strict=True) if not most]:
        lines.append(
            f"{hours_text(idle)}: nothing can run, as the cards leave PMax at 0 or under PMin"
        )
    if day.short:
        lines.append(
            f"{counted(len(day.short), 'hour')} short of the RA obligation of {mw(day.obligation)}"
        )
    return "\n".join(
        lines + [f"{c.label} ({fields_of(Card)['state'].text(c.state).lower()})" for c in day.cards]
    )
