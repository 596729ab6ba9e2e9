"""Rules on a day's bids for commitment costs, and on the costs that it has in use."""

from decimal import Decimal
from itertools import pairwise

from core.costs.day_costs import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.edit import Edit
from core.model.place import Area, Place
from core.model.wording import dollars, mid_sentence, plain, rounded
from core.rules.finding import remedy
from core.rules.rule import ERROR, UNCONFIRMED, WARNING, Breach, Breaches, rule, tariff


@rule(
    "cost.bid-cap",
    ERROR,
    tariff("30.4.1.1.5, 30.7.9, 30.7.10.1"),
    "A daily bid is not negative, and at most 125% of proxy cost plus any opportunity cost. "
    "Under the registered election it equals the registered cost.",
)
def bid_cap(day: PricedDay) -> Breaches:
    for key, bid in day.bids.bids if day.bids else ():
        cost = day.commitment.get(key)
        purpose = f" for {mid_sentence(cost.label)}" if cost else ""
        fix = _rebid(day, "Withdraw the bid", {key: None})
        if cost is None:
            problem = "fits no configuration, start or transition of this day's registration"
        elif cost.is_registered:
            if bid == cost.registered.value:
                continue
            problem = "differs from the registered cost, which is elected"
        elif bid < 0:
            problem = "is negative"
        elif (headroom := cost.headroom) is not None and headroom < 0:
            problem = f"is {dollars(-headroom)} over its cap of {dollars(bid + headroom)}"
            fix = _rebid(day, f"Bid {plain(bid + headroom)}", {key: bid + headroom})
        else:
            continue
        message = f"The bid of {dollars(bid)}{purpose} {problem}. It is not counted."
        yield Breach(_place(day, key), message, fix)


@rule("cost.bids-rise", ERROR, tariff("30.7.9(d)"), "Start-up bids rise with down time.")
def bids_rise(day: PricedDay) -> Breaches:
    starts = (c for c in day.commitment.values() if c.key.kind is CostKind.START_UP and day.bids)
    for warmer, colder in pairwise(starts):
        is_bid = not colder.is_registered and (warmer.bid, colder.bid) != (None, None)
        if not (is_bid and colder.key.segment):
            continue
        before, after = warmer.in_use.value, colder.in_use.value
        if before is not None and after is not None and after <= before:
            yield Breach(
                _place(day, (warmer if colder.bid is None else colder).key),
                f"{colder.label} at {dollars(after)} is not above {mid_sentence(warmer.label)} at "
                f"{dollars(before)}. Bid so that each start costs more than the one before.",
            )


@rule(
    "cost.min-load-cap",
    WARNING,
    UNCONFIRMED,
    "Minimum load cost is at most $2,000 a MW of PMin, which is taken as 1 MW or more.",
)
def min_load_cap(day: PricedDay) -> Breaches:
    if (rate := day.parameters.on(day.day, "MIN_LOAD_CAP")) is None:
        return
    for key, cost in day.commitment.items():
        cap = rate * max(cost.inputs.stage.pmin or Decimal(0), Decimal(1))
        if (
            key.kind is CostKind.MIN_LOAD
            and rounded(value := cost.in_use.value or Decimal(0)) > cap
        ):
            yield Breach(
                _place(day, key),
                f"Minimum load cost is {dollars(value)}/h. CAISO is believed to allow "
                f"{dollars(cap)}/h.",
            )


def _place(day: PricedDay, key: CostKey) -> Place:
    row = next((n for n, each in enumerate(day.commitment) if each == key), None)
    return Place(day.resource.id, key.config, Area.BIDS, row, day=day.day)


def _rebid(day: PricedDay, label: str, values: dict[CostKey, Decimal | None]) -> Edit:
    assert day.bids is not None
    return remedy(label, day.bids, day.bids.with_bids(values))
