"""Temperatures as they were read, before their unit and time zone are settled."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from enum import StrEnum

from core.model.ambient import to_fahrenheit
from core.model.errors import InputError
from core.model.trade_day import HOUR, PACIFIC, Hour, day_of, hours_of, instants_at
from core.model.wording import plain

ZONES: dict[str, tzinfo] = {
    "Pacific": PACIFIC,
    "UTC": UTC,
    **{f"{name}ST": timezone(timedelta(hours=n - 8)) for n, name in enumerate("PMCE")},
}
HOTTEST_CELSIUS = 60
_LONGEST_GAP, _FAULTS_NAMED = 6 * HOUR, 5


class Scale(StrEnum):
    FAHRENHEIT = "F"
    CELSIUS = "C"


@dataclass(frozen=True, slots=True)
class Temperature:
    degrees: Decimal
    clock: datetime | None = None  # with `ending`, only its date counts
    ending: int | None = None
    resource: str = ""  # blank for every plant
    fault: str = ""  # why it could not be read, which matters only on its own day


@dataclass(frozen=True, slots=True)
class Forecast:
    readings: Sequence[Temperature]
    scale: Scale | None = None
    zone: tzinfo | None = None
    keeps_standard_time: bool = False
    notes: Sequence[str] = ()  # what was guessed or left out in reading it

    @property
    def is_bare(self) -> bool:
        """Whether it is values alone, one an hour."""
        return all(each.clock is None and each.ending is None for each in self.readings)

    @property
    def lacks_zone(self) -> bool:
        clocks = (each.clock for each in self.readings if each.clock and each.ending is None)
        return self.zone is None and any(clock.tzinfo is None for clock in clocks)

    def fahrenheit(self, degrees: Decimal) -> Decimal:
        if self.scale is None:
            raise InputError("The forecast does not say whether it is in °F or °C. Choose one.")
        value = to_fahrenheit(degrees) if self.scale is Scale.CELSIUS else degrees
        if abs(value) > to_fahrenheit(Decimal(HOTTEST_CELSIUS)):
            raise InputError(f"{plain(degrees)} °{self.scale} is not a likely temperature.")
        return value

    def on(self, day: date, resource_id: str) -> dict[Hour, Decimal]:
        """An hour takes the mean of the readings in it, or else bridges a gap of up to 6 hours."""
        if self.lacks_zone:
            raise InputError("The forecast does not say which time zone it is in. Choose one.")
        own = [r for r in self.readings if r.resource.casefold() in ("", resource_id.casefold())]
        timed = self._timed(own, day)
        if faults := [each.fault for at, each in timed if each.fault and day_of(at) == day]:
            raise InputError("\n".join(faults[:_FAULTS_NAMED]))
        series = sorted((instant, each.degrees) for instant, each in timed if not each.fault)
        times = [instant for instant, _ in series]
        found = {}
        for hour in hours_of(day):
            first = bisect_left(times, hour.start)
            last = bisect_left(times, hour.end)
            if inside := [degrees for _, degrees in series[first:last]]:
                found[hour] = sum(inside, Decimal(0)) / len(inside)
            elif 0 < first < len(times) and times[first] - times[first - 1] <= _LONGEST_GAP:
                (since, before), (until, after) = series[first - 1 : first + 1]
                share = Decimal((hour.start - since).seconds) / (until - since).seconds
                found[hour] = before + (after - before) * share
        if not found:
            covers = f" It runs from {day_of(times[0])} to {day_of(times[-1])}." if times else ""
            raise InputError(f"The forecast has nothing for {resource_id} on {day}.{covers}")
        return {hour: self.fahrenheit(degrees) for hour, degrees in found.items()}

    def _timed(
        self, readings: Sequence[Temperature], day: date
    ) -> list[tuple[datetime, Temperature]]:
        timed, seen = [], set[datetime | None]()
        for each in readings:
            clock = each.clock
            if each.ending is not None:
                hours = hours_of(clock.date() if clock else day)
                instants = tuple(hour.start for hour in hours if hour.ending == each.ending)
            elif clock is None:
                continue
            elif clock.tzinfo or self.zone is not PACIFIC:
                instants = (clock.replace(tzinfo=clock.tzinfo or self.zone).astimezone(UTC),)
            else:
                instants = instants_at(clock)
            if instants:  # autumn's second 01:00 is the one that is listed second
                timed.append((instants[-1 if clock in seen else 0], each))
            seen.add(clock)
        return timed
