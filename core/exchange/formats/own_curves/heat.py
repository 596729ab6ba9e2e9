"""This module turns test points, or incremental heat rates, into average heat rates in Btu/kWh."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from core.exchange.formats.own_curves.basis import hhv_ratio, net_ratio
from core.exchange.formats.own_curves.columns import (
    AVERAGE_COST,
    FROM_MW,
    FUEL_INPUT,
    FUELS,
    HEAT_RATE,
    INCREMENTAL,
    INCREMENTAL_WORD,
    MOST_ROWS,
    NO_LOAD,
    OUTPUT,
    OUTPUTS,
    TO_MW,
)
from core.exchange.formats.own_curves.no_load import labelled_no_load
from core.exchange.formats.own_curves.rows import CurveRow, CurveRows, amount_text
from core.model.curves import HeatPoint
from core.model.fields import Field
from core.model.wording import mw_text, rounded

# No plant is near these bounds, in Btu/kWh, so a rate beyond them has the wrong unit.
_LOWEST_RATE = 1_000
_HIGHEST_RATE = 200_000
_BTU_PER_KWH = 1000  # in one MMBtu/MWh
_AGREEMENT = Decimal("0.01")
_SEGMENT_CHOICES = {
    "ending": "up to its MW: a rate holds from the row before up to its own row's MW",
    "beginning": "from its MW: a rate holds from its own row's MW up to the next row",
    "point": "at its MW: the rate changes evenly from one row to the next",
}


@dataclass(frozen=True)
class _Point:
    """A point holds what a table gives at one output. Rates are in Btu/kWh, and fuel in MMBtu/h."""

    row: CurveRow
    mw: Decimal
    fuel: Decimal | None = None
    average: Decimal | None = None
    incremental: Decimal | None = None
    cost: Decimal | None = None
    given: str = ""  # where its fuel came from, in words


def convert_heat(curve: CurveRows) -> list[tuple[str, HeatPoint]]:
    """Return each point of the curve, after what the table gave for it in words.

    Raise InputError if the rows do not make a curve, and UnansweredError if they leave it open.
    """
    if len(curve.rows) > MOST_ROWS:
        raise curve.error(
            f"It has {len(curve.rows):,} rows for {curve.stage.label}, too many for a curve. To "
            "find a curve in a plant's readings, fit them as a history."
        )
    points = _read_points(curve)
    no_load = _no_load_fuel(curve, points)
    if _are_rates_incremental(curve, no_load):
        points = [replace(point, average=None, incremental=point.average) for point in points]
    points = [_with_own_fuel(curve, point) for point in points]
    fuel_columns = [*FUELS, NO_LOAD]
    if all(point.fuel is not None for point in points if point.mw):
        if any(point.incremental for point in points) or no_load:
            curve.note("Each point has its own fuel, so no-load or incremental figures are unused.")
    else:
        points = _with_incremental_fuel(curve, points, no_load)
    # A heat rate is for each gross or net MW too, so its basis must be that of the output.
    rate_columns = [] if all(_own(curve, point) for point in points) else [HEAT_RATE, INCREMENTAL]
    net = net_ratio(curve, [*OUTPUTS, *rate_columns])
    hhv = hhv_ratio(curve, fuel_columns if rate_columns else [FUEL_INPUT])
    converted = [(point.given, _heat_point(curve, point, net, hhv)) for point in points if point.mw]
    if not converted:
        raise curve.error(f"It gives {curve.stage.label} no output above 0 MW.")
    return converted


def _own(curve: CurveRows, point: _Point) -> bool:
    """Return whether a point's fuel is in its own row, so that it rests on no heat rate."""
    return curve.number(point.row, FUEL_INPUT) is not None and not curve.has(FROM_MW)


def _read_points(curve: CurveRows) -> list[_Point]:
    """Return the rows as points in rising order. A segment gives a point at each of its ends."""
    output = next(field for field in (OUTPUT, TO_MW, FROM_MW) if curve.has(field))
    points: dict[Decimal, _Point] = {}
    for row in curve.rows:
        mw = curve.number(row, output)
        fuel = _fuel(curve, row, FUEL_INPUT)
        average, incremental = (_rate(curve, row, field) for field in (HEAT_RATE, INCREMENTAL))
        if mw is None and (fuel or average or incremental):
            raise curve.error_at(row, output, "it is blank")
        if mw is None:
            continue
        point = _Point(row, mw, fuel, average, incremental, curve.number(row, AVERAGE_COST))
        if replace(points.setdefault(mw, point), row=row) != point:
            cause = f"{curve.stage.label} has two rows at {mw_text(mw)}, which differ. Keep one"
            raise curve.error_at(row, output, cause)
    ordered = [points[mw] for mw in sorted(points)]
    if not ordered:
        raise curve.error(f"It gives {curve.stage.label} no outputs.")
    return _with_first_from(curve, ordered) if output is TO_MW else ordered


def _with_first_from(curve: CurveRows, points: list[_Point]) -> list[_Point]:
    """Return segments' upper ends after the first one's lower end. Refuse a gap or an overlap."""
    for below, point in pairwise(points):
        if curve.number(point.row, FROM_MW) not in (None, below.mw):
            cause = f"the segment before it ends at {mw_text(below.mw)}"
            raise curve.error_at(point.row, FROM_MW, cause)
    first = points[0]
    start = curve.number(first.row, FROM_MW)
    if start is None or start == first.mw:
        return points
    if start > first.mw or first.fuel is not None or first.average is not None:
        cause = "give each segment's lower end, upper end and incremental heat rate, or give points"
        raise curve.error_at(first.row, FROM_MW, cause)
    return [_Point(first.row, start), *points]


def _fuel(curve: CurveRows, row: CurveRow, column: Field) -> Decimal | None:
    fuel = curve.number(row, column)
    if fuel is not None and not curve.states_unit(row, column):
        curve.warn(f"Column {curve.heading(column)} was taken as MMBtu/h.")
    return fuel


def _rate(curve: CurveRows, row: CurveRow, column: Field) -> Decimal | None:
    """Return a heat rate in Btu/kWh, or None for a blank or 0. Its size shows an unstated unit."""
    rate = curve.number(row, column)
    if not rate:
        return None
    if not curve.states_unit(row, column):
        is_small = rate * _BTU_PER_KWH <= _HIGHEST_RATE
        rate *= _BTU_PER_KWH if is_small else 1
        unit = "MMBtu/MWh" if is_small else "Btu/kWh"
        curve.warn(f"Column {curve.heading(column)} has no unit. By its size it is in {unit}.")
    _check_rate(curve, row, column, rate)
    return rate


def _check_rate(curve: CurveRows, row: CurveRow, column: Field, rate: Decimal) -> None:
    if not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        cause = f"it comes to {amount_text(rounded(rate), 'Btu/kWh')}, which no plant has"
        raise curve.error_at(row, column, f"{cause}. Check the units in the headings")


def _no_load_fuel(curve: CurveRows, points: Sequence[_Point]) -> Decimal | None:
    """Return the fuel at 0 MW, from a column, a labelled row or a point. They must all agree."""
    fuels = {_fuel(curve, row, NO_LOAD) for row in curve.rows}
    fuels |= {labelled_no_load(curve, row) for row in curve.no_load_rows}
    fuels |= {point.fuel for point in points if not point.mw}
    given = {fuel for fuel in fuels if fuel is not None}
    if len(given - {0}) > 1:
        raise curve.error(f"It gives {curve.stage.label} more than one no-load fuel. Keep one.")
    return max(given, default=None)


def _are_rates_incremental(curve: CurveRows, no_load: Decimal | None) -> bool:
    """Ask what a column of heat rates holds, if no-load fuel or a title suggests incremental."""
    heading = curve.heading(HEAT_RATE)
    if not heading or curve.has(INCREMENTAL) or curve.has(FUEL_INPUT):
        return False
    if re.search(r"(?i)average|avg|ahr", heading):
        return False
    if no_load is None and not any(map(INCREMENTAL_WORD.search, curve.other_texts())):
        return False
    text = f"The table suggests incremental heat rates. Which kind is in column {heading}?"
    choices = {"incremental": "incremental heat rates", "average": "average heat rates"}
    return curve.ask("rates", text, choices, None) == "incremental"


def _with_own_fuel(curve: CurveRows, point: _Point) -> _Point:
    """Return a point with the fuel that its own row gives, directly or as an average heat rate."""
    at = mw_text(point.mw)
    if point.fuel is not None:
        by_rate = point.fuel if point.average is None else point.average * point.mw / _BTU_PER_KWH
        if abs(by_rate - point.fuel) > _AGREEMENT * point.fuel:
            curve.warn(
                f"Columns {curve.heading(FUEL_INPUT)} and {curve.heading(HEAT_RATE)} differ by "
                f"more than 1% for {curve.stage.label}. The first was taken."
            )
        return replace(point, given=f"{at}, {amount_text(point.fuel, 'MMBtu/h')}")
    if point.average is None:
        return point
    rate = point.average / _BTU_PER_KWH
    return replace(point, fuel=rate * point.mw, given=f"{at}, {amount_text(rate, 'MMBtu/MWh')}")


def _with_incremental_fuel(
    curve: CurveRows, points: list[_Point], no_load: Decimal | None
) -> list[_Point]:
    """Return the points with their fuel added up, from the first point's or else from no load."""
    first = points[0]
    if not any(point.incremental for point in points):
        blank = next(point for point in points if point.mw and point.fuel is None)
        column = FUEL_INPUT if curve.has(FUEL_INPUT) else HEAT_RATE
        raise curve.error_at(blank.row, column, "it has no fuel or heat rate")
    if first.fuel is None and no_load is None:
        raise curve.error(
            f"Incremental heat rates alone do not say what {curve.stage.label} burns. Add its "
            "no-load fuel, or its fuel or average heat rate at the first point, as a column."
        )
    if first.mw and first.fuel is not None and no_load:
        curve.note("The first point has its own fuel, so the no-load fuel is unused.")
    side = _segment_side(curve, points)
    last, pmax = points[-1], curve.stage.pmax
    if side == "beginning" and last.incremental and pmax is not None and pmax > last.mw:
        curve.warn(f"{curve.stage.label}'s last rate was taken to hold up to its PMax.")
        points = [*points, _Point(last.row, pmax)]
    if first.fuel is None:
        assert no_load is not None
        first = _from_no_load(curve, points, no_load, side)
    added = [first]
    for point in points[1:]:
        below = added[-1]
        assert below.fuel is not None
        if point.fuel is None:
            rate = _segment_rate(curve, below, point, side)
            point = _added_to(point, below.mw, below.fuel, rate)
        added.append(point)
    return added


def _from_no_load(
    curve: CurveRows, points: Sequence[_Point], no_load: Decimal, side: str
) -> _Point:
    """Return the first point with its fuel. The first rate that is given holds down to 0 MW."""
    first = points[0]
    if not first.mw:
        return replace(first, fuel=no_load)
    rate = next(point.incremental for point in points if point.incremental)
    if side != "ending" or first.incremental is None:
        curve.warn("It has no rate from 0 MW to the first output, so the first rate was used.")
    return _added_to(first, Decimal(0), no_load, rate)


def _added_to(point: _Point, from_mw: Decimal, from_fuel: Decimal, rate: Decimal) -> _Point:
    """Return a point with the fuel that a segment adds to the fuel at its lower end."""
    rate /= _BTU_PER_KWH
    fuel = from_fuel + (point.mw - from_mw) * rate
    given = (
        f"{amount_text(rounded(from_fuel), 'MMBtu/h')} + {mw_text(point.mw - from_mw)} × "
        f"{amount_text(rate, 'MMBtu/MWh')} = {amount_text(rounded(fuel), 'MMBtu/h')}"
    )
    return replace(point, fuel=fuel, given=given)


def _segment_side(curve: CurveRows, points: Sequence[_Point]) -> str:
    """Return which segment a row's incremental rate belongs to, as a key of `_SEGMENT_CHOICES`.

    The headings may say, or else a blank rate at either end does. Otherwise the user is asked.
    """
    first, last = points[0], points[-1]
    if not curve.has(OUTPUT):
        side = "ending" if curve.has(TO_MW) else "beginning"
    elif first.incremental is None or len({point.incremental for point in points}) == 1:
        side = "ending"
    elif last.incremental is None:
        side = "beginning"
    else:
        # From no load, rates that hold up to their MW use every row and leave nothing to assume.
        default = "ending" if first.mw and first.fuel is None else None
        text = "Every row has an incremental heat rate. Where does a row's rate hold?"
        side = curve.ask("segments", text, _SEGMENT_CHOICES, default)
    curve.note(f"For incremental heat rates, {_SEGMENT_CHOICES[side].partition(': ')[2]}.")
    return side


def _segment_rate(curve: CurveRows, below: _Point, above: _Point, side: str) -> Decimal:
    """Return the incremental rate between two points, or raise InputError if it is blank."""
    rates = []
    for point in {"ending": [above], "beginning": [below], "point": [below, above]}[side]:
        if point.incremental is None:
            raise curve.error_at(point.row, INCREMENTAL, "it is blank")
        rates.append(point.incremental)
    return sum(rates, Decimal(0)) / len(rates)


def _heat_point(curve: CurveRows, point: _Point, net: Decimal, hhv: Decimal) -> HeatPoint:
    """Return a point at its net output. With no average cost, it keeps one that is registered."""
    assert point.fuel is not None
    mw = point.mw if net == 1 else rounded(point.mw * net)
    rate = point.fuel * hhv * _BTU_PER_KWH / (point.mw * net)
    _check_rate(curve, point.row, FUEL_INPUT, rate)
    registered = next((old for old in curve.stage.heat if old.mw == mw), HeatPoint())
    cost = registered.average_cost if point.cost is None else point.cost
    return HeatPoint(mw, Decimal(f"{rounded(rate).normalize():f}"), cost)
