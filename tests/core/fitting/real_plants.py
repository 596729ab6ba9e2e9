"""This module loads EPA's files with the csv module, apart from the product's own reader."""

import csv
import gzip
import io
import zipfile
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np

from core.fitting.history import History

HEADINGS = {
    "plant": ("Facility Name", "FACILITY_NAME"),
    "unit": ("Unit ID", "UNITID"),
    "date": ("Date", "OP_DATE"),
    "hour": ("Hour", "OP_HOUR"),
    "mw": ("Gross Load (MW)", "GLOAD (MW)"),
    "fuel": ("Heat Input (mmBtu)", "Heat Input (MMBtu)", "HEAT_INPUT (mmBtu)"),
    "time": ("OP_TIME",),
}


@cache
def load_plants(path):
    """Return the history of each plant in a file, by name. A blank reading is taken as off."""
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            data = archive.read(archive.namelist()[0])
    else:
        data = gzip.decompress(path.read_bytes())
    headings, *rows = csv.reader(io.StringIO(data.decode()), skipinitialspace=True)
    columns = {
        key: headings.index(name)
        for key, names in HEADINGS.items()
        for name in names
        if name in headings
    }
    plants = {}
    for row in rows:
        values = {key: row[column] for key, column in columns.items()}
        plants.setdefault(values["plant"], []).append(values)
    return {name: _history(name, plant_rows) for name, plant_rows in plants.items()}


def _history(name, rows):
    times = [_day(row["date"]) + timedelta(hours=int(row["hour"])) for row in rows]
    first = min(times)
    hours = [(time - first) // timedelta(hours=1) for time in times]
    units = sorted({row.get("unit", "") for row in rows})
    unit_rows = [units.index(row.get("unit", "")) for row in rows]

    def readings(key):
        table = np.full((len(units), max(hours) + 1), np.nan)
        table[unit_rows, hours] = [float(row[key] or 0) for row in rows]
        return table

    operating_time = readings("time") if "time" in rows[0] else None
    names = tuple(unit for unit in units if unit)
    return History(name, names, first, readings("mw"), readings("fuel"), operating_time)


@cache
def _day(text):
    layout = "%m/%d/%y" if "/" in text else "%Y-%m-%d" if text[4] == "-" else "%m-%d-%Y"
    return datetime.strptime(text, layout)  # noqa: DTZ007


def part_of(history, start, stop):
    """Return the history of the hours from one position until another."""
    time = history.operating_time
    return replace(
        history,
        first_hour=history.first_hour + timedelta(hours=start),
        mw=history.mw[:, start:stop],
        fuel=history.fuel[:, start:stop],
        operating_time=None if time is None else time[:, start:stop],
    )


def total_of(history):
    """Return the history with its units summed, as a plant total."""
    return replace(
        history,
        units=(),
        mw=history.mw.sum(axis=0, keepdims=True),
        fuel=history.fuel.sum(axis=0, keepdims=True),
        operating_time=None,
    )
