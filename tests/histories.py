"""This module writes histories, such as simulated ones, as the files that users have."""

import csv
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from core.fitting.history import History


class _UnitHour(NamedTuple):
    plant_name: str
    plant_id: int
    unit: str
    time: datetime
    operating_time: str
    mw: str
    fuel: str


def _unit_hours(histories: tuple[History, ...]) -> Iterator[_UnitHour]:
    """Yield EPA's rows, in which a unit that is off has blanks and a gap has no row."""
    for plant_id, history in enumerate(histories, start=90001):
        shares = history.operating_time
        if shares is None:
            shares = (history.mw > 0) | (history.fuel > 0)
        for row, unit in enumerate(history.units or ("",)):
            for hour in np.flatnonzero(~np.isnan(history.mw[row])).tolist():
                share = float(shares[row, hour])
                yield _UnitHour(
                    history.plant_name,
                    plant_id,
                    unit,
                    history.first_hour + timedelta(hours=hour),
                    f"{share:g}",
                    f"{history.mw[row, hour]:g}" if share else "",
                    f"{history.fuel[row, hour]:g}" if share else "",
                )


def write_old_epa(path: Path, *histories: History) -> Path:
    """Write one or more plants under EPA's old headings."""
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(
            '"STATE","FACILITY_NAME","ORISPL_CODE","UNITID","OP_DATE","OP_HOUR","OP_TIME",'
            '"GLOAD (MW)","SLOAD (1000lb/hr)","HEAT_INPUT (mmBtu)","FAC_ID","UNIT_ID"\r\n'
        )
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        for row in _unit_hours(histories):
            place = ["CA", row.plant_name, row.plant_id, row.unit]
            time = [f"{row.time:%m-%d-%Y}", row.time.hour, row.operating_time]
            writer.writerow([*place, *time, row.mw, "", row.fuel, 1319, 4071])
    return path


def write_new_epa(path: Path, *histories: History) -> Path:
    """Write one or more plants under EPA's new headings."""
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(
            "State,Facility Name,Facility ID,Unit ID,Date,Hour,Operating Time,"
            "Gross Load (MW),Heat Input (mmBtu)\r\n"
        )
        writer = csv.writer(file)
        for row in _unit_hours(histories):
            place = ["CA", row.plant_name, row.plant_id, row.unit]
            time = [row.time.date(), row.time.hour, row.operating_time]
            writer.writerow([*place, *time, row.mw, row.fuel])
    return path


def write_historian(
    path: Path, history: History, minutes: int = 60, mmbtu_per_mcf: float | None = None
) -> Path:
    """Write a column of MW and one of fuel for each unit, repeating each hour's means.

    Fuel is in MMBtu/h, or in Mcf/h if a heat content is given.
    """
    fuel_unit = "MMBtu/h" if mmbtu_per_mcf is None else "Mcf/h"
    mw = history.mw if history.operating_time is None else history.mw * history.operating_time
    fuel = history.fuel / (mmbtu_per_mcf or 1)
    headings = ["Time"]
    for unit in history.units or ("Plant",):
        headings += [f"{unit} {'Net' if history.is_net else 'Gross'} MW"]
        headings += [f"{unit} Fuel ({fuel_unit})"]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(headings)
        for hour in np.flatnonzero(~np.isnan(mw).any(axis=0)).tolist():
            cells = [f"{value:g}" for value in np.column_stack((mw[:, hour], fuel[:, hour])).flat]
            for minute in range(0, 60, minutes):
                time = history.first_hour + timedelta(hours=hour, minutes=minute)
                writer.writerow([time.isoformat(" ", "minutes"), *cells])
    return path
