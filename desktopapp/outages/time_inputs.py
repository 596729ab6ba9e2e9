"""This module holds the outage form's inputs for when a card starts and ends."""

from datetime import date, datetime
from typing import Any

from core.exchange.reading.spans import (
    is_span,
    parse_span,
    parse_typed_end,
    parse_typed_time,
)
from core.model.card import Card
from core.model.errors import InputError
from core.model.trade_day import Span, clock_text, time_text, today, trade_day_of
from core.model.wording import pluralize, weekday_and_date
from core.outages.change_points import MOMENT
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.text import title

_NO_END = "Further notice"


class TimeInputs:
    """These two boxes give a start and an end. The first also takes a whole span, such as HE5-8."""

    def __init__(self, card: Card | None, span: Span | None) -> None:
        """The boxes begin with `span`, which for a stored `card` is what it has now."""
        self._card = card
        self._first_span = span
        self.day = today()  # A time alone is on this day or, if that is today, the nearest.
        self.day_of_hours = today()  # A span such as HE5-8 is on this day.
        start, end = span or (None, None)
        self.start_box = text_box("From", clock_text(start) if start else "now")
        self.end_box = text_box("Until", clock_text(end) if end else "", _NO_END)
        self.start_box.textChanged.connect(self._enable_end_box)
        self.resolved = title("")  # This says on which dates the typed times fall.

    def show_resolved(self) -> None:
        """Say in words on which days the start and the end are, or nothing if they are faulty."""
        try:
            start, end = self.span()
        except InputError:
            self.resolved.setText(" ")
            return
        text = f"Starts {_when_text(start, trade_day_of(start))}."
        if end:  # An end at midnight is 24:00 on the last day.
            text += f" Ends {_when_text(end, trade_day_of(end - MOMENT))}."
        self.resolved.setText(text)

    def use_days(self, day: date, day_of_hours: date) -> None:
        self.day = day
        self.day_of_hours = day_of_hours

    @property
    def advice(self) -> str:
        """Return sentences on what may be typed."""
        is_today = self.day == today()
        bare_time = "the nearest such time" if is_today else f"on {weekday_and_date(self.day)}"
        hours_day = weekday_and_date(self.day_of_hours)
        return (
            f"Type Pacific times, such as now, 10:15 ({bare_time}) or tomorrow 06:00. "
            f"For hours of {hours_day}, type HE5-8, 06:00-18:00 or all day in From. "
            "Until also takes a last day, or a length such as 10 days."
        )

    def span(self) -> Span:
        """Return the typed start and end, or raise InputError."""
        start_text = self.start_box.text()
        if is_span(start_text):
            return parse_span(start_text, self.day_of_hours, self.day)
        start = self._start(start_text)
        end_text = self.end_box.text().strip()
        if not end_text:
            return start, None
        first_end = self._first_span[1] if self._first_span else None
        if first_end and end_text == clock_text(first_end):
            return start, first_end
        return start, parse_typed_end(end_text, start, self._card)

    def entry(self) -> dict[str, Any]:
        """Return the start and the end or, for a stored card, those of them that have changed."""
        start, end = self.span()
        entry = {"start": start, "end": end}
        if self._card and self._card.segments and self._first_span:
            first = dict(zip(entry, self._first_span, strict=True))
            return {name: value for name, value in entry.items() if value != first[name]}
        return entry

    def _start(self, text: str) -> datetime:
        if not text.strip():
            raise InputError("Say when it starts.")
        return parse_typed_time(text, self.day)

    def _enable_end_box(self) -> None:
        """Let Tab pass over the second box while the first gives a whole span."""
        has_span = is_span(self.start_box.text())
        self.end_box.setEnabled(not has_span)
        self.end_box.setPlaceholderText("As under From" if has_span else _NO_END)


def _when_text(instant: datetime, day: date) -> str:
    return f"{_distance_text(day)}: {weekday_and_date(day)}, at {time_text(instant, day)}"


def _distance_text(day: date) -> str:
    """Return how far a day is from today, such as 'tomorrow' or 'in 130 days'."""
    days = (day - today()).days
    if abs(days) <= 1:
        return ("yesterday", "today", "tomorrow")[days + 1]
    return f"in {pluralize(days, 'day')}" if days > 0 else f"{pluralize(-days, 'day')} ago"
