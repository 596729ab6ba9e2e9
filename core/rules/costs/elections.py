"""This module checks a resource's election of proxy or registered costs, and the costs elected."""

from decimal import Decimal

from core.costs.commitment import CommitmentCost, Lowering, commitment_costs
from core.costs.inputs import opportunity_cost_applies
from core.costs.priced_day import PricedDay
from core.model.fields import fields_of
from core.model.graph import is_upward, valid_transitions
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.prices import PRICE_NAMES, DayPrices, Quote
from core.model.registered import registered_values
from core.model.resource import REGISTERED, Resource
from core.model.trade_day import FIRST_DAY
from core.model.wording import dollars, rounded, uncapitalize
from core.rules.registration.transitions import transition_label
from core.rules.rule import ERROR, WARNING, Breach, Breaches, draft_tariff, rule, tariff

_ELECT_PROXY = "Enter it, or elect Proxy."
# With every price present, whatever a proxy cost still lacks is missing from the registration.
_PLACEHOLDER_QUOTES = dict.fromkeys(PRICE_NAMES, Quote(Decimal(1), FIRST_DAY))


@rule(
    "cost.registered-eligible",
    ERROR,
    tariff("30.4.1.2(a)"),
    "Registered cost needs use-limited status, a registered value, and the data for a proxy cost. "
    "An MSG's election covers all its configurations, and transitions follow the start-up one.",
)
def registered_eligible(resource: Resource, parameters: Parameters) -> Breaches:
    if resource.is_storage:
        return
    for election in ("min_load_basis", "start_basis"):
        if getattr(resource, election) == REGISTERED and not resource.use_limited:
            yield Breach(
                place_of_field(resource, resource, election),
                "Only a use-limited resource may elect registered costs. Elect Proxy, or mark "
                "the resource as use-limited.",
            )
    if resource.min_load_basis == REGISTERED:
        yield from _check_min_load_costs_entered(resource)
    if resource.start_basis == REGISTERED:
        yield from _check_start_costs_entered(resource)
    yield from _check_proxy_inputs_entered(resource, parameters)


@rule(
    "cost.registered-cap",
    ERROR,
    tariff("30.4.1.2(a); BPM Attachment G"),
    "A registered value is at most 150% of projected proxy cost. One that is in effect may stay "
    "until a monthly review that follows its 30 days. With no "
    "projected gas price it is judged on the day's prices, and is only a warning.",
)
def registered_cap(day: PricedDay) -> Breaches:
    for key, cost in day.commitment.items():
        if not cost.is_registered:
            continue
        value = cost.as_entered.value
        if value is None:
            continue
        place = _registered_cost_place(day, cost)
        opening = f"{cost.label} is registered at {dollars(value)}"
        pending = day.registered_costs.upcoming.get(key)
        if pending and pending.review_month <= day.day:
            advice = _revision_advice(pending)
            yield Breach(place, f"{opening}, over its cap of {dollars(pending.cap)}. {advice}")
        elif cost.lowering:
            yield Breach(
                place,
                f"{opening}, but CAISO lowers it to its cap of {dollars(cost.lowering.cap)} from "
                f"{cost.lowering.effective}. Enter that, and record it as accepted.",
                severity=WARNING if day.revision else None,
            )
        elif (headroom := cost.headroom) is not None and headroom < 0:
            problem = f"{opening}, over its cap of {dollars(value + headroom)}"
            yield _over_cap_breach(day, cost, problem)


@rule(
    "cost.adder-unused",
    WARNING,
    draft_tariff("30.4.1.1.1, 30.4.1.1.6.2.1"),
    "An opportunity cost adder is a use-limited resource's, under the Proxy election.",
)
def adder_unused(resource: Resource, _: Parameters) -> Breaches:
    reason = "that cost is registered" if resource.use_limited else "it is not use-limited"
    for stage in resource.levels:
        for name in ("run_opportunity_cost", "start_opportunity_cost", "energy_opportunity_cost"):
            if getattr(stage, name, None) and not opportunity_cost_applies(resource, name):
                label = uncapitalize(fields_of(Resource)[name].label)
                yield Breach(
                    place_of_field(resource, stage, name),
                    f"The resource's {label} is not applied, as {reason}.",
                )


@rule(
    "cost.proxy-passed",
    WARNING,
    tariff("30.4.1.2(a)"),
    "Proxy cost has not passed a registered start-up or minimum load cost. Once it has, the "
    "resource may move to proxy cost for the rest of the 30 days.",
)
def proxy_passed(day: PricedDay) -> Breaches:
    for cost in registered_costs_below_proxy(day):
        assert cost.proxy.value is not None
        assert cost.registered.value is not None
        yield Breach(
            _registered_cost_place(day, cost),
            f"{cost.label}: proxy cost, {dollars(cost.proxy.value)}, has passed the registered "
            f"{dollars(cost.registered.value)}. You may move to proxy cost.",
        )


def registered_costs_below_proxy(day: PricedDay) -> list[CommitmentCost]:
    """Return the registered start-up and minimum load costs that are below their proxy cost."""
    costs = []
    for cost in day.commitment.values():
        is_transition = bool(cost.key.target)
        if is_transition or not cost.is_registered:
            continue
        registered = cost.registered.value
        if registered is None or cost.proxy.value is None:
            continue
        if rounded(cost.proxy.value) > registered:
            costs.append(cost)
    return costs


def _over_cap_breach(day: PricedDay, cost: CommitmentCost, problem: str) -> Breach:
    """Return the breach for a cost that is over its cap before any monthly review has said so.

    It is only a warning if the cost is already in effect, or if a gas plant's cap had to be
    computed without a projected gas price.
    """
    place = _registered_cost_place(day, cost)
    projected_gas = day.prices.quotes.get("projected_gas")
    prices = f"the projected prices of {projected_gas.day}" if projected_gas else "the day's prices"
    message = f"{problem} at {prices}."

    is_in_effect = cost.key in day.registered_costs.in_effect
    if is_in_effect:
        message += " It may stay until a monthly review."
        if pending := day.registered_costs.upcoming.get(cost.key):
            message += f" {_revision_advice(pending)}"
        return Breach(place, message, severity=WARNING)

    is_cap_uncertain = day.resource.burns_gas and not projected_gas
    return Breach(place, f"{message} Lower it.", severity=WARNING if is_cap_uncertain else None)


def _revision_advice(lowering: Lowering) -> str:
    """Return the sentence that says how to avoid having CAISO lower a cost to its cap."""
    return (
        f"Submit a revision by {lowering.revision_due}, or CAISO lowers it to "
        f"{dollars(lowering.cap)} from {lowering.effective}."
    )


def _check_min_load_costs_entered(resource: Resource) -> Breaches:
    """Yield a breach for each stage whose registered minimum load cost is blank."""
    for stage in resource.stages:
        if stage.min_load_cost is None:
            message = f"Registered minimum load cost is elected, but blank. {_ELECT_PROXY}"
            yield Breach(place_of_field(resource, stage, "min_load_cost"), message)


def _check_start_costs_entered(resource: Resource) -> Breaches:
    """Yield a breach for each stage that lacks a start cost, and each unpriced move upward."""
    opening = "Registered start-up cost is elected, but"
    for stage in resource.stages:
        blank_rows = [row for row, start in enumerate(stage.starts) if start.cost is None]
        lacks_starts = not stage.starts and not resource.msg
        if blank_rows or lacks_starts:
            place = place_in_table(resource, stage, "starts", min(blank_rows, default=0), "cost")
            yield Breach(place, f"{opening} a start has no cost. {_ELECT_PROXY}")
    for transition, source, target in valid_transitions(resource):
        if transition.cost is None and is_upward(source, target):
            row = resource.transitions.index(transition)
            yield Breach(
                place_in_table(resource, resource, "transitions", row, "cost"),
                f"{opening} {transition_label(resource, transition)} has no cost. {_ELECT_PROXY}",
            )


def _check_proxy_inputs_entered(resource: Resource, parameters: Parameters) -> Breaches:
    """Yield a breach for each blank field that the proxy for a registered cost needs."""
    registered = registered_values(resource)
    if not registered:
        return
    costs = commitment_costs(resource, DayPrices(FIRST_DAY, _PLACEHOLDER_QUOTES), parameters, None)
    proxies = [costs[key].proxy for key in registered if key in costs]
    missing_inputs = {amount.origin: amount for proxy in proxies for amount in proxy.missing_inputs}
    for origin, amount in missing_inputs.items():
        if origin:
            yield Breach(
                origin.place_in(resource, FIRST_DAY),
                f"{amount.label} is missing, so there is no proxy cost to cap the registered one. "
                f"{_ELECT_PROXY}",
            )


def _registered_cost_place(day: PricedDay, cost: CommitmentCost) -> Place:
    """Return the cell of the registration in which this cost is entered."""
    assert cost.registered.origin is not None
    return cost.registered.origin.place_in(day.resource, day.day)
