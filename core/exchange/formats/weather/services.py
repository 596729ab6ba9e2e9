"""Forecasts in JSON: Open-Meteo's, and the National Weather Service's grid and hourly ones."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from core.exchange.formats.weather.series import Series, scale_in, unix_time, utc_offset
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.numbers import parse_number
from core.exchange.reading.times import parse_clock
from core.model.errors import InputError
from core.model.forecast import Temperature
from core.model.trade_day import DAY, HOUR

_OPENING = re.compile(rb"(\xef\xbb\xbf)?\s*(\[\s*)?\{")
_DURATION = re.compile(r"P(?:(\d{1,2})D)?(?:T(\d{1,3})H)?")
_COLUMN = re.compile(r"temperature_2m_?(.*)")
_LONGEST_PERIOD = DAY / 4


def is_json(data: bytes) -> bool:
    return _OPENING.match(data) is not None


def series_in_json(source: str, data: bytes) -> list[Series]:
    try:
        whole = json.loads(data)
        parts = whole if isinstance(whole, list) else [whole]
        return [
            each
            for number, part in enumerate(parts)
            for each in _series(source, part, str(number) * (len(parts) > 1))
        ]
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: it is cut short, or not JSON.") from error
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(
            f"{source} is not a forecast as its service writes one: {error}."
        ) from error


def _series(source: str, part: Mapping[str, Any], site: str) -> Iterator[Series]:
    said = part.get("properties", part)
    if section := next((each for each in ("hourly", "minutely_15") if each in part), None):
        yield from _open_meteo(source, part, section, site)
    elif "periods" in said:
        yield _periods(source, said["periods"])
    elif "temperature" in said:
        yield _grid(source, said["temperature"])
    elif "forecastGridData" in said:
        raise InputError(
            f"{source} only says where the forecast is. Save {said['forecastGridData']} instead."
        )
    elif reason := part.get("reason") or part.get("detail"):
        raise InputError(f"{source} holds no forecast, only the service's error: {reason}")
    else:
        raise InputError(
            f"{source} has no hourly temperatures from Open-Meteo or the National Weather Service."
        )


def _open_meteo(source: str, part: Mapping[str, Any], section: str, site: str) -> Iterator[Series]:
    clocks = [_clock(each) for each in part[section]["time"]]
    place = f"{site} ({part.get('latitude')}, {part.get('longitude')})" if site else ""
    for key, values in part[section].items():
        if found := _COLUMN.fullmatch(key):
            zone = utc_offset(part.get("utc_offset_seconds"))
            series = Series(f"{place} {found[1]}".strip(), zone=zone)
            series.scales.add(scale_in(part.get(f"{section}_units", {}).get(key, "")))
            for clock, value in zip(clocks, values, strict=True):
                _add(series, source, clock, HOUR, value)
            yield series


def _grid(source: str, layer: Mapping[str, Any]) -> Series:
    series = Series("", scales={scale_in(layer.get("uom", ""))})
    for each in layer["values"]:
        start, _, duration = each["validTime"].partition("/")
        if not (found := _DURATION.fullmatch(duration)):
            raise ValueError(f"'{each['validTime']}' does not end in a number of hours")
        length = int(found[1] or 0) * DAY + int(found[2] or 0) * HOUR
        _add(series, source, _clock(start), length, each["value"])
    return series


def _periods(source: str, periods: list[Mapping[str, Any]]) -> Series:
    series = Series("")
    for each in periods:
        start, value = _clock(each["startTime"]), each["temperature"]
        if (length := _clock(each["endTime"]) - start) > _LONGEST_PERIOD:
            raise InputError(f"{source} has only highs and lows. Save the hourly forecast instead.")
        is_measure = isinstance(value, dict)
        series.scales.add(scale_in(value["unitCode"] if is_measure else each["temperatureUnit"]))
        _add(series, source, start, length, value["value"] if is_measure else value)
    return series


def _clock(raw: object) -> datetime:
    return unix_time(str(raw)) or parse_clock(raw, Conventions())


def _add(series: Series, source: str, start: datetime, length: timedelta, value: object) -> None:
    """A value holds for each hour of its span."""
    if value is None:
        return
    try:
        degrees, fault = parse_number(value, Conventions()), ""
    except ValueError as error:
        degrees, fault = Decimal(0), f"{source}, at {start:%Y-%m-%d %H:%M}: {error}."
    for hours in range(max(1, length // HOUR)):
        series.readings.append(Temperature(degrees, start + hours * HOUR, fault=fault))
