"""This module measures reading a million one-minute rows of meter data, and of temperatures."""

import random
import shutil
from datetime import UTC, datetime, timedelta

from core import Workspace
from core.model.trade_day import PACIFIC
from tests.benchmarks.measuring import report, report_ratio, run_python, side_by_side
from tests.plants import plain_unit, store_all

_ROWS = 1_000_000
# The baseline parses each time and number, and adds them up by the hour. It checks nothing.
_SUM_BY_HOUR = """
import csv, sys
from collections import defaultdict
from datetime import datetime
from decimal import Decimal
totals = defaultdict(Decimal)
with open(sys.argv[1], newline="") as file:
    rows = csv.reader(file)
    next(rows)
    for stamp, resource, mw in rows:
        clock = datetime.strptime(stamp, "%m/%d/%Y %H:%M:%S")
        if mw != "Bad Input":
            totals[resource, clock.date(), clock.hour] += Decimal(mw)
"""
_READ_TEMPERATURES = """
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from core.exchange.formats.weather.forecasts import forecast_from_file
from core.model.trade_day import PACIFIC
forecast = replace(forecast_from_file(Path(sys.argv[1])), zone=PACIFIC)
assert len(forecast.hourly_fahrenheit(date(2023, 11, 5), "SOLO")) == 25
"""


def _historian_export(path, row_count, heading="METERED_MW", low=100, high=300):
    """Write Pacific clock times, through each clock change, with values that seldom repeat."""
    chance = random.Random(1)
    first = datetime(2023, 1, 1, 8, tzinfo=UTC)
    with path.open("w") as file:
        file.write(f"Interval start,RES_ID,{heading}\n")
        for minute in range(row_count):
            clock = (first + timedelta(minutes=minute)).astimezone(PACIFIC)
            value = "Bad Input" if minute % 5000 == 7 else f"{chance.uniform(low, high):.5f}"
            file.write(f"{clock:%m/%d/%Y %H:%M:%S},SOLO,{value}\n")
    return path


def series(folder):
    with Workspace(folder / "unit.stagecard") as workspace:
        store_all(workspace, plain_unit())
    whole = _historian_export(folder / "historian.csv", _ROWS)
    quarter = _historian_export(folder / "quarter.csv", _ROWS // 4)

    def imported(path):
        store = shutil.copy(folder / "unit.stagecard", folder / "metered.stagecard")
        return run_python("-m", "desktopapp", "--store", store, "import", path, "--json")

    ours, smaller, baseline = side_by_side(
        lambda: imported(whole),
        lambda: imported(quarter),
        lambda: run_python("-c", _SUM_BY_HOUR, whole),
        runs=3,
    )
    report_ratio(f"Import {_ROWS:,} one-minute meter rows", ours, baseline, 4, 500)
    growth = ours.seconds / smaller.seconds
    measured = f"{ours.seconds:.1f} s; {growth:.1f}× a quarter of the rows"
    report("The same, in all", measured, "20 s; 4.5×", ours.seconds <= 20 and growth <= 4.5)
    _temperatures(folder)


def _temperatures(folder):
    path = _historian_export(folder / "temperatures.csv", _ROWS, "Temp F", 40, 110)
    ours, baseline = side_by_side(
        lambda: run_python("-c", _READ_TEMPERATURES, path, expect=(0,)),
        lambda: run_python("-c", _SUM_BY_HOUR, path),
        runs=3,
    )
    report_ratio(f"Read {_ROWS:,} one-minute temperatures", ours, baseline, 4, 500)
    report("The same, in all", f"{ours.seconds:.1f} s", "20 s", ours.seconds <= 20)
