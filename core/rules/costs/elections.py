"""Rules on cost elections and registered costs."""

from decimal import Decimal

from core.costs.commitment import CommitmentCost, Lowering, commitment_costs
from core.costs.day_costs import PricedDay
from core.costs.inputs import takes_adder
from core.model.fields import fields_of
from core.model.graph import is_upward, joined
from core.model.parameters import Parameters
from core.model.place import Place, at, in_table
from core.model.prices import PRICE_NAMES, DayPrices, Quote
from core.model.registered import registered_values
from core.model.resource import REGISTERED, Resource
from core.model.trade_day import FIRST_DAY
from core.model.wording import dollars, mid_sentence, rounded
from core.rules.registration.transitions import move_name
from core.rules.rule import ERROR, WARNING, Basis, Breach, Breaches, Source, rule, tariff

_ELECT_PROXY = "Enter it, or elect Proxy."
_ANY_PRICES = dict.fromkeys(PRICE_NAMES, Quote(Decimal(1), FIRST_DAY))


@rule(
    "cost.registered-eligible",
    ERROR,
    tariff("30.4.1.2(a)"),
    "Registered cost needs use-limited status, a registered value, and the data for a proxy cost. "
    "An MSG's election covers all its configurations, and transitions follow the start-up one.",
)
def eligible(resource: Resource, limits: Parameters) -> Breaches:
    if resource.is_storage:
        return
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
    yield from _lacking_for_proxy(resource, limits)


@rule(
    "cost.registered-cap",
    ERROR,
    tariff("39.6.1.6, 39.6.1.7"),
    "A registered value is at most 150% of projected proxy cost. One that is in effect may stay "
    "until a monthly review that follows its 30 days (30.4.1.2; BPM Attachment G). With no "
    "projected gas price it is judged on the day's prices, and is only a warning.",
)
def registered_cap(day: PricedDay) -> Breaches:
    projected = day.prices.quotes.get("projected_gas")
    prices = f"the projected prices of {projected.day}" if projected else "the day's prices"
    for key, cost in day.commitment.items():
        if not cost.is_registered or (value := cost.as_entered.value) is None:
            continue
        place, stated = (
            _registered_place(day, cost),
            f"{cost.label} is registered at {dollars(value)}",
        )
        if (fall := day.registered.coming.get(key)) and fall.review <= day.day:
            yield Breach(place, f"{stated}, over its cap of {dollars(fall.cap)}. {_steps(fall)}")
        elif (headroom := cost.headroom) is not None and headroom < 0 and not cost.lowering:
            over = f"{stated}, over its cap of {dollars(value + headroom)} at {prices}."
            is_standing, is_sure = (
                key in day.registered.held,
                projected or not day.resource.burns_gas,
            )
            advice = f"It may stay until a monthly review. {_steps(fall) if fall else ''}"
            message = f"{over} {advice.strip() if is_standing else 'Lower it.'}"
            yield Breach(place, message, severity=None if is_sure and not is_standing else WARNING)
        elif fallen := cost.lowering:
            yield Breach(
                place,
                f"{stated}, but CAISO lowers it to its cap of {dollars(fallen.cap)} from "
                f"{fallen.applies}. Enter that, and record it as accepted.",
                severity=WARNING if day.revision else None,
            )


def _steps(fall: Lowering) -> str:
    return (
        f"Submit a revision by {fall.revision_due}, or CAISO lowers it to {dollars(fall.cap)} "
        f"from {fall.applies}."
    )


@rule(
    "cost.adder-unused",
    WARNING,
    Source(Basis.UNCONFIRMED, "draft tariff 30.4.1.1.1, 30.4.1.1.6.2.1"),
    "An opportunity cost adder is a use-limited resource's, under the Proxy election.",
)
def adder_unused(resource: Resource, _: Parameters) -> Breaches:
    for stage in resource.levels:
        for name in ("run_opportunity_cost", "start_opportunity_cost", "energy_opportunity_cost"):
            if getattr(stage, name, None) and not takes_adder(resource, name):
                place = at(resource, stage, name)
                why = "that cost is registered" if resource.use_limited else "it is not use-limited"
                label = mid_sentence(fields_of(Resource)[name].label)
                yield Breach(place, f"The resource's {label} is not applied, as {why}.")


@rule(
    "cost.proxy-passed",
    WARNING,
    tariff("30.4.1.2(a)"),
    "Proxy cost has not passed a registered start-up or minimum load cost. Once it has, the "
    "resource may move to proxy cost for the rest of the 30 days.",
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


def passed_by_proxy(day: PricedDay) -> list[CommitmentCost]:
    return [
        cost
        for cost in day.commitment.values()
        if cost.is_registered and cost.registered.value is not None and not cost.key.target
        if cost.proxy.value is not None and rounded(cost.proxy.value) > cost.registered.value
    ]


def _lacking_for_proxy(resource: Resource, limits: Parameters) -> Breaches:
    if not (values := registered_values(resource)):
        return
    costs = commitment_costs(resource, DayPrices(FIRST_DAY, _ANY_PRICES), limits, None)
    lacking = {a.origin: a for key in values if key in costs for a in costs[key].proxy.missing}
    for origin, each in lacking.items():
        if origin:
            yield Breach(
                origin.place_in(resource, FIRST_DAY),
                f"{each.label} is missing, so there is no proxy cost to cap the registered one. "
                f"{_ELECT_PROXY}",
            )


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
