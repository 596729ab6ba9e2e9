"""This module checks a day's commitment cost bids, default energy bids and costs in use."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from core.costs.commitment import CommitmentCost
from core.costs.priced_day import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.dated_bids import DatedBidSegment, DatedCurve
from core.model.edit import Edit
from core.model.fields import FieldKind, fields_of
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.wording import dollars, number_text, rounded, uncapitalize
from core.rules.finding import remedy_edit
from core.rules.registration.bid_shape import ShapeFault, bid_shape_faults
from core.rules.registration.values import out_of_range_values
from core.rules.rule import (
    ERROR,
    OUR_READING,
    UNCONFIRMED,
    WARNING,
    Breach,
    Breaches,
    RuleSource,
    draft_tariff,
    rule,
    tariff,
)


@rule(
    "cost.bid-cap",
    ERROR,
    tariff("30.4.1.1.5, 30.7.10.1; Draft tariff 30.7.9(c)"),
    "A daily bid is not negative, and at most 125% of proxy cost plus any opportunity cost. "
    "Under the registered election it equals the registered cost.",
)
def bid_cap(day: PricedDay) -> Breaches:
    if not day.bids:
        return
    for key, bid in day.bids.bids:
        cost = day.commitment.get(key)
        capped_bid = None
        if cost is None:
            problem = "matches no configuration, start or transition in this day's registration"
        elif cost.is_registered:
            if bid == cost.registered.value:
                continue
            problem = "differs from the registered cost, which is elected"
        elif bid < 0:
            problem = "is negative"
        elif (headroom := cost.headroom) is not None and headroom < 0:
            capped_bid = bid + headroom
            problem = f"is {dollars(-headroom)} over its cap of {dollars(capped_bid)}"
        else:
            continue
        purpose = f" for {uncapitalize(cost.label)}" if cost else ""
        message = f"The bid of {dollars(bid)}{purpose} {problem}. It is not counted."
        remedy = _edit_to_rebid(day, key, capped_bid)
        source = _bid_source(cost) if cost else OUR_READING
        yield Breach(_bid_place(day, key), message, remedy, source=source)


@rule("cost.bids-rise", ERROR, tariff("30.7.9(d)"), "Start-up bids rise with down time.")
def bids_rise(day: PricedDay) -> Breaches:
    if not day.bids:
        return
    starts = [cost for cost in day.commitment.values() if cost.key.kind is CostKind.START_UP]
    for warmer, colder in pairwise(starts):
        if not colder.key.segment:  # This is the first start of the next configuration.
            continue
        if colder.is_registered or (warmer.bid is None and colder.bid is None):
            continue
        warmer_cost = warmer.in_use.value
        colder_cost = colder.in_use.value
        if warmer_cost is not None and colder_cost is not None and colder_cost <= warmer_cost:
            bid_key = warmer.key if colder.bid is None else colder.key
            yield Breach(
                _bid_place(day, bid_key),
                f"{colder.label} at {dollars(colder_cost)} is not above "
                f"{uncapitalize(warmer.label)} at {dollars(warmer_cost)}. "
                "Bid so that each start costs more than the one before.",
            )


@rule(
    "deb.dated",
    ERROR,
    OUR_READING,
    "A default energy bid that is entered for a day is complete, is for a registered "
    "configuration, covers PMin to PMax without gaps, and never falls.",
)
def dated_bid_shape(day: PricedDay) -> Breaches:
    for curve in day.dated_curves:
        scope = curve.key.scope_text.capitalize()
        for fault in _dated_curve_faults(day.resource, curve):
            row = curve.rows[fault.row]
            field = fields_of(DatedBidSegment).get(fault.column)
            place = Place(
                day.resource.id, curve.key.config, WindowTable.ENERGY_BIDS, row, field, day.day
            )
            yield Breach(place, f"{scope}: {fault.message}", _edit_to_mend(day, row, fault))


@rule(
    "cost.min-load-cap",
    WARNING,
    UNCONFIRMED,
    "Minimum load cost is at most $2,000 a MW of PMin, which is taken as 1 MW or more.",
)
def min_load_cap(day: PricedDay) -> Breaches:
    cap_per_mw = day.parameters.dated_value(day.day, "MIN_LOAD_CAP")
    if cap_per_mw is None:
        return
    for key, cost in day.commitment.items():
        if key.kind is not CostKind.MIN_LOAD:
            continue
        pmin = cost.inputs.stage.pmin or Decimal(0)
        cap = cap_per_mw * max(pmin, Decimal(1))
        min_load_cost = cost.in_use.value or Decimal(0)
        if rounded(min_load_cost) > cap:
            yield Breach(
                _bid_place(day, key),
                f"Minimum load cost is {dollars(min_load_cost)}/h. CAISO is believed to allow "
                f"{dollars(cap)}/h.",
            )


def _dated_curve_faults(resource: Resource, curve: DatedCurve) -> Iterator[ShapeFault]:
    """Yield what is wrong with a dated curve, by the checks that an undated one gets."""
    config = curve.key.config
    stage = next((stage for stage in resource.stages if stage.config_id == config), None)
    if stage is None:
        if config:
            problem = f"This day's registration has no configuration {config}"
        else:
            problem = "A multi-stage plant's default energy bid needs a configuration"
        yield ShapeFault(0, "config", f"{problem}, so the curve is not used.")
        return
    for row, segment in enumerate(curve.segments):
        for name, field in fields_of(DatedBidSegment).items():
            if field.required and getattr(segment, name) is None:
                message = f"{field.label} is blank. Enter the {uncapitalize(field.heading)}."
                yield ShapeFault(row, name, message)
    for row, field, message in out_of_range_values(*curve.segments):
        # A battery's MW and prices may be negative.
        if field.kind is FieldKind.CODE or not resource.is_storage:
            yield ShapeFault(row, field.name, message)
    yield from bid_shape_faults(curve.segments, stage)


def _edit_to_mend(day: PricedDay, row: int, fault: ShapeFault) -> Edit | None:
    """Return the edit that mends a fault in this row of the day's curves, if there is one."""
    if not fault.remedy_label:
        return None
    assert day.bids is not None
    segments = list(day.bids.energy_bids)
    values: dict[str, Any] = {fault.column: fault.remedy_value}
    segments[row] = replace(segments[row], **values)
    return remedy_edit(fault.remedy_label, day.bids, replace(day.bids, energy_bids=tuple(segments)))


def _bid_source(cost: CommitmentCost) -> RuleSource:
    """Return the section that limits a bid for this cost."""
    if cost.is_registered and cost.key.kind is CostKind.TRANSITION:
        return OUR_READING  # No text says what becomes of a bid for a registered transition.
    if cost.is_bid_cap_from_draft and not cost.is_registered:
        return draft_tariff(cost.bid_section)
    return tariff(cost.bid_section)


def _bid_place(day: PricedDay, key: CostKey) -> Place:
    """Return the cost's row in the table of daily bids, or no row if the day has no such cost."""
    row = list(day.commitment).index(key) if key in day.commitment else None
    return Place(day.resource.id, key.config, WindowTable.BIDS, row, day=day.day)


def _edit_to_rebid(day: PricedDay, key: CostKey, new_bid: Decimal | None) -> Edit:
    """Return an edit that replaces one of the day's bids, or withdraws it if `new_bid` is None."""
    assert day.bids is not None
    label = "Withdraw the bid" if new_bid is None else f"Bid {number_text(new_bid)}"
    return remedy_edit(label, day.bids, day.bids.with_bids({key: new_bid}))
