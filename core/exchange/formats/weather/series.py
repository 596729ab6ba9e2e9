"""One site's temperatures as they are gathered, and the forecasts that they come to."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, timezone

from core.model.errors import InputError
from core.model.forecast import HOTTEST_CELSIUS, Forecast, Scale, Temperature

_SCALE = re.compile(r"(?:^|[^a-z])(?:deg\s*)?(f|c)(?:ahrenheit|elsius)?[)\]]?$")
_UNIX_TIME = re.compile(r"[1-4]\d{9}(\d{3})?")


@dataclass
class Series:
    name: str
    sheet: str = ""
    zone: timezone | None = None
    keeps_standard_time: bool = False
    readings: list[Temperature] = field(default_factory=list)
    scales: set[Scale | None] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    @property
    def times(self) -> set[object]:
        return {(each.clock, each.ending, each.resource) for each in self.readings}


def scale_in(text: str) -> Scale | None:
    found = _SCALE.search(text.strip().lower())
    return Scale(found[1].upper()) if found else None


def unix_time(text: str) -> datetime | None:
    """In seconds or milliseconds."""
    return datetime.fromtimestamp(int(text[:10]), UTC) if _UNIX_TIME.fullmatch(text) else None


def utc_offset(seconds: object) -> timezone | None:
    found = re.fullmatch(r"-?[0-5]?\d{1,4}", str(seconds))
    return timezone(timedelta(seconds=int(found[0]))) if found else None


def forecasts_of(
    source: str, found: Iterable[Series], notes: Sequence[str] = ()
) -> dict[str, Forecast]:
    """Sheets that go on from one another are one series. Those with the same times are rivals."""
    by_name: dict[str, list[Series]] = {}
    for each in found:
        if each.readings:
            by_name.setdefault(each.name, []).append(each)
    if not by_name:
        raise InputError(f"{source} holds no temperatures.")
    forecasts = {}
    for name, parts in by_name.items():
        times = [each.times for each in parts]
        if sum(map(len, times)) == len(set().union(*times)):
            forecasts[name] = _forecast(source, parts, notes)
        else:
            forecasts |= {f"{p.sheet} {name}".strip(): _forecast(source, [p], notes) for p in parts}
    return forecasts


def _forecast(source: str, parts: Sequence[Series], notes: Sequence[str]) -> Forecast:
    readings = [each for part in parts for each in part.readings]
    stated = {scale for part in parts for scale in part.scales if scale}
    if len(stated) > 1:
        raise InputError(f"{source} has both °F and °C. Give it in one.")
    is_too_hot = max(each.degrees for each in readings) > HOTTEST_CELSIUS
    scale = stated.pop() if stated else Scale.FAHRENHEIT if is_too_hot else None
    if len({part.zone for part in parts}) > 1:
        readings = [_in_zone(each, part.zone) for part in parts for each in part.readings]
    said = [*notes, *(note for part in parts for note in part.notes)]
    zone = parts[0].zone if all(part.zone == parts[0].zone for part in parts) else None
    return Forecast(readings, scale, zone, parts[0].keeps_standard_time, said)


def _in_zone(reading: Temperature, zone: timezone | None) -> Temperature:
    clock = reading.clock
    return replace(reading, clock=clock and clock.replace(tzinfo=clock.tzinfo or zone))
