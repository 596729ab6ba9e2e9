"""This module collects each site's temperatures, and turns them into forecasts."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone, tzinfo
from decimal import Decimal

from core.exchange.reading.timeseries.measurements import NoReadingError
from core.model.errors import InputError
from core.model.forecast import MAX_CELSIUS, Forecast, TemperatureReading, TemperatureScale

_SCALE_SUFFIX = re.compile(r"(?:^|[^a-z])(?:deg\s*)?(f|c)(?:ahrenheit|elsius)?[)\]]?$")
_COLDEST = -90
_HOTTEST = 160


@dataclass
class TemperatureSeries:
    """A temperature series holds the readings of one site, model or tag, from one sheet or file."""

    name: str  # It is blank where there is no other series to tell it from.
    sheet: str = ""
    zone: tzinfo | None = None  # of the readings' times, where the file gives it apart from them
    keeps_standard_time: bool = False  # whether its times ignore daylight saving, as NOAA's do
    readings: list[TemperatureReading] = field(default_factory=list)
    # each one that the file mentions
    scales: set[TemperatureScale | None] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    is_zone_in_doubt: bool = False  # as PST is in summer
    issued: datetime | None = None  # when the forecast was made, if it says


def parse_scale(text: str) -> TemperatureScale | None:
    """Return the scale that a text such as "Temp (°F)" or "degC" ends with, or None."""
    suffix = _SCALE_SUFFIX.search(text.strip().lower())
    return TemperatureScale(suffix[1].upper()) if suffix else None


def believable_degrees(degrees: Decimal) -> Decimal:
    """Return a temperature, or raise NoReadingError if it is the air's in neither scale."""
    if not _COLDEST <= degrees <= _HOTTEST:
        raise NoReadingError(f"{degrees} is not a likely temperature")
    return degrees


def parse_utc_offset(seconds: object) -> timezone | None:
    """Return the zone that is so many seconds ahead of UTC, or None if that is no such number."""
    number = re.fullmatch(r"-?[0-5]?\d{1,4}", str(seconds))
    return timezone(timedelta(seconds=int(number[0]))) if number else None


def build_forecasts(
    source: str, all_series: Iterable[TemperatureSeries], notes: Sequence[str] = ()
) -> dict[str, Forecast]:
    """Return a forecast for each series, by its name. `source` names the file in an error.

    Series with the same name are joined if they continue one another, as a sheet for each day does.
    If they share any time they stay apart, and each is named for its sheet too.
    """
    parts_by_name: dict[str, list[TemperatureSeries]] = {}
    for series in all_series:
        if series.readings:
            parts_by_name.setdefault(series.name, []).append(series)
    if not parts_by_name:
        raise InputError(f"{source} holds no temperatures.")
    forecasts = {}
    for name, parts in parts_by_name.items():
        if len(parts) > 1 and _share_any_time(parts):
            for part in parts:
                forecasts[f"{part.sheet} {name}".strip()] = _join_series(source, [part], notes)
        else:
            forecasts[name] = _join_series(source, parts, notes)
    return forecasts


def _share_any_time(parts: Sequence[TemperatureSeries]) -> bool:
    """Return whether two of the series have a reading for the same time and resource."""
    seen: set[object] = set()
    for part in parts:
        times = {
            (reading.clock, reading.hour_ending, reading.resource) for reading in part.readings
        }
        if not seen.isdisjoint(times):
            return True
        seen |= times
    return False


def _join_series(source: str, parts: Sequence[TemperatureSeries], notes: Sequence[str]) -> Forecast:
    """Return one forecast with all of the parts' readings and notes."""
    scale = _common_scale(source, parts)
    if all(part.zone == parts[0].zone for part in parts):
        zone = parts[0].zone
        readings = [reading for part in parts for reading in part.readings]
    else:
        zone = None
        readings = [_with_zone(reading, part.zone) for part in parts for reading in part.readings]
    all_notes = list(notes)
    for part in parts:
        all_notes += part.notes
    return Forecast(
        readings,
        scale,
        zone,
        parts[0].keeps_standard_time,
        all_notes,
        issued=parts[0].issued,
        is_zone_in_doubt=parts[0].is_zone_in_doubt,
    )


def _common_scale(source: str, parts: Sequence[TemperatureSeries]) -> TemperatureScale | None:
    """Return the scale that the parts state, or °F if they are too hot for °C, or else None."""
    stated = {scale for part in parts for scale in part.scales if scale}
    if len(stated) > 1:
        raise InputError(f"{source} has both °F and °C. Give it in one.")
    if stated:
        return stated.pop()
    hottest = max(reading.degrees for part in parts for reading in part.readings)
    return TemperatureScale.FAHRENHEIT if hottest > MAX_CELSIUS else None


def _with_zone(reading: TemperatureReading, zone: tzinfo | None) -> TemperatureReading:
    """Return the reading with this zone on its time, unless that has one already."""
    if reading.clock is None or reading.clock.tzinfo:
        return reading
    return reading._replace(clock=reading.clock.replace(tzinfo=zone))
