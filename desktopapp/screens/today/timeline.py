"""This module presents the fleet's available MW, with a row a resource and a column a day."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import partial

from core.model.card import Card
from core.model.errors import StagecardError
from core.model.ordering import natural_order
from core.model.resource import FleetEntry, distinct_labels
from core.model.trade_day import DAY, hours_of, hours_text, today
from core.model.wording import WEEKDAYS, mw_text, number_text, pluralize
from core.workspace.overview import DayAvailability, Overview
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Tone
from desktopapp.widgets.names import shorten_name
from desktopapp.widgets.notes import NoteLevel

_MAX_NAME_CHARS = 26
# These natures of work are too long for a cell. The tooltip has them in full.
_SHORT_NATURES = {
    "AMBIENT_DUE_TO_TEMP": "Ambient",
    "AMBIENT_NOT_DUE_TO_TEMP": "Ambient, other",
    "AMBIENT_DUE_TO_FUEL_INSUFFICIENCY": "Short of fuel",
    "PLANT_MAINTENANCE": "Maintenance",
    "ENVIRONMENTAL_RESTRICTIONS": "Environmental",
    "TRANSMISSION_INDUCED": "Transmission",
    "UNIT_SUPPORTING_STARTUP": "Start-up support",
    "NEW_GENERATOR_TEST_ENERGY": "Test energy",
    "TECHNICAL_LIMITATIONS_NOT_IN_MARKET_MODEL": "Technical limit",
    "TRANSITIONAL_LIMITATION": "Transitional",
    "SHORT_TERM_USE_LIMIT_REACHED": "Use limit",
    "MONTHLY_USE_LIMIT_REACHED": "Use limit",
    "ANNUAL_USE_LIMIT_REACHED": "Use limit",
    "OTHER_USE_LIMIT_REACHED": "Use limit",
    "POWER_SYSTEM_STABILIZATION": "Stabilization",
}


class TimelineSheet(Sheet):
    """This sheet shows a week or a month. A row is read from the store when it is first shown.

    Opening a cell calls `open_day` with its resource's ID and its day.
    """

    column_width = 22

    def __init__(
        self,
        overview: Overview,
        fleet: Sequence[FleetEntry],
        days: Sequence[date],
        open_day: Callable[[str, date], None],
    ) -> None:
        self._overview = overview
        self._open_day = open_day
        self._loaded_rows: dict[int, list[DayAvailability]] = {}
        self._error_text = ""  # Once a read has failed, no more are tried.
        self._is_week = len(days) == len(WEEKDAYS)
        names = distinct_labels(fleet)
        short_names = _shorten_long_names(names.values())
        self.resource_ids = list(names)
        self.days = days
        self.rows = [
            Heading(short_names.get(name, name), f"{name}\n{resource_id}")
            for resource_id, name in names.items()
        ]
        self.columns = [self._day_heading(day) for day in days]

    def has_nothing_to_submit(self, rows: Sequence[int], day: date) -> bool:
        """Return whether these rows are known to have no card of the user's own on a day.

        That is known only of rows that have been shown.
        """
        if day not in self.days or any(row not in self._loaded_rows for row in rows):
            return False
        column = self.days.index(day)
        outages = [outage for row in rows for outage in self._loaded_rows[row][column].outages]
        return not any(isinstance(outage, Card) for outage in outages)

    def cell(self, row: int, column: int) -> Cell:
        """Return a day's cell, with a bar for each hour's share of the registered PMax."""
        loaded_row = self._load_row(row)
        if loaded_row is None:
            return Cell("not read", tone=Tone.ALERT, get_tooltip=lambda: self._error_text)
        availability = loaded_row[column]
        day = self.days[column]
        open_day = partial(self._open_day, self.resource_ids[row], day)
        pmax = availability.registered_pmax
        if pmax is None and not availability.outages:
            return Cell(
                display_text="No PMax" if self._is_week else " ",
                lines=("No PMax",) if self._is_week else (),
                tone=Tone.MUTED,
                get_tooltip=lambda: "PMax is blank. Enter it under Master File › Plant.",
                on_open=open_day,
            )
        low = min(availability.hourly_mw)
        high = max(availability.hourly_mw)
        mw_range = number_text(low) if low == high else f"{number_text(low)} to {number_text(high)}"
        # A month's cells have room only for their bars.
        lines = tuple(filter(None, (mw_range, _causes_text(availability)))) if self._is_week else ()
        is_limited = any(outage.limits_plant for outage in availability.outages)
        return Cell(
            number_text(low),
            display_text=" · ".join(lines) or " ",
            lines=lines,
            tone=Tone.PLAIN if is_limited else Tone.MUTED,
            get_tooltip=partial(_day_tip, mw_range, availability, day),
            badge_level=NoteLevel.WARNING if availability.shortfalls else None,
            bars=[float(hour_mw / pmax) for hour_mw in availability.hourly_mw] if pmax else (),
            on_open=open_day,
        )

    def _load_row(self, row: int) -> list[DayAvailability] | None:
        """Return a row's days, reading them on first use, or None if they could not be read."""
        if row not in self._loaded_rows and not self._error_text:
            resource_id = self.resource_ids[row]
            try:
                self._loaded_rows[row] = self._overview.availability(resource_id, self.days)
            except StagecardError as error:
                self._error_text = str(error)
        return self._loaded_rows.get(row)

    def _day_heading(self, day: date) -> Heading:
        weekday = WEEKDAYS[day.weekday()]
        text = f"{weekday[:3]}\u00a0{day:%m-%d}" if self._is_week else f"{weekday[0]}\n{day.day}"
        if self._is_week and day in (today(), today() + DAY):
            text = "Today" if day == today() else "Tomorrow"
        return Heading(text, str(day))


def _shorten_long_names(names: Iterable[str]) -> dict[str, str]:
    """Return a short form of each long name, which still differs from the names that sort by it."""
    padded = ["", *sorted(names, key=natural_order), ""]
    return {
        name: shorten_name(name, (previous, following), lambda text: len(text) <= _MAX_NAME_CHARS)
        for previous, name, following in zip(padded, padded[1:], padded[2:], strict=False)
        if len(name) > _MAX_NAME_CHARS
    }


def _causes_text(availability: DayAvailability) -> str:
    """Return a word or two for each of a day's live cards: its name, or its nature of work."""
    causes = []
    for card in availability.outages:
        cause = _SHORT_NATURES.get(card.nature or "", card.nature_text)
        if isinstance(card, Card):
            cause = card.name or cause or card.caption
        if card.limits_plant and cause and cause not in causes:
            causes.append(cause)
    return ", ".join(causes)


def _day_tip(mw_range: str, availability: DayAvailability, day: date) -> str:
    """Return a tooltip of a day's range, its hours with no output or short of RA, and its cards."""
    lines = [f"{mw_range} of {mw_text(availability.registered_pmax or 0)} available"]
    hourly = zip(hours_of(day), availability.hourly_mw, strict=True)
    if idle_hours := [hour for hour, hour_mw in hourly if not hour_mw]:
        lines.append(
            f"{hours_text(idle_hours)}: nothing can run, as the cards leave PMax at 0 or under PMin"
        )
    if availability.shortfalls:
        short_hours = pluralize(len(availability.shortfalls), "hour")
        lines.append(
            f"{short_hours} short of the RA obligation of {mw_text(availability.obligation)}, "
            "before any substitute capacity"
        )
    for card in availability.outages:
        if isinstance(card, Card):
            lines.append(f"{card.title} ({card.state.lower()})")
        else:
            lines.append(f"{card.label} (published)")
    return "\n".join(lines)
