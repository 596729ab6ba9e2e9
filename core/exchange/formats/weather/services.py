"""This module reads forecasts in JSON, from Open-Meteo and the National Weather Service (NWS).

`source` is always the name of the file, for use in errors.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from core.exchange.formats.weather.series import (
    TemperatureSeries,
    believable_degrees,
    parse_scale,
    parse_utc_offset,
)
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.numbers import parse_number
from core.exchange.reading.times import parse_datetime
from core.exchange.reading.timeseries.measurements import NoReadingError
from core.exchange.reading.timeseries.ordering import settle_repeated_hour
from core.exchange.reading.timeseries.stamps import parse_unix_time
from core.model.errors import InputError
from core.model.forecast import TemperatureReading
from core.model.trade_day import DAY, HOUR

_JSON_OPENING = re.compile(rb"(\xef\xbb\xbf)?\s*(\[\s*)?\{")
_ISO_DURATION = re.compile(r"P(?:(\d{1,2})D)?(?:T(\d{1,3})H)?")
_OPEN_METEO_TEMPERATURE = re.compile(r"temperature_2m_?(.*)")  # A weather model's name may follow.
_LONGEST_PERIOD = DAY / 4


def is_json(data: bytes) -> bool:
    """Return whether the data begins as a JSON object does, or a list of them."""
    return _JSON_OPENING.match(data) is not None


def series_in_json(source: str, data: bytes) -> list[TemperatureSeries]:
    """Return every temperature series in a service's reply, or raise InputError if it is none."""
    try:
        document = json.loads(data)
        replies = document if isinstance(document, list) else [document]  # one for each site
        all_series: list[TemperatureSeries] = []
        for number, reply in enumerate(replies):
            site = str(number) if len(replies) > 1 else ""
            all_series.extend(_series_in_reply(source, reply, site))
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: it is cut short, or not JSON.") from error
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(
            f"{source} is not a forecast as its service writes one: {error}."
        ) from error
    return all_series


def _series_in_reply(
    source: str, reply: Mapping[str, Any], site: str
) -> Iterator[TemperatureSeries]:
    """Yield the series in one site's reply, whichever service and form it comes from."""
    properties = reply.get("properties", reply)
    if "hourly" in reply:
        yield from _open_meteo_series(source, reply, "hourly", site)
    elif "minutely_15" in reply:
        yield from _open_meteo_series(source, reply, "minutely_15", site)
    elif "periods" in properties:
        yield replace(_nws_hourly_series(source, properties["periods"]), issued=_issued(properties))
    elif "temperature" in properties:
        yield replace(
            _nws_grid_series(source, properties["temperature"]), issued=_issued(properties)
        )
    elif "forecastGridData" in properties:
        grid_url = properties["forecastGridData"]
        raise InputError(f"{source} only says where the forecast is. Save {grid_url} instead.")
    elif reason := reply.get("reason") or reply.get("detail"):
        raise InputError(f"{source} holds no forecast, only the service's error: {reason}")
    else:
        raise InputError(
            f"{source} has no hourly temperatures from Open-Meteo or the National Weather Service."
        )


def _open_meteo_series(
    source: str, reply: Mapping[str, Any], section: str, site: str
) -> Iterator[TemperatureSeries]:
    """Yield a series for each weather model in one section of Open-Meteo's reply."""
    times = [_parse_time(raw) for raw in reply[section]["time"]]
    settle_repeated_hour(times)
    place = f"{site} ({reply.get('latitude')}, {reply.get('longitude')})" if site else ""
    for key, values in reply[section].items():
        if match := _OPEN_METEO_TEMPERATURE.fullmatch(key):
            model_name = match[1]
            zone = parse_utc_offset(reply.get("utc_offset_seconds"))
            series = TemperatureSeries(f"{place} {model_name}".strip(), zone=zone)
            units = reply.get(f"{section}_units", {})
            series.scales.add(parse_scale(units.get(key, "")))
            for time, value in zip(times, values, strict=True):
                _add_readings(series, source, time, HOUR, value)
            yield series


def _nws_grid_series(source: str, layer: Mapping[str, Any]) -> TemperatureSeries:
    """Return the temperature layer of the NWS's grid data, where each value has a duration."""
    series = TemperatureSeries("", scales={parse_scale(layer.get("uom", ""))})
    for entry in layer["values"]:
        start_text, _, duration_text = entry["validTime"].partition("/")
        duration = _ISO_DURATION.fullmatch(duration_text)
        if not duration:
            raise ValueError(f"'{entry['validTime']}' does not end in a number of hours")
        days, hours = duration.groups(default="0")
        length = int(days) * DAY + int(hours) * HOUR
        _add_readings(series, source, _parse_time(start_text), length, entry["value"])
    return series


def _nws_hourly_series(source: str, periods: list[Mapping[str, Any]]) -> TemperatureSeries:
    """Return the periods of the NWS's hourly forecast. Its day-and-night forecast is refused."""
    series = TemperatureSeries("")
    for period in periods:
        start = _parse_time(period["startTime"])
        temperature = period["temperature"]
        length = _parse_time(period["endTime"]) - start
        if length > _LONGEST_PERIOD:
            raise InputError(f"{source} has only highs and lows. Save the hourly forecast instead.")
        if isinstance(temperature, dict):  # The value comes with its own unit.
            series.scales.add(parse_scale(temperature["unitCode"]))
            temperature = temperature["value"]
        else:
            series.scales.add(parse_scale(period["temperatureUnit"]))
        _add_readings(series, source, start, length, temperature)
    return series


def _issued(properties: Mapping[str, Any]) -> datetime | None:
    """Return when the NWS last revised a forecast, or else when it sent it, or else None."""
    for key in ("updateTime", "updated", "generatedAt"):
        if written := properties.get(key):
            issued = _parse_time(written)
            return issued.replace(tzinfo=issued.tzinfo or UTC)
    return None


def _parse_time(raw: object) -> datetime:
    return parse_unix_time(str(raw)) or parse_datetime(raw, Conventions())


def _add_readings(
    series: TemperatureSeries, source: str, start: datetime, length: timedelta, value: object
) -> None:
    """Add a reading for each hour that a value lasts, and none for a null value.

    A value that is not a number is kept as a fault, which matters only on its own day.
    """
    if value is None:
        return
    reading = TemperatureReading(Decimal(0))
    try:
        reading = TemperatureReading(believable_degrees(parse_number(value, Conventions())))
    except (NoReadingError, ValueError) as error:
        cause = f"{source}, at {start:%Y-%m-%d %H:%M}: {error}."
        reading = reading._replace(error=cause, is_left_out=isinstance(error, NoReadingError))
    for hours in range(max(1, length // HOUR)):
        series.readings.append(reading._replace(clock=start + hours * HOUR))
