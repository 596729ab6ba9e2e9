"""This module measures reading and fitting a plant's history, in the longest forms that it has."""

import csv
import random
from datetime import timedelta

from core.fitting.simulation import simulate
from tests.benchmarks.measuring import report, run_python, side_by_side
from tests.histories import write_new_epa
from tests.simulated_plants import TWO_ON_ONE

_YEAR = 8760
_STATE_ROWS = 1_000_000
_FIT = """
import sys
from pathlib import Path
from core.exchange.formats.history.reader import read_history
from core.fitting.fit import fit_history
history = read_history([Path(sys.argv[1])], facility=sys.argv[2])
assert len(fit_history(history).stages) >= 2
"""
# The baseline splits every row into cells, and does nothing with them.
_SPLIT_ROWS = """
import csv, sys
with open(sys.argv[1], newline="") as file:
    for row in csv.reader(file):
        pass
"""
# EPA's newer files have 32 columns, which make a million rows about 300 MB.
_STATE_HEADINGS = (
    "State,Facility Name,Facility ID,Unit ID,Associated Stacks,Date,Hour,Operating Time,"
    "Gross Load (MW),Steam Load (1000 lb/hr),SO2 Mass (lbs),SO2 Mass Measure Indicator,"
    "SO2 Rate (lbs/mmBtu),SO2 Rate Measure Indicator,CO2 Mass (short tons),"
    "CO2 Mass Measure Indicator,CO2 Rate (short tons/mmBtu),CO2 Rate Measure Indicator,"
    "NOx Mass (lbs),NOx Mass Measure Indicator,NOx Rate (lbs/mmBtu),NOx Rate Measure Indicator,"
    "Heat Input (mmBtu),Heat Input Measure Indicator,Primary Fuel Type,Secondary Fuel Type,"
    "Unit Type,SO2 Controls,NOx Controls,PM Controls,Hg Controls,Program Code\n"
)
_EMISSIONS = ",".join(["1.088,Measured,0.001,Calculated"] * 3)
_EQUIPMENT = (
    "Measured,Pipeline Natural Gas,,Combined cycle,,"
    'Dry Low NOx Burners|Selective Catalytic Reduction,,,"ARP, CSNOX"'
)


def _state_file(path, plant):
    """Write the same plant under enough names and IDs to make a million rows."""
    with write_new_epa(path, plant).open(newline="") as file:
        rows = list(csv.reader(file))[1:]
    with path.open("w") as file:
        file.write(_STATE_HEADINGS)
        for number in range(1, _STATE_ROWS // len(rows) + 2):
            for *_, unit, day, hour, share, mw, fuel in rows:
                file.write(
                    f"CA,Energy Center {number},{number},{unit},,{day},{hour},{share},{mw},,"
                    f"{_EMISSIONS},{fuel},{_EQUIPMENT}\n"
                )
    return path


def _minutes_file(path, plant):
    """Write each unit's MW and fuel for every minute, with values that seldom repeat."""
    chance = random.Random(1)
    headings = [f"{unit} MW,{unit} Fuel (MMBtu/h)" for unit in plant.units]
    with path.open("w") as file:
        file.write(f"Timestamp,{','.join(headings)}\n")
        for hour in range(plant.hour_count):
            pairs = zip(plant.mw[:, hour].tolist(), plant.fuel[:, hour].tolist(), strict=True)
            means = [mean for pair in pairs for mean in pair]
            for minute in range(60):
                clock = plant.first_hour + timedelta(hours=hour, minutes=minute)
                cells = ",".join(f"{mean * chance.uniform(0.99, 1.01):.3f}" for mean in means)
                file.write(f"{clock:%m/%d/%Y %H:%M:%S},{cells}\n")
    return path


def history(folder):
    year = simulate(TWO_ON_ONE, _YEAR).history
    four_years = write_new_epa(folder / "years.csv", simulate(TWO_ON_ONE, 4 * _YEAR).history)
    _measure("Read and fit four years of a two-unit plant", four_years, 5)
    _measure("The same, for a year of one-minute data", _minutes_file(folder / "1m.csv", year), 30)
    state = _state_file(folder / "state.csv", year)
    _measure("The same, for one plant in a state's million rows", state, 30, facility="40")


def _measure(work, path, most_seconds, facility=""):
    ours, baseline = side_by_side(
        lambda: run_python("-c", _FIT, path, facility, expect=(0,)),
        lambda: run_python("-c", _SPLIT_ROWS, path),
        runs=3,
    )
    measured = (
        f"{ours.seconds:.1f} s: {ours.seconds / baseline.seconds:.1f}× the time to split its rows; "
        f"{ours.megabytes:.0f} MB"
    )
    is_met = ours.seconds <= most_seconds and ours.megabytes <= 600
    report(work, measured, f"{most_seconds} s; 600 MB", is_met)
