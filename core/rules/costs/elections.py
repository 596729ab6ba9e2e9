"""Rules on cost elections, registered costs and daily bids."""

from decimal import Decimal

from core.costs.commitment import CommitmentCost
from core.costs.day_costs import PricedDay
from core.model.bids import CostKey
from core.model.edit import Edit
from core.model.graph import is_upward, joined
from core.model.parameters import Parameters
from core.model.place import Area, Place, at, in_table
from core.model.resource import REGISTERED, Resource
from core.model.wording import dollars, mid_sentence, plain, rounded
from core.rules.finding import remedy
from core.rules.registration.transitions import move_name
from core.rules.rule import ERROR, WARNING, Breach, Breaches, rule, tariff

_ELECT_PROXY = "Enter it, or elect Proxy."


@rule(
    "cost.registered-eligible",
    ERROR,
    tariff("30.4"),
    "Registered cost needs use-limited status and a registered value. An MSG's election covers "
    "all its configurations, and transitions follow the start-up election.",
)
def eligible(resource: Resource, _: Parameters) -> Breaches:
    for election in ("min_load_basis", "start_basis"):
        if getattr(resource, election) == REGISTERED and not resource.use_limited:
            yield Breach(
                at(resource, resource, election),
                "Only a use-limited resource may elect registered costs. Elect Proxy, or mark "
                "the resource as use-limited.",
            )
    for stage in resource.stages if resource.min_load_basis == REGISTERED else ():
        if stage.min_load_cost is None:
            message = f"Registered minimum load cost is elected, but blank. {_ELECT_PROXY}"
            yield Breach(at(resource, stage, "min_load_cost"), message)
    if resource.start_basis == REGISTERED:
        yield from _unregistered_starts(resource)


@rule(
    "cost.registered-cap",
    ERROR,
    tariff("39.6.1.6"),
    "A registered value is at most 150% of projected proxy cost. With no projected gas price it "
    "is judged on the day's prices, and is only a warning.",
)
def registered_cap(day: PricedDay) -> Breaches:
    projected = day.prices.quotes.get("projected_gas")
    prices = f"the projected prices of {projected.day}" if projected else "the day's prices"
    for cost in day.commitment.values():
        if cost.is_registered and (headroom := cost.headroom) is not None and headroom < 0:
            value = cost.registered.value or Decimal(0)
            yield Breach(
                _registered_place(day, cost),
                f"{cost.label} is registered at {dollars(value)}, over its cap of "
                f"{dollars(value + headroom)} at {prices}. Lower it.",
                severity=None if projected else WARNING,
            )


@rule(
    "cost.proxy-passed",
    WARNING,
    tariff("30.4.1.2(a)"),
    "Proxy cost has not passed a registered cost. Once it has, the resource may move to proxy "
    "cost without waiting 30 days.",
)
def proxy_passed(day: PricedDay) -> Breaches:
    for cost in passed_by_proxy(day):
        assert cost.proxy.value is not None
        assert cost.registered.value is not None
        yield Breach(
            _registered_place(day, cost),
            f"{cost.label}: proxy cost, {dollars(cost.proxy.value)}, has passed the registered "
            f"{dollars(cost.registered.value)}. You may move to proxy cost.",
        )


@rule(
    "cost.bid-cap",
    ERROR,
    tariff("30.7.9, 30.7.10"),
    "A daily bid is not negative, and at most 125% of proxy cost plus any opportunity cost. "
    "Under the registered election it equals the registered cost.",
)
def bid_cap(day: PricedDay) -> Breaches:
    rows = {key: row for row, key in enumerate(day.commitment)}
    for key, bid in day.bids.bids if day.bids else ():
        cost = day.commitment.get(key)
        place = Place(day.resource.id, key.config, Area.BIDS, rows.get(key), day=day.day)
        bid_for = f"The bid of {dollars(bid)}" + (
            f" for {mid_sentence(cost.label)}" if cost else ""
        )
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
        yield Breach(place, f"{bid_for} {problem}. It is not counted.", fix)


def passed_by_proxy(day: PricedDay) -> list[CommitmentCost]:
    return [
        cost
        for cost in day.commitment.values()
        if cost.is_registered and cost.registered.value is not None
        if cost.proxy.value is not None and rounded(cost.proxy.value) > cost.registered.value
    ]


def _unregistered_starts(resource: Resource) -> Breaches:
    elected = "Registered start-up cost is elected, but"
    for stage in resource.stages:
        blank = [row for row, each in enumerate(stage.starts) if each.cost is None]
        if blank or not (stage.starts or resource.msg):
            place = in_table(resource, stage, "starts", min(blank, default=0), "cost")
            yield Breach(place, f"{elected} a start has no cost. {_ELECT_PROXY}")
    for each, source, target in joined(resource):
        if each.cost is None and is_upward(source, target):
            row = resource.transitions.index(each)
            yield Breach(
                in_table(resource, resource, "transitions", row, "cost"),
                f"{elected} {move_name(resource, each)} has no cost. {_ELECT_PROXY}",
            )


def _registered_place(day: PricedDay, cost: CommitmentCost) -> Place:
    assert cost.registered.origin is not None
    return cost.registered.origin.place_in(day.resource, day.day)


def _rebid(day: PricedDay, label: str, values: dict[CostKey, Decimal | None]) -> Edit:
    assert day.bids is not None
    return remedy(label, day.bids, day.bids.with_bids(values))
