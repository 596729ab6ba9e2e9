"""Available MW for each resource and day. A row is worked out only when it comes into view."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from core.model.card import Card
from core.model.errors import StagecardError
from core.model.fields import fields_of
from core.model.resource import FleetEntry
from core.model.trade_day import hours_of, hours_text
from core.model.wording import WEEKDAYS, counted, mw, plain, weekday_and_date
from core.workspace.overview import DayAvailability, Overview
from desktopapp.desk.desk import Highlight
from desktopapp.desk.grid.sheet import Cell, Heading, Sheet, Tone
from desktopapp.widgets.notes import Level

_ROWS_IN_VIEW = 30


class TimelineSheet(Sheet):
    width = 22

    def __init__(
        self,
        overview: Overview,
        fleet: Sequence[FleetEntry],
        days: Sequence[date],
        show: Callable[[str, date], None],
    ) -> None:
        self._overview, self._fleet, self._days, self._show = overview, fleet, days, show
        self._worked: dict[int, list[DayAvailability]] = {}
        self._failure = ""  # of a read, after which no more are tried
        self._is_week = len(days) == len(WEEKDAYS)
        self.rows = [Heading(entry.label[:28], entry.id) for entry in fleet]
        self.columns = [
            Heading(
                weekday_and_date(day).replace(" ", "\n")
                if self._is_week
                else f"{WEEKDAYS[day.weekday()][0]}\n{day.day}",
                str(day),
            )
            for day in days
        ]

    def work_out_first_rows(self) -> None:
        for row in range(min(len(self.rows), _ROWS_IN_VIEW)):
            self.cell(row, 0)

    def highlight(self, row: int, column: int) -> Highlight:
        return Highlight(self._fleet[row].id, self._days[column])

    def cell(self, row: int, column: int) -> Cell:
        resource_id = self._fleet[row].id
        if row not in self._worked and not self._failure:
            try:
                self._worked[row] = self._overview.availability(resource_id, self._days)
            except StagecardError as error:
                self._failure = str(error)
        if row not in self._worked:
            return Cell("not read", tone=Tone.ALERT, tip=lambda: self._failure)
        day = self._worked[row][column]
        low, high = min(day.hourly), max(day.hourly)
        span = plain(low) if low == high else f"{plain(low)} to {plain(high)}"
        return Cell(
            plain(low),
            shown=span if self._is_week else " ",
            tone=Tone.MUTED if low == day.registered else Tone.PLAIN,
            is_number=True,
            tip=partial(_tip, span, day, self._days[column]),
            level=Level.WARNING if day.short else None,
            bars=[float(each / day.registered) for each in day.hourly] if day.registered else (),
            open=partial(self._show, resource_id, self._days[column]),
        )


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
        lines + [f"{fields_of(Card)['state'].text(c.state)}: {c.label}" for c in day.cards]
    )
