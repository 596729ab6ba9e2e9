"""This module checks heat-rate curves, and default energy bids that were entered by hand."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from core.model.edit import Edit
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.wording import dollars, mw_text, number_text, pluralize, rounded
from core.rules.registration.bid_shape import bid_shape_faults
from core.rules.registration.curve_checks import StageCurve, is_fixed_output, stage_curves
from core.rules.rule import ERROR, OUR_READING, WARNING, Breaches, draft_tariff, rule

_UNIT_FACTOR = 1000  # A heat rate of 1 MMBtu/MWh is 1,000 Btu/kWh.


@rule(
    "heat.shape",
    ERROR,
    draft_tariff("39.7.1.1.1.2"),
    "A heat-rate curve has 2 to 11 points rising from PMin to PMax, or one where they are equal. "
    "Gas units give a heat rate, others an average cost. That it holds for gas is our reading.",
)
def heat_shape(resource: Resource, parameters: Parameters) -> Breaches:
    for curve in stage_curves(resource, "heat"):
        count = len(curve.rows)
        is_fixed = is_fixed_output(curve.stage)
        min_points = 1 if is_fixed else 2
        max_points = 1 if is_fixed else parameters.max_heat_points
        if not min_points <= count <= max_points:
            if max_points == 1:
                needed = "one, as PMin equals PMax"
            else:
                needed = f"{min_points} to {max_points}"
            message = f"The heat rate curve has {pluralize(count, 'point')}. It needs {needed}."
            yield curve.breach_at(min(count, max_points), "mw", message)
        if count >= min_points:
            yield from curve.check_spans_limits(_edit_to_move_along_fuel_line)
        if max_points > 1:
            yield from curve.check_rises("mw")
        yield from _check_fuel_column_filled(curve)


@rule(
    "heat.input-rises",
    WARNING,
    OUR_READING,
    "MW × heat rate rises along the curve, and heat rates are plausible as Btu/kWh.",
)
def heat_input_rises(resource: Resource, parameters: Parameters) -> Breaches:
    for curve in stage_curves(resource, "heat"):
        complete_rows = [
            row
            for row, point in enumerate(curve.rows)
            if point.mw is not None and point.heat_rate is not None
        ]
        yield from _check_rates_plausible(curve, complete_rows, parameters)
        yield from _check_fuel_use_rises(curve, complete_rows)


@rule(
    "deb.shape",
    ERROR,
    OUR_READING,
    "An entered default energy bid covers PMin to PMax without gaps, and never falls.",
)
def default_bid_shape(resource: Resource, _: Parameters) -> Breaches:
    for curve in stage_curves(resource, "deb"):
        for fault in bid_shape_faults(curve.rows, curve.stage):
            fix = None
            if fault.remedy_label:
                values = {fault.column: fault.remedy_value}
                fix = curve.edit_to_set(fault.remedy_label, fault.row, **values)
            yield curve.breach_at(fault.row, fault.column, fault.message, fix)


def _edit_to_move_along_fuel_line(curve: StageCurve, row: int, output: Decimal) -> Edit | None:
    """Return an edit that moves a curve's end to this output, along its segment's line of fuel.

    Fuel an hour is what lies on a line; the average rate rises as output falls, so keeping the old
    rate would misprice the new end. None means that the line gives no usable rate there.
    """
    column = "heat_rate" if curve.resource.burns_gas else "average_cost"
    end = curve.rows[row]
    if len(curve.rows) == 1 or getattr(end, column) is None:
        return curve.edit_to_move_point(row, output)
    neighbour = curve.rows[1 if row == 0 else row - 1]
    if getattr(neighbour, column) is None or neighbour.mw == end.mw or output <= 0:
        return None
    end_fuel = end.mw * getattr(end, column)
    neighbour_fuel = neighbour.mw * getattr(neighbour, column)
    fuel_per_mw = (neighbour_fuel - end_fuel) / (neighbour.mw - end.mw)
    fuel = end_fuel + fuel_per_mw * (output - end.mw)
    if fuel < 0:
        return None
    if curve.resource.burns_gas:
        rate = rounded(fuel / output, 0)
        rate_text = f"{rate:,} Btu/kWh"
    else:
        rate = rounded(fuel / output, 2)
        rate_text = f"{dollars(rate)}/MWh"
    label = f"Move the point to {mw_text(output)}, along the fuel line to {rate_text}"
    return curve.edit_to_set(label, row, mw=output, **{column: rate})


def _check_rates_plausible(
    curve: StageCurve, rows: Sequence[int], parameters: Parameters
) -> Breaches:
    """Yield a breach for each of these rows whose heat rate is not plausible as Btu/kWh.

    One fix converts all those that are plausible as MMBtu/MWh.
    """
    low = parameters.lowest_heat_rate
    high = parameters.highest_heat_rate
    rates: dict[int, Decimal] = {row: curve.rows[row].heat_rate for row in rows}
    implausible = {row: rate for row, rate in rates.items() if not low <= rate <= high}
    converted = {
        row: replace(curve.rows[row], heat_rate=rate * _UNIT_FACTOR)
        for row, rate in implausible.items()
        if low <= rate * _UNIT_FACTOR <= high
    }
    for row, rate in implausible.items():
        problem = f"A heat rate of {number_text(rate)} Btu/kWh is unlikely."
        if row in converted:
            fix = curve.edit_to_replace_rows("Convert to Btu/kWh", converted)
            yield curve.breach_at(row, "heat_rate", f"{problem} It is probably MMBtu/MWh.", fix)
        else:
            message = (
                f"{problem} Most plants are between {number_text(low)} and {number_text(high)}, "
                "so check the number and its unit."
            )
            yield curve.breach_at(row, "heat_rate", message)


def _check_fuel_use_rises(curve: StageCurve, rows: Sequence[int]) -> Breaches:
    """Yield a breach for each of these rows that makes more MW than the last with no more fuel."""
    for previous_row, row in pairwise(rows):
        previous = curve.rows[previous_row]
        point = curve.rows[row]
        previous_fuel = previous.mw * previous.heat_rate / _UNIT_FACTOR
        fuel = point.mw * point.heat_rate / _UNIT_FACTOR
        if point.mw > previous.mw and fuel <= previous_fuel:
            yield curve.breach_at(
                row,
                "heat_rate",
                f"Fuel use goes from {number_text(rounded(previous_fuel))} to "
                f"{number_text(rounded(fuel))} MMBtu/h as output rises to {mw_text(point.mw)}. "
                "Check that these are average heat rates.",
            )


def _check_fuel_column_filled(curve: StageCurve) -> Breaches:
    """Yield a breach at the first row that lacks a heat rate (for gas) or an average cost."""
    resource = curve.resource
    column = "heat_rate" if resource.burns_gas else "average_cost"
    blank_rows = [row for row, point in enumerate(curve.rows) if getattr(point, column) is None]
    if not blank_rows:
        return
    row = blank_rows[0]
    if resource.burns_gas:
        output = curve.rows[row].mw
        where = "on each row" if output is None else f"at {mw_text(output)}"
        yield curve.breach_at(row, column, f"A gas unit needs a heat rate {where}. Enter it.")
    else:
        yield curve.breach_at(
            row,
            column,
            f"The fuel is {resource.fuel or 'blank'}, so each row needs an average cost. "
            "Enter it, or set the plant's fuel to Gas.",
        )
