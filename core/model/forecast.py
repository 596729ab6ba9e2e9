"""This module turns temperatures, as a file or service gave them, into °F for each hour."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from core.model.ambient import to_fahrenheit
from core.model.errors import InputError
from core.model.trade_day import (
    DAY,
    HOUR,
    PACIFIC,
    Hour,
    clock_text,
    hours_of,
    midnight,
    now,
    pacific_instants,
    trade_day_of,
)
from core.model.wording import number_text, pluralize

TIME_ZONES: dict[str, tzinfo] = {
    "Pacific": PACIFIC,
    "UTC": UTC,
    "PST": timezone(timedelta(hours=-8)),
    "MST": timezone(timedelta(hours=-7)),
    "CST": timezone(timedelta(hours=-6)),
    "EST": timezone(timedelta(hours=-5)),
}
MAX_CELSIUS = 60
_LONGEST_INTERPOLATED_GAP = 6 * HOUR
_MAX_ERRORS_SHOWN = 5
_OLDEST_WITHOUT_WARNING = DAY
_SECOND = timedelta(seconds=1)


class TemperatureScale(StrEnum):
    """A forecast is in one of these temperature scales."""

    FAHRENHEIT = "F"
    CELSIUS = "C"


class TemperatureReading(NamedTuple):
    """A reading is one temperature as it was read, in its forecast's scale and time zone."""

    degrees: Decimal
    clock: datetime | None = None
    hour_ending: int | None = None  # of whichever day is wanted, for a reading that has no clock
    resource: str = ""  # Blank applies to every plant.
    error: str = ""  # This says why it could not be read, which matters only on its own day.
    is_left_out: bool = False  # whether that only leaves a gap, as a historian's error word does
    is_end: bool = False  # whether its time ends the interval that it is for
    seconds: int = 3600  # how long that interval is

    def applies_to(self, resource_id: str) -> bool:
        return self.resource.casefold() in ("", resource_id.casefold())


class _TimedReading(NamedTuple):
    """This pairs a reading with the UTC instant that it is for."""

    instant: datetime
    reading: TemperatureReading


@dataclass(frozen=True, slots=True)
class Forecast:
    """A forecast holds temperature readings, whose scale and time zone may still be unknown."""

    readings: Sequence[TemperatureReading]
    scale: TemperatureScale | None = None
    zone: tzinfo | None = None
    # Its publisher ignores daylight saving, so the window offers no zone that has it.
    keeps_standard_time: bool = False
    notes: Sequence[str] = ()  # These say what was guessed or left out in reading it.
    issued: datetime | None = None  # when it was made, if it says
    is_zone_in_doubt: bool = False  # as PST is in summer, so that the window offers the others

    @property
    def has_no_times(self) -> bool:
        """Return whether no reading has a time, so that it is just a list of hourly values."""
        return all(
            reading.clock is None and reading.hour_ending is None for reading in self.readings
        )

    @property
    def lacks_zone(self) -> bool:
        """Return whether some reading has a clock time whose time zone is unknown."""
        return self.zone is None and any(
            reading.clock.tzinfo is None for reading in self.readings if reading.clock
        )

    def convert_to_fahrenheit(self, degrees: Decimal) -> Decimal:
        """Convert degrees in the forecast's scale to °F, and refuse an unlikely temperature."""
        if self.scale is None:
            raise InputError("The forecast does not say whether it is in °F or °C. Choose one.")
        value = to_fahrenheit(degrees) if self.scale is TemperatureScale.CELSIUS else degrees
        if abs(value) > to_fahrenheit(Decimal(MAX_CELSIUS)):
            raise InputError(f"{number_text(degrees)} °{self.scale} is not a likely temperature.")
        return value

    def hourly_fahrenheit(self, day: date, resource_id: str) -> dict[Hour, Decimal]:
        """Return a resource's temperature in °F for each hour of the day that is covered.

        An hour takes the mean of the readings in it, weighted by time. With none, it is
        interpolated between readings up to 6 hours apart. It is an error if no hour is covered.
        """
        if self.lacks_zone:
            raise InputError("The forecast does not say which time zone it is in. Choose one.")
        samples = self._sorted_samples(day, resource_id)
        degrees_by_hour = {}
        for hour in hours_of(day):
            degrees = _degrees_in_hour(samples, hour)
            if degrees is not None:
                degrees_by_hour[hour] = degrees
        if not degrees_by_hour:
            message = f"The forecast has nothing for {resource_id} on {day}."
            timed = self._timed_readings(self.readings, day, resource_id)
            if instants := [instant for instant, reading in timed if not reading.error]:
                first_day = trade_day_of(min(instants))
                last_day = trade_day_of(max(instants))
                message += f" It runs from {first_day} to {last_day}."
            raise InputError(" ".join([message, *self._left_out_notes(day, resource_id)]))
        return {
            hour: self.convert_to_fahrenheit(degrees) for hour, degrees in degrees_by_hour.items()
        }

    def warnings_for(self, day: date, resource_id: str) -> list[str]:
        """Return what a user should know before relying on the forecast for a day."""
        return [
            *self._age_notes(day),
            *self._left_out_notes(day, resource_id),
            *self._missing_time_notes(day, resource_id),
            *self.notes,
        ]

    def _age_notes(self, day: date) -> list[str]:
        """Return a note if the forecast is old now, or was already old when a past day began."""
        if self.issued is None:
            return []
        is_past = midnight(day + DAY) <= now()
        age = (midnight(day) if is_past else now()) - self.issued
        if age <= _OLDEST_WITHOUT_WARNING:
            return []
        amount = pluralize(age // HOUR, "hour") if age < 2 * DAY else f"{round(age / DAY)} days"
        state = f"was {amount} old when {day} began" if is_past else f"is {amount} old"
        return [f"The forecast {state}: it was issued on {clock_text(self.issued)}."]

    def _left_out_notes(self, day: date, resource_id: str) -> list[str]:
        left_out = (reading for reading in self.readings if reading.is_left_out)
        causes = [
            reading.error
            for instant, reading in self._timed_readings(left_out, day, resource_id)
            if trade_day_of(instant) == day
        ]
        if not causes:
            return []
        others = f", with {len(causes) - 1:,} more on {day}" if len(causes) > 1 else ""
        return [f"{causes[0]} That reading was left out{others}."]

    def _missing_time_notes(self, day: date, resource_id: str) -> list[str]:
        """Return a note if a reading is for a time that the day lacks, such as HE3 in spring."""
        for reading in self.readings:
            clock = reading.clock
            is_on_day = clock.date() == day if clock else reading.hour_ending is not None
            if not is_on_day or not reading.applies_to(resource_id):
                continue
            if not self._possible_instants(reading, day):
                when = f"{clock:%H:%M}" if clock else f"HE{reading.hour_ending}"
                return [f"{day} has no {when}, so the temperature for it was left out."]
        return []

    def _sorted_samples(self, day: date, resource_id: str) -> list[_TimedReading]:
        """Return the temperatures around a day in time order. Raise if one on it is unreadable."""
        first_day, last_day = day - 2 * DAY, day + 2 * DAY  # This allows for any time zone.
        nearby = (
            reading
            for reading in self.readings
            if reading.clock is None or first_day <= reading.clock.date() <= last_day
        )
        timed = list(self._timed_readings(nearby, day, resource_id))
        errors = [
            reading.error
            for instant, reading in timed
            if reading.error and not reading.is_left_out and trade_day_of(instant) == day
        ]
        if errors:
            raise InputError("\n".join(errors[:_MAX_ERRORS_SHOWN]))
        usable = (sample for sample in timed if not sample.reading.error)
        return sorted(usable, key=lambda sample: (sample.instant, sample.reading.degrees))

    def _timed_readings(
        self, readings: Iterable[TemperatureReading], day: date, resource_id: str
    ) -> Iterator[_TimedReading]:
        """Pair each of a resource's readings with its instant, if it has one."""
        for reading in readings:
            if not reading.applies_to(resource_id):
                continue
            if reading.clock is None and reading.hour_ending is None:
                continue
            if instants := self._possible_instants(reading, day):
                instant = instants[-1] if reading.clock and reading.clock.fold else instants[0]
                if reading.is_end:
                    instant -= _SECOND  # This puts it in the hour that it closes.
                yield _TimedReading(instant, reading)

    def _possible_instants(self, reading: TemperatureReading, day: date) -> tuple[datetime, ...]:
        """Return the instants that a reading's time could mean: none, one, or two in autumn.

        An hour ending that has no date is taken to be on `day`.
        """
        clock = reading.clock
        if clock is None:
            return tuple(hour.start for hour in hours_of(day) if hour.ending == reading.hour_ending)
        # The hour before spring's change may be said to end at 02:00, which the clock never shows.
        may_be_unshown = reading.is_end and clock.time() == time(2)
        if clock.tzinfo is None and self.zone is PACIFIC and not may_be_unshown:
            return pacific_instants(clock)
        return (clock.replace(tzinfo=clock.tzinfo or self.zone).astimezone(UTC),)


def _degrees_in_hour(samples: Sequence[_TimedReading], hour: Hour) -> Decimal | None:
    """Return the mean of the sorted samples in an hour, or else interpolate to its start.

    None means that the hour is outside the samples, or in too long a gap between them.
    """
    first = bisect_left(samples, hour.start, key=lambda sample: sample.instant)
    stop = bisect_left(samples, hour.end, key=lambda sample: sample.instant)
    if first < stop:
        return _mean_degrees(samples[first:stop], hour)
    if not 0 < first < len(samples):
        return None
    before = samples[first - 1]
    after = samples[first]
    gap = after.instant - before.instant
    if gap > _LONGEST_INTERPOLATED_GAP:
        return None
    share = Decimal((hour.start - before.instant).seconds) / gap.seconds
    return before.reading.degrees + (after.reading.degrees - before.reading.degrees) * share


def _mean_degrees(samples: Sequence[_TimedReading], hour: Hour) -> Decimal:
    """Return the mean of an hour's samples. If their lengths differ, each counts for its time."""
    if len({reading.seconds for _, reading in samples}) == 1:
        return sum((reading.degrees for _, reading in samples), Decimal(0)) / len(samples)
    total = Decimal(0)
    total_seconds = 0
    for instant, reading in samples:
        room = instant + _SECOND - hour.start if reading.is_end else hour.end - instant
        seconds = min(reading.seconds, room // _SECOND)
        total += reading.degrees * seconds
        total_seconds += seconds
    return total / total_seconds
