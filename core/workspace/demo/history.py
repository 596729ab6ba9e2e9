"""This module makes up a year of one demo plant's hourly output and fuel, as a file to fit."""

import csv
from datetime import datetime, time
from pathlib import Path
from uuid import uuid4

import numpy as np

from core.fitting.history import History
from core.fitting.simulated_plants import SimulatedPlant, SimulatedStage
from core.fitting.simulation import simulate
from core.model.errors import InputError
from core.model.trade_day import DAY, HOUR, today
from core.workspace.locations import data_folder

_SEED = 27
_DAYS = 365
_FACILITY_ID = 90001
_HEADINGS = (
    *("Facility Name", "Facility ID", "Unit ID", "Date", "Hour"),
    *("Operating Time", "Gross Load (MW)", "Heat Input (mmBtu)"),
)
# These are gross MW. So that a fit has something to find, 1x1 runs lower than its registered PMin,
# and 2x1 burns more than its registered heat rate.
_PLANT = SimulatedPlant(
    "Arroyo Blanco",
    (
        SimulatedStage(121, 262, 320, 5.25, 6.2),
        SimulatedStage(272, 528, 690, 5.3, 6.2, duct_mw=56, duct_rate=10.3),
    ),
    start_fuel=(820, 1390, 2240),
)


def write_demo_history() -> Path:
    """Write Arroyo Blanco's made-up year up to yesterday, in EPA's form, and return the file."""
    first_hour = datetime.combine(today() - _DAYS * DAY, time())
    history = simulate(_PLANT, _DAYS * 24, _SEED, first_hour=first_hour).history
    path = data_folder() / "demo-history.csv"
    # Another program may be reading the last one, so this takes its place only once it is whole.
    unfinished = path.with_suffix(f".{uuid4().hex}.tmp")
    try:
        _write_hours(unfinished, history)
        unfinished.replace(path)
    except OSError as error:
        unfinished.unlink(missing_ok=True)
        raise InputError(
            f"{path} cannot be written: {error.strerror}. If it is open in Excel, close it."
        ) from error
    return path


def _write_hours(path: Path, history: History) -> None:
    """Write a row for each unit and hour. A unit that is off has blanks, and a gap has no row."""
    assert history.operating_time is not None
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(_HEADINGS)
        for row, unit in enumerate(history.units):
            for hour in np.flatnonzero(~np.isnan(history.mw[row])).tolist():
                start = history.first_hour + hour * HOUR
                share = history.operating_time[row, hour]
                readings = (history.mw[row, hour], history.fuel[row, hour])
                cells = [f"{reading:g}" if share else "" for reading in readings]
                place = [history.plant_name, _FACILITY_ID, unit, start.date(), start.hour]
                writer.writerow([*place, f"{share:g}", *cells])
