"""This module turns one sheet's readings, at any interval, into each unit's hours."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.exchange.formats.history import unit_names
from core.exchange.formats.history.columns import HistoryColumn
from core.exchange.formats.history.headings import Role
from core.exchange.formats.history.heating_value import says_lhv
from core.exchange.formats.history.intervals import Intervals
from core.exchange.formats.history.questions import (
    HIGHEST_HEAT_CONTENT,
    LOWEST_HEAT_CONTENT,
    HeatContentNeededError,
)
from core.exchange.formats.history.rows import BLANK, SheetRows, UnitRows
from core.exchange.formats.history.scales import scale_of
from core.fitting.history import Floats
from core.model.wording import pluralize

_FULL_LOAD_PERCENTILE = 95
# These are shares of a column's value at full load.
_MOST_DRAWN_WHEN_OFF = 0.1
_SPIKE = 0.25
_MOST_FUEL_WITHOUT_OUTPUT = 0.5
_LONGEST_SPIKE_SECONDS = 600
_SAME_HEAT_CONTENT = 0.005  # Two heat contents within this share of each other agree.


@dataclass(frozen=True)
class HourlyColumn:
    """An hourly column is one unit's output, fuel or operating time, as one sheet gives it."""

    source: str
    is_epa: bool
    unit_name: str
    role: Role
    is_net: bool | None
    first_hour: int  # since 1970
    values: Floats


def hourly_columns(
    rows: SheetRows,
    unit: UnitRows,
    heat_content: float | None,
    notes: list[str],
    warnings: list[str],
) -> Iterator[HourlyColumn]:
    """Yield the hours of each measured column in a unit's rows, and add to the two lists."""
    sheet = rows.header.sheet
    intervals = Intervals(str(sheet), np.asarray(unit.times), rows.clock)
    readings = {
        column: np.asarray(values)
        for column, values in zip(rows.measured, unit.values, strict=True)
    }
    intervals.check_repeats(readings.values(), notes)
    readings = {column: values[intervals.rows] for column, values in readings.items()}
    _settle_blanks(readings, rows.header.is_epa, notes)
    for column, values in readings.items():
        meaning = column.meaning
        if meaning.role is Role.HEAT_CONTENT:
            continue
        rates = values
        if meaning.role is not Role.OPERATING_TIME:
            scale = scale_of(column, rows, intervals, notes, warnings)
            if scale is None:
                continue
            rates = values * scale.factor
            if scale.is_total:
                rates = rates / intervals.hours
            if scale.is_volume:  # MMscf times Btu/scf is MMBtu.
                rates = rates * _heat_content(
                    str(sheet), column, readings, heat_content, notes, warnings
                )
            rates = _without_strays(rates, intervals, column.heading, notes)
        name = " ".join(filter(unit_names.unit_key, (unit.unit_name, meaning.unit_name)))
        yield HourlyColumn(
            str(sheet),
            rows.header.is_epa,
            name,
            meaning.role,
            meaning.is_net,
            intervals.first_hour,
            intervals.hourly_means(rates),
        )


def full_load(values: Floats) -> float:
    """Return about the most that a column usually holds, or 0 if it is never above 0."""
    positive = values[values > 0]
    if not positive.size:
        return 0.0
    if positive.size > 2:  # The median of each three readings is never a lone spike.
        positive = np.median([positive[:-2], positive[1:-1], positive[2:]], axis=0)
    # A meter that drifts a little above zero for most of a peaker's year must not count.
    running = positive[positive >= min(np.mean(positive), np.percentile(positive, 99))]
    return float(np.percentile(running, _FULL_LOAD_PERCENTILE))


def _settle_blanks(readings: dict[HistoryColumn, Floats], is_epa: bool, notes: list[str]) -> None:
    """Replace each blank with 0 where it means that the unit was off, and otherwise with NaN."""
    by_unit: dict[str, dict[Role, Floats]] = {}
    for column, values in readings.items():
        key = unit_names.unit_key(column.meaning.unit_name)
        by_unit.setdefault(key, {})[column.meaning.role] = values
    for by_role in by_unit.values():
        mw, fuel = by_role.get(Role.OUTPUT), by_role.get(Role.FUEL)
        if mw is not None and fuel is not None:
            is_off = _blanks_that_mean_off(mw, fuel, by_role.get(Role.OPERATING_TIME), is_epa)
            if is_off.any() and not is_epa:
                notes.append("Output is never 0, so blank output and fuel were taken to mean off.")
            for values in by_role.values():
                values[is_off & (values == BLANK)] = 0
            if is_epa:  # EPA leaves the load blank between first fire and synchronizing.
                is_starting = (fuel >= 0) & (fuel <= _MOST_FUEL_WITHOUT_OUTPUT * full_load(fuel))
                mw[is_starting & (mw == BLANK)] = 0
            fuel[(mw == 0) & (fuel == BLANK)] = 0
            mw[(fuel == 0) & (mw == BLANK)] = 0
    for values in readings.values():
        values[values == BLANK] = np.nan


def _blanks_that_mean_off(
    mw: Floats, fuel: Floats, operating_time: Floats | None, is_epa: bool
) -> NDArray[np.bool_]:
    are_blank: NDArray[np.bool_] = (mw == BLANK) & (fuel == BLANK)
    if operating_time is not None:
        return are_blank & (operating_time <= 0)
    # A historian that writes zeros for a unit that is off leaves blanks only where it has no data.
    shows_off = ((mw != BLANK) & (mw <= full_load(mw) / 100)).any()
    return are_blank & (is_epa or not shows_off)


def _heat_content(
    where: str,
    fuel: HistoryColumn,
    readings: dict[HistoryColumn, Floats],
    given: float | None,
    notes: list[str],
    warnings: list[str],
) -> Floats | float:
    """Return the Btu/scf of a column of gas: as given, or else from its unit's or any column."""
    if given is not None:
        notes.append(f"Gas was converted to MMBtu at {given:,g} Btu/scf.")
    columns = [column for column in readings if column.meaning.role is Role.HEAT_CONTENT]
    columns.sort(key=lambda column: column.meaning.unit_name != fuel.meaning.unit_name)
    lower = [column for column in columns if says_lhv(column.heading)]
    for column in columns:
        if column in lower:
            continue
        values = readings[column]
        values = np.where(values < HIGHEST_HEAT_CONTENT / 1000, values * 1000, values)
        is_usable = (values >= LOWEST_HEAT_CONTENT) & (values <= HIGHEST_HEAT_CONTENT)
        if is_usable.any():
            usual = float(np.median(values[is_usable]))
            if given is not None:
                if abs(given / usual - 1) > _SAME_HEAT_CONTENT:
                    warnings.append(
                        f"The heat content that you gave, {given:,g} Btu/scf, was used in place of "
                        f"column {column.heading}, which has about {usual:,.0f}. That moves every "
                        f"heat rate by {given / usual - 1:+.1%}."
                    )
                break
            note = f"Gas was converted to MMBtu by column {column.heading}."
            if not is_usable.all():
                note += f" Where that has no usable value, its median of {usual:,.0f} was used."
            notes.append(note)
            return np.where(is_usable, values, usual)
    if given is None:
        raise HeatContentNeededError(where, fuel.heading, lower[0].heading if lower else "")
    return given


def _without_strays(rates: Floats, intervals: Intervals, heading: str, notes: list[str]) -> Floats:
    """Return the rates without the lone spikes that would spoil an hour's mean, and none negative.

    A unit that is off draws a little power, which counts as 0.
    """
    high = full_load(rates)
    is_stray = (rates < -_MOST_DRAWN_WHEN_OFF * high) & (high > 0)
    if intervals.usual_seconds <= _LONGEST_SPIKE_SECONDS:
        before, middle, after = rates[:-2], rates[1:-1], rates[2:]
        above = middle - np.maximum(before, after)
        below = np.minimum(before, after) - middle
        is_stray[1:-1] |= np.maximum(above, below) > _SPIKE * high
    if count := int(is_stray.sum()):
        notes.append(f"Left out {pluralize(count, 'stray reading')} in column {heading}.")
    return np.where(is_stray, np.nan, np.maximum(rates, 0))
