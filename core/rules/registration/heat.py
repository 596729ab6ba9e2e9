"""Rules on heat-rate curves and on entered default energy bids."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.wording import counted, dollars, mw, plain, rounded
from core.rules.registration.curve_checks import Curve, curves, is_fixed_output
from core.rules.rule import ERROR, OUR_READING, WARNING, Breaches, rule, tariff


@rule(
    "heat.shape",
    ERROR,
    tariff("39.7.1.1.1.2"),
    "A heat-rate curve has 2 to 11 points rising from PMin to PMax, or one where they are equal. "
    "Gas units give a heat rate, others an average cost. That it holds for gas is our reading.",
)
def shape(resource: Resource, limits: Parameters) -> Breaches:
    for curve in curves(resource, "heat"):
        count = len(curve.rows)
        fewest, most = (1, 1) if is_fixed_output(curve.stage) else (2, limits.max_heat_points)
        if not fewest <= count <= most:
            needs = "one, as PMin equals PMax" if most == 1 else f"{fewest} to {most}"
            message = f"The heat rate curve has {counted(count, 'point')}. It needs {needs}."
            yield curve.breach(min(count, most), "mw", message)
        if count >= fewest:
            yield from curve.must_span_limits("mw", "mw")
        if most > 1:
            yield from curve.must_rise("mw")
        yield from _fuel_column(curve)


@rule(
    "heat.input-rises",
    WARNING,
    OUR_READING,
    "MW × heat rate rises along the curve, and heat rates are plausible as Btu/kWh.",
)
def input_rises(resource: Resource, limits: Parameters) -> Breaches:
    low, high = limits.lowest_heat_rate, limits.highest_heat_rate
    for curve in curves(resource, "heat"):
        given = [
            (row, point.mw, point.heat_rate)
            for row, point in enumerate(curve.rows)
            if point.mw is not None and point.heat_rate is not None
        ]
        if unlikely := {row: rate for row, _, rate in given if not low <= rate <= high}:
            yield from _unlikely_rates(curve, unlikely, low, high)
        for (_, lower, lower_rate), (row, output, rate) in pairwise(given):
            if output > lower and (now := output * rate) <= (was := lower * lower_rate):
                was, now = (plain(rounded(each / 1000)) for each in (was, now))
                yield curve.breach(
                    row,
                    "heat_rate",
                    f"Fuel use goes from {was} to {now} MMBtu/h as output rises to {mw(output)}. "
                    "Check that these are average heat rates.",
                )


@rule(
    "deb.shape",
    ERROR,
    OUR_READING,
    "An entered default energy bid covers PMin to PMax without gaps, and never falls.",
)
def entered_bid(resource: Resource, _: Parameters) -> Breaches:
    for curve in curves(resource, "deb"):
        yield from _bid_coverage(curve)
        for row, before, price in curve.neighbours("price"):
            if price < before:
                yield curve.breach(
                    row,
                    "price",
                    f"The default energy bid falls from {dollars(before)} to {dollars(price)}. "
                    "Each price must be at least the one before.",
                )


def _unlikely_rates(
    curve: Curve, rates: Mapping[int, Decimal], low: Decimal, high: Decimal
) -> Breaches:
    scaled = {
        row: replace(curve.rows[row], heat_rate=rate * 1000)
        for row, rate in rates.items()
        if low <= rate * 1000 <= high
    }
    for row, rate in rates.items():
        message = f"A heat rate of {plain(rate)} Btu/kWh is unlikely."
        if row in scaled:
            fix = curve.replacing("Convert to Btu/kWh", scaled)
            yield curve.breach(row, "heat_rate", f"{message} It is probably MMBtu/MWh.", fix)
        else:
            yield curve.breach(row, "heat_rate", f"{message} Expect {plain(low)} to {plain(high)}.")


def _fuel_column(curve: Curve) -> Breaches:
    resource = curve.resource
    name = "heat_rate" if resource.burns_gas else "average_cost"
    blank = [row for row, point in enumerate(curve.rows) if getattr(point, name) is None]
    if blank and resource.burns_gas:
        output = curve.rows[blank[0]].mw
        where = "on each row" if output is None else f"at {mw(output)}"
        yield curve.breach(blank[0], name, f"A gas unit needs a heat rate {where}. Enter it.")
    elif blank:
        yield curve.breach(
            blank[0],
            name,
            f"The fuel is {resource.fuel or 'blank'}, so each row needs an average cost. "
            "Enter it, or set the plant's fuel to Gas.",
        )


def _bid_coverage(curve: Curve) -> Breaches:
    if any(None in (segment.from_mw, segment.to_mw) for segment in curve.rows):
        return
    for row, segment in enumerate(curve.rows):
        if segment.to_mw <= segment.from_mw:
            span = f"{plain(segment.from_mw)} to {mw(segment.to_mw)}"
            yield curve.breach(row, "to_mw", f"A bid segment runs from {span}. It must run upward.")
    for row, (before, segment) in enumerate(pairwise(curve.rows), start=1):
        if segment.from_mw != before.to_mw:
            yield curve.breach(
                row,
                "from_mw",
                f"A bid segment starts at {mw(segment.from_mw)}, but the one before ends at "
                f"{mw(before.to_mw)}. Make them meet.",
                curve.setting(f"Start it at {mw(before.to_mw)}", row, from_mw=before.to_mw),
            )
    stage, first, last = curve.stage, curve.rows[0], curve.rows[-1]
    if stage.pmin is not None and first.from_mw > stage.pmin:
        yield curve.breach(
            0,
            "from_mw",
            f"The default energy bid starts at {mw(first.from_mw)}. Extend it down to PMin.",
            curve.setting(f"Start it at {mw(stage.pmin)}", 0, from_mw=stage.pmin),
        )
    if stage.pmax is not None and last.to_mw < stage.pmax:
        row = len(curve.rows) - 1
        yield curve.breach(
            row,
            "to_mw",
            f"The default energy bid ends at {mw(last.to_mw)}. Extend it up to PMax.",
            curve.setting(f"End it at {mw(stage.pmax)}", row, to_mw=stage.pmax),
        )
