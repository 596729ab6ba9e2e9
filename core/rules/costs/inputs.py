"""This module checks the prices and registered values that a day's costs are computed from."""

from collections.abc import Mapping, Sequence

from core.costs import proxy
from core.costs.amount import Amount, Origin, walk_inputs
from core.costs.inputs import ALLOWANCES_LEFT_OUT
from core.costs.min_load import HourCost
from core.costs.priced_day import PricedDay
from core.model.bids import CostKind
from core.model.place import Place, place_of_field
from core.model.wording import list_text, uncapitalize
from core.rules.rule import OUR_READING, UNCONFIRMED, WARNING, Breach, Breaches, rule


@rule(
    "cost.missing-input",
    WARNING,
    OUR_READING,
    "Every price and parameter that a cost needs is there, and no price is over 7 days old.",
)
def missing_input(day: PricedDay) -> Breaches:
    inputs = _inputs_to_check(day)
    prices = {origin: amount for origin, amount in inputs.items() if origin.is_price}
    yield from _check_prices_present(day, prices)
    yield from _check_prices_recent(day, prices)
    for origin, amount in inputs.items():
        if amount.value is None and not origin.is_price:
            message = f"{amount.label} is missing, and so is the cost that needs it. Enter it."
            yield Breach(_input_place(day, origin), message)
        elif amount.source == proxy.BORROWED_COST_SOURCE:
            yield Breach(
                _input_place(day, origin),
                f"{amount.caveats[0]} Enter this configuration's own value.",
            )
        elif amount.source == ALLOWANCES_LEFT_OUT:
            yield Breach(_input_place(day, origin), f"{amount.caveats[0]} Enter it.")


@rule(
    "cost.ghg-twice",
    WARNING,
    UNCONFIRMED,
    "A gas plant with a greenhouse gas obligation is not in the plain fuel region of a known pair, "
    "and one with none is not in a region whose name ends in GHG. That region's price has the "
    "utility's cap-and-trade credit taken off.",
)
def ghg_twice(day: PricedDay) -> Breaches:
    plant = day.resource
    region = plant.fuel_region.upper()
    if not plant.burns_gas or not region:
        return
    place = place_of_field(plant, plant, "fuel_region")
    pairs = day.parameters.fuel_region_pairs
    credited_by_plain = {pair.plain.upper(): pair.credited.upper() for pair in pairs}
    if plant.ghg_obligation:
        if credited := credited_by_plain.get(region):
            yield Breach(
                place,
                f"The gas price of {plant.fuel_region} is believed to include the utility's "
                "allowance cost, which the plant's own obligation then adds again. A plant that "
                f"buys its own allowances is more likely in {credited}.",
            )
    elif region.endswith("GHG") or region in credited_by_plain.values():
        plain_by_credited = {credited: plain for plain, credited in credited_by_plain.items()}
        plain = plain_by_credited.get(region) or region.removesuffix("GHG")
        yield Breach(
            place,
            f"The gas price of {plant.fuel_region} is believed to have the utility's cap-and-trade "
            "credit taken off, but the plant has no GHG obligation, so its costs have no "
            f"allowances at all. Mark the obligation, or check whether its region is {plain}.",
        )


def _check_prices_present(day: PricedDay, prices: Mapping[Origin, Amount]) -> Breaches:
    """Yield one breach that names all the prices that have no quote on or before the day."""
    missing = [origin for origin in prices if origin.quote is None]
    if not missing:
        return
    names = list_text([uncapitalize(prices[origin].label) for origin in missing], "or")
    region = f" for {day.resource.fuel_region}" if day.resource.fuel_region else ""
    are_optional = all(prices[origin].value is not None for origin in missing)
    effect = "costs are shown without" if are_optional else "costs are missing"
    yield Breach(
        _input_place(day, missing[0]),
        f"There is no {names}{region} on or before {day.day}, so {effect}. Enter or import prices.",
    )


def _check_prices_recent(day: PricedDay, prices: Mapping[Origin, Amount]) -> Breaches:
    """Yield a breach for the prices that are stale, with those of the same age named together."""
    stale_by_age: dict[int, list[Origin]] = {}
    for origin in prices:
        if origin.quote:
            age = day.prices.age_in_days(origin.field)
            if age > day.parameters.stale_price_days:
                stale_by_age.setdefault(age, []).append(origin)
    for age, origins in stale_by_age.items():
        names = list_text([uncapitalize(prices[origin].label) for origin in origins], "and")
        verb = "is" if len(origins) == 1 else "are"
        message = f"The {names} used {verb} {age} days old. Enter or import newer prices."
        if day.prices.real_time_ghg and any(origin.field == "ghg" for origin in origins):
            message += " The day-ahead market takes the allowance price of the day before."
        yield Breach(_input_place(day, origins[0]), message)


def _inputs_to_check(day: PricedDay) -> dict[Origin, Amount]:
    """Return the inputs of the day's costs that may have a problem, by where each is entered.

    Unless some price is stale, only a cost that is missing or has a caveat can have one.
    """
    max_age = day.parameters.stale_price_days
    has_stale_price = any(day.prices.age_in_days(name) > max_age for name in day.prices.quotes)
    cost_groups = []
    for hour_costs in day.min_load_costs.values():
        # On-peak and off-peak hours may have different default energy bids.
        costs_by_peak: dict[str, list[HourCost | None]] = {}
        for peak, hour_cost in zip(day.peaks.values(), hour_costs, strict=True):
            costs_by_peak.setdefault(peak, []).append(hour_cost)
        cost_groups += [_rerate_costs_to_check(costs) for costs in costs_by_peak.values()]
    cost_groups.append(_commitment_costs_to_check(day))

    inputs: dict[Origin, Amount] = {}
    for costs in cost_groups:
        suspects = [cost for cost in costs if has_stale_price or cost.value is None or cost.caveats]
        for amount in walk_inputs(suspects):
            if amount.origin:
                inputs[amount.origin] = amount
    return inputs


def _rerate_costs_to_check(hour_costs: Sequence[HourCost | None]) -> list[Amount]:
    """Return those of one stage's hourly re-rate costs that are missing, and the highest one.

    The cost of the highest PMin depends on every input that the cost of a lower one does.
    """
    rerates = [cost.rerate for cost in hour_costs if cost]
    if not rerates:
        return []
    missing = [rerate for rerate in rerates if rerate.value is None]
    highest = max(rerates, key=lambda rerate: (len(rerate.caveats), abs(rerate.value or 0)))
    return [*missing, highest]


def _commitment_costs_to_check(day: PricedDay) -> list[Amount]:
    """Return the commitment costs that the day uses, and the known caps of the registered ones."""
    amounts = []
    for key, cost in day.commitment.items():
        # Start-up data is optional, except where a transition is priced from it.
        if key.kind is not CostKind.START_UP or cost.inputs.stage.starts:
            amounts.append(cost.in_use)
        if cost.is_registered and cost.registered_cap.value is not None:
            amounts.append(cost.registered_cap)
    return amounts


def _input_place(day: PricedDay, origin: Origin) -> Place:
    """Return the cell in which an input is entered."""
    return origin.place_in(day.resource, day.day)
