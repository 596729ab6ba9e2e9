from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from core import StagecardError
from core.exchange.formats.temperatures import forecast_from_file, forecast_from_text
from core.exchange.reading.spans import parse_span
from core.model.forecast import ZONES
from tests.plants import AUTUMN, DAY, at


def by_hour(forecast, day=DAY, zone=None):
    found = replace(forecast, zone=forecast.zone or ZONES.get(zone)).on(day, "MESA")
    return {hour.ending: degrees for hour, degrees in found.items()}


@pytest.mark.parametrize(
    ("text", "degrees", "scale"),
    [
        ("55\n58.5\n", [55, 58.5], None),
        ("55\t58.5\t75\r\n", [55, 58.5, 75], "F"),
        ("Temp (°C)\n21,5\n-3\n", [21.5, -3], "C"),
        ("55°F\n58 F\n", [55, 58], "F"),
        ("HE1\tHE2\tHE3\n1\t2\t3\n", [1, 2, 3], None),
    ],
)
def test_pasted_values_and_what_they_say_of_their_unit(text, degrees, scale):
    forecast = forecast_from_text(text)
    assert ([float(each.degrees) for each in forecast.readings], forecast.scale) == (degrees, scale)


def test_open_meteos_metadata_gives_the_offset():
    forecast = forecast_from_text(
        "latitude,longitude,utc_offset_seconds,timezone\n34,-118,-28800,PST\n\n"
        "time,temperature_2m (°C)\n2025-07-15T00:00,20\n2025-07-15T03:00,35\n"
    )
    assert by_hour(forecast) == {2: 68, 3: 77, 4: 86, 5: 95}


def test_noaa_keeps_standard_time_and_has_summary_rows_suffixes_and_gaps():
    rows = ("00:10,70s", "00:52,72", "01:52,M", "02:52,80", "23:59,")
    forecast = forecast_from_text(
        "STATION,DATE,HourlyDryBulbTemperature\n"
        + "".join(f"722,2025-07-15T{row}\n" for row in rows)
    )
    found = by_hour(forecast, zone="PST")
    assert (found[2], found[4]) == (71, 80)
    assert 72 < found[3] < 80


def test_autumns_two_one_oclocks_are_taken_in_order():
    forecast = forecast_from_text("Time\tTemp F\n2025-11-02 01:00\t50\n2025-11-02 01:00\t48\n")
    assert by_hour(forecast, AUTUMN, "Pacific") == {2: 50, 25: 48}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("time,temp\n2025-07-15 01:00,70\n", "which time zone"),
        ("HE,temp\n1,20\n", "°F or °C"),
        ("time,temp\n2025-07-16T12:00Z,70\n", "runs from 2025-07-16"),
        ("HE,temp\n1,warm\n", "cell B2 .*'warm' is not a number"),
    ],
)
def test_what_cannot_be_known_is_asked_and_not_guessed(text, reason):
    with pytest.raises(StagecardError, match=reason):
        by_hour(forecast_from_text(text))


@pytest.mark.parametrize(
    ("name", "day", "zone", "ending", "fahrenheit"),
    [
        ("noaa-lcd-v1-fahrenheit", date(2019, 12, 31), "EST", 22, "40"),
        ("open-meteo-los-angeles-utc", date(2024, 6, 30), "UTC", 18, "85.64"),  # 29.8 °C
    ],
)
def test_real_files(shared, name, day, zone, ending, fahrenheit):
    assert by_hour(forecast_from_file(shared / f"public/{name}.csv"), day, zone)[ending] == Decimal(
        fahrenheit
    )


def test_noaas_second_version_is_in_celsius(shared):
    assert forecast_from_file(shared / "public/noaa-lcd-v2-celsius.csv").scale == "C"


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("06:20-18:00", at("06:20"), at("18:00")),
        ("HE5-8", at("04:00"), at("08:00")),
        ("6:00 am - 6:00 pm", at("06:00"), at("18:00")),
        ("6am-6 pm", at("06:00"), at("18:00")),
        ("22:00-06:00", at("22:00"), at("06:00", date(2025, 7, 16))),
        ("06:00 to 2025-07-17 18:00", at("06:00"), at("18:00", date(2025, 7, 17))),
        ("from 22:00", at("22:00"), None),
    ],
)
def test_spans_as_operators_say_them(text, start, end):
    assert parse_span(text, DAY) == (start, end)
