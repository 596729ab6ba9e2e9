"""This module checks a day's bids for commitment costs, and the costs that the day uses."""

from decimal import Decimal
from itertools import pairwise

from core.costs.priced_day import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.edit import Edit
from core.model.place import Place, WindowTable
from core.model.wording import dollars, number_text, rounded, uncapitalize
from core.rules.finding import remedy_edit
from core.rules.rule import ERROR, UNCONFIRMED, WARNING, Breach, Breaches, rule, tariff


@rule(
    "cost.bid-cap",
    ERROR,
    tariff("30.4.1.1.5, 30.7.9, 30.7.10.1"),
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
            problem = "fits no configuration, start or transition of this day's registration"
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
        yield Breach(_bid_place(day, key), message, _edit_to_rebid(day, key, capped_bid))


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


def _bid_place(day: PricedDay, key: CostKey) -> Place:
    """Return the cost's row in the table of daily bids, or no row if the day has no such cost."""
    row = list(day.commitment).index(key) if key in day.commitment else None
    return Place(day.resource.id, key.config, WindowTable.BIDS, row, day=day.day)


def _edit_to_rebid(day: PricedDay, key: CostKey, new_bid: Decimal | None) -> Edit:
    """Return an edit that replaces one of the day's bids, or withdraws it if `new_bid` is None."""
    assert day.bids is not None
    label = "Withdraw the bid" if new_bid is None else f"Bid {number_text(new_bid)}"
    return remedy_edit(label, day.bids, day.bids.with_bids({key: new_bid}))
