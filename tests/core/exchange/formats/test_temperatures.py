"""These tests cover reading temperatures from files and from pasted text."""

import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from core import StagecardError
from core.exchange.formats.weather.forecasts import forecast_from_file, forecasts_from_text
from core.exchange.reading.spans import parse_span
from core.model.forecast import TIME_ZONES
from core.model.trade_day import now, today
from tests.plants import AUTUMN, DAY, at


def only_forecast_in(text):
    (forecast,) = forecasts_from_text(text).values()
    return forecast


def by_hour(forecast, day=DAY, zone=None):
    temperatures = replace(forecast, zone=forecast.zone or TIME_ZONES.get(zone)).hourly_fahrenheit(
        day, "MESA"
    )
    return {hour.ending: degrees for hour, degrees in temperatures.items()}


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
    forecast = only_forecast_in(text)
    assert ([float(reading.degrees) for reading in forecast.readings], forecast.scale) == (
        degrees,
        scale,
    )


def test_open_meteos_metadata_gives_the_offset():
    forecast = only_forecast_in(
        "latitude,longitude,utc_offset_seconds,timezone\n34,-118,-28800,PST\n\n"
        "time,temperature_2m (°C)\n2025-07-15T00:00,20\n2025-07-15T03:00,35\n"
    )
    assert by_hour(forecast) == {2: 68, 3: 77, 4: 86, 5: 95}


def test_noaa_keeps_standard_time_and_has_summary_rows_suffixes_and_gaps():
    rows = ("00:10,70s", "00:52,72", "01:52,M", "02:52,80", "23:59,")
    forecast = only_forecast_in(
        "STATION,DATE,HourlyDryBulbTemperature\n"
        + "".join(f"722,2025-07-15T{row}\n" for row in rows)
    )
    degrees = by_hour(forecast, zone="PST")
    assert (degrees[2], degrees[4]) == (71, 80)
    assert 72 < degrees[3] < 80


def test_autumns_two_one_oclocks_are_taken_in_order():
    forecast = only_forecast_in("Time\tTemp F\n2025-11-02 01:00\t50\n2025-11-02 01:00\t48\n")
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
        by_hour(only_forecast_in(text))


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


METADATA = "latitude,longitude,utc_offset_seconds\n34,-118,-25200\n\n"
HOURLY = "time,temperature_2m (°F)\n2025-07-15T00:00,71\n2025-07-15T01:00,73\n"
OPEN_METEO = {
    "utc_offset_seconds": -25200,
    "hourly_units": {"temperature_2m": "°F"},
    "hourly": {"time": ["2025-07-15T00:00", "2025-07-15T01:00"], "temperature_2m": [71, 73]},
}
PERIODS = [
    {
        "startTime": f"2025-07-15T0{hour}:00:00-07:00",
        "endTime": f"2025-07-15T0{hour + 1}:00:00-07:00",
        "temperature": degrees,
        "temperatureUnit": "F",
    }
    for hour, degrees in enumerate([71, 73])
]
PERIOD_ROWS = [PERIODS[0].keys(), *(period.values() for period in PERIODS)]
LAYOUTS = {
    "after the current one": f"{METADATA}time,temperature_2m (°F)\n2025-07-15T00:15,99\n\n{HOURLY}",
    "before the daily ones": f"{METADATA}{HOURLY}\ntime,temperature_2m_max (°F)\n2025-07-15,99\n",
    "Unix times": f"{METADATA}time,temperature_2m (°F)\n1752562800,71\n1752566400,73\n",
    "Open-Meteo's JSON": json.dumps(OPEN_METEO),
    "the Weather Service's JSON": json.dumps({"properties": {"periods": PERIODS}}),
    "that, as a table": "\n".join(",".join(str(cell) for cell in row) for row in PERIOD_ROWS),
    "date and time apart": "Date,Time,Temp F\n7/15/2025,12:00 AM,71\n7/15/2025,01:00,73\n",
    "a tag": "Timestamp,U1:MW.PV,U1:AMB_T.PV\n15-Jul-25 00:00:00,9,71\n15-Jul-25 01:00:00,9,73\n",
    "a bad reading on another day": f"{HOURLY}2025-07-16T01:00,I/O Timeout\n",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_the_same_hours(write, text):
    assert by_hour(forecast_from_file(write("f.txt", text)), zone="Pacific") == {1: 71, 2: 73}


def test_a_bad_reading_matters_on_its_own_day():
    with pytest.raises(StagecardError, match=r"cell B4 .*'7O.5' is not a number"):
        by_hour(only_forecast_in(f"{HOURLY}2025-07-15T02:00,7O.5\n"), zone="Pacific")


def test_a_value_of_the_weather_services_grid_lasts_for_its_duration():
    values = [{"validTime": "2025-07-15T07:00:00+00:00/PT3H", "value": 20}]
    text = json.dumps({"properties": {"temperature": {"uom": "wmoUnit:degC", "values": values}}})
    assert by_hour(only_forecast_in(text)) == {1: 68, 2: 68, 3: 68}


@pytest.mark.parametrize(
    ("text", "site"),
    [
        (
            "location_id,latitude,longitude,utc_offset_seconds\n0,34,-118,0\n1,38,-121,-25200\n\n"
            "location_id,time,temperature_2m (°F)\n0,2025-07-15T00:00,99\n1,2025-07-15T00:00,71\n",
            "1",
        ),
        (
            f"{METADATA}time,temperature_2m_icon,temperature_2m_gfs (°F)\n2025-07-15T00:00,99,71",
            "gfs",
        ),
        ("time,Mast,Temp F\n2025-07-15T07:00Z,north,99\n2025-07-15T07:00Z,south,71\n", "south"),
    ],
    ids=["sites", "models", "a column of any name"],
)
def test_several_series_are_never_averaged(text, site, tmp_path):
    assert len(forecasts_from_text(text)) == 2
    path = tmp_path / "forecast.csv"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(StagecardError, match=f"2 series .* --site: .*{site}"):
        forecast_from_file(path)
    assert by_hour(forecast_from_file(path, site)) == {1: 71}


def _day_at(degrees, before=""):
    return "".join(f"{before}2025-07-15 {hour:02}:00,{degrees}\n" for hour in range(24))


@pytest.mark.parametrize(
    "text",
    [
        f",Hill,Vale\nTime,Temp F,Temp F\n{_day_at('61,99')}",
        f"Hill\nTime,Temp F\n{_day_at(61)}\nVale\nTime,Temp F\n{_day_at(99)}",
        f"Site,Time,Temp F\nHill{_day_at(61, ',')}Vale{_day_at(99, ',')}",
    ],
    ids=["side by side", "stacked", "named once"],
)
def test_two_sites_are_never_taken_for_one(write, text):
    with pytest.raises(StagecardError, match="2 series"):
        forecast_from_file(write("two.csv", text))
    forecasts = [forecast_from_file(write("two.csv", text), site) for site in ("hill", "vale")]
    assert [{reading.degrees for reading in forecast.readings} for forecast in forecasts] == [
        {61},
        {99},
    ]


@pytest.mark.parametrize("word", ["Bad Input", "-9999", "-99", "999.9", "#N/A", "1e30"])
def test_an_error_word_or_a_sentinel_is_a_gap_that_is_named_on_its_own_day(word):
    forecast = only_forecast_in(f"{HOURLY}2025-07-15T02:00,{word}\n2025-07-15T03:00,77\n")
    assert by_hour(forecast, zone="Pacific") == {1: 71, 2: 73, 3: 75, 4: 77}
    forecast = replace(forecast, zone=TIME_ZONES["Pacific"])
    (note,) = forecast.warnings_for(DAY, "MESA")
    assert "That reading was left out." in note
    assert "cell B4" in note
    assert forecast.warnings_for(DAY + timedelta(days=1), "MESA") == []


@pytest.mark.parametrize(
    "text",
    [
        "Time (UTC),Temp F\n2025-07-15 20:00,71\n2025-07-15 21:00,73",
        "All times UTC\nTime,Temp F\n2025-07-15 20:00,71\n2025-07-15 21:00,73",
        "Time,Time zone,Temp F\n2025-07-15 16:00,EDT,71\n2025-07-15 21:00,UTC,73",
        "Date,HE (UTC),Temp F\n2025-07-15,21,71\n2025-07-15,22,73",
        "Date,Hour beginning,Temp F\n2025-07-15,13,71\n2025-07-15,14,73",
        "Time (PST),Temp F\n2025-07-15 12:00,71\n2025-07-15 13:00,73",
        "Interval end (PT),Temp F\n2025-07-15 14:00,71\n2025-07-15 15:00,73",
        "Time (PT; hour ending),Temp F\n2025-07-15 14:00,71\n2025-07-15 14:59,73",
        "Time (PT),Temp F\n2025-07-15 13:59:59,73\n2025-07-15 12:59:59,71",
        "UTC Time,Temp F\n2025-07-15 20:00,71\n2025-07-15 21:00,73",
        "Hour ending (PT),Temp F\n2025-07-15 14:00,71\n2025-07-15 15:00,73",
        "Date ending (PT),Temp F\n2025-07-15 14:00,71\n2025-07-15 15:00,73",
        "Intervals ending\nTime (PT),Temp F\n2025-07-15 14:00,71\n2025-07-15 15:00,73",
        "Time,Temp F\n12:59,71\n14:01,73",
        "Time (PT),Value,UOM\n2025-07-15 13:00,71,degF\n2025-07-15 14:00,73,degF",
        "Time,Temp\nUTC,°F\n2025-07-15 20:00,71\n2025-07-15 21:00,73",
    ],
)
def test_what_a_table_says_of_its_times_is_applied(write, text):
    assert by_hour(forecast_from_file(write("t.csv", text))) == {14: 71, 15: 73}


def test_pst_in_summer_is_noted_and_can_be_overruled():
    forecast = only_forecast_in("Time (PST),Temp F\n2025-07-15 12:00,71\n")
    assert "standard time" in forecast.notes[0]
    assert forecast.is_zone_in_doubt
    assert by_hour(replace(forecast, zone=TIME_ZONES["Pacific"])) == {13: 71}


@pytest.mark.parametrize(
    ("heading", "labels"),
    [("Date,Time", ["02:00", "01:00", "01:00", "00:00"]), ("Date,HE", [3, 2, 2, 1])],
)
def test_newest_first_across_autumn(heading, labels):
    rows = [f"{AUTUMN},{label},{70 + number}" for number, label in enumerate(labels)]
    forecast = only_forecast_in("\n".join([f"{heading},Temp F", *rows]))
    assert by_hour(forecast, AUTUMN, "Pacific") == {3: 70, 25: 71, 2: 72, 1: 73}


@pytest.mark.parametrize("direction", [1, -1])
def test_intervals_of_mixed_lengths_count_for_their_time(direction):
    clocks = ["12:00", "12:30", "13:00", *(f"13:{minute}" for minute in range(30, 60, 5))]
    rows = [f"2025-07-15 {clock},{60 if clock <= '13:00' else 90}" for clock in clocks]
    forecast = only_forecast_in("\n".join(["Time,Temp F", *rows[::direction]]))
    assert by_hour(forecast, zone="Pacific") == {13: 60, 14: 75}


def test_an_end_at_midnight_closes_its_own_date():
    rows = "7/15/25,22:00,70\n7/15/25,23:00,71\n7/15/25,00:00,73"
    forecast = only_forecast_in(f"Date,End time,Temp F\n{rows}")
    assert by_hour(forecast, zone="Pacific") == {22: 70, 23: 71, 24: 73}


def test_times_with_no_zone_may_turn_out_to_be_standard_time_in_spring():
    rows = "".join(f"2025-03-09 0{hour}:00,{70 + hour}\n" for hour in (1, 2, 3))
    forecast = only_forecast_in(f"Time,Temp F\n{rows}")
    spring = date(2025, 3, 9)
    assert by_hour(forecast, spring, "PST") == {2: 71, 4: 72, 5: 73}
    assert by_hour(forecast, spring, "Pacific") == {2: 71, 4: 73}
    (note,) = replace(forecast, zone=TIME_ZONES["Pacific"]).warnings_for(spring, "MESA")
    assert "has no 02:00" in note


def test_an_hour_that_its_day_lacks_is_named():
    forecast = only_forecast_in("Date,HE,Temp F\n3/9/25,2,71\n3/9/25,3,72\n3/9/25,4,73")
    assert by_hour(forecast, date(2025, 3, 9)) == {2: 71, 4: 73}
    assert "row 3: 2025-03-09 has no HE3" in forecast.notes[0]


def test_times_of_day_with_no_date_serve_any_day():
    night_shift = only_forecast_in("Time,Temp F\n02:00,73\n00:00,71\n01:00,72")
    assert by_hour(night_shift) == {1: 71, 2: 72, 3: 73}
    autumn = only_forecast_in("Time,Temp F\n00:00,71\n01:00,72\n01:00,73\n02:00,74")
    assert by_hour(autumn, AUTUMN) == {1: 71, 2: 72, 25: 73, 3: 74}
    assert "has no HE25" in autumn.warnings_for(DAY, "MESA")[0]


def issued_at(instant):
    return only_forecast_in(
        json.dumps({"properties": {"updateTime": instant.isoformat(), "periods": PERIODS}})
    )


def test_an_old_forecast_gives_its_age():
    (note,) = issued_at(now() - timedelta(days=3)).warnings_for(today(), "MESA")
    assert "is 3 days old" in note
    (note,) = issued_at(at("02:00") - timedelta(days=5)).warnings_for(DAY, "MESA")
    assert "was 5 days old when 2025-07-15 began" in note


def test_a_fresh_forecast_is_not_old_however_far_ahead_or_long_ago_its_day():
    assert issued_at(now()).warnings_for(today() + timedelta(days=6), "MESA") == []
    assert issued_at(at("09:00") - timedelta(days=1)).warnings_for(DAY, "MESA") == []


def test_a_site_is_one_whatever_its_case():
    rows = "Time,Temp F,Site\n2025-07-15 00:00,70,HILL\n2025-07-15 01:00,72,Hill\n"
    assert by_hour(only_forecast_in(rows), zone="Pacific") == {1: 70, 2: 72}


@pytest.mark.parametrize("text", ["55\n58\n", "HE,Temp\n1,55\n2,58\n", "HE\tTemp\n1\t55\n2\t58\n"])
def test_a_code_fence_around_pasted_text_is_dropped(text):
    forecast = only_forecast_in(f"```csv\n{text}```\n")
    assert [reading.degrees for reading in forecast.readings] == [55, 58]


@pytest.mark.parametrize("text", ["70\n-\n72\n", "70\n71\n72\n73\n-\n75\n"])
def test_a_dash_among_bare_values_does_not_shift_the_rest(text):
    with pytest.raises(StagecardError, match="'-' is not a number"):
        only_forecast_in(text)
