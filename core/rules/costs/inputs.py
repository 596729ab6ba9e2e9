"""Rules on what a day's costs are worked from."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest

from core.costs import proxy
from core.costs.amount import Amount, Origin, inputs_of
from core.costs.commitment import CommitmentCost
from core.costs.day_costs import PricedDay
from core.costs.min_load import HourCost
from core.model.bids import CostKey, CostKind
from core.model.memory import by_identity
from core.model.place import Place, at
from core.model.wording import dollars, listed, mid_sentence
from core.rules.rule import OUR_READING, UNCONFIRMED, WARNING, Breach, Breaches, rule


@rule(
    "cost.missing-input",
    WARNING,
    OUR_READING,
    "Every price and parameter that a cost needs is there, and no price is over 7 days old.",
)
def missing_input(day: PricedDay) -> Breaches:
    fresh_for = day.parameters.stale_price_days
    any_is_stale = any(day.prices.age_of(name) > fresh_for for name in day.prices.quotes)
    inputs: dict[Origin, Amount] = {}
    for some in _amounts(day):
        inputs |= _by_origin(*(a for a in some if any_is_stale or a.value is None or a.caveats))
    prices = {origin: each for origin, each in inputs.items() if origin.is_price}

    if missing := [origin for origin in prices if origin.quote is None]:
        region = f" for {day.resource.fuel_region}" if day.resource.fuel_region else ""
        is_small = all(prices[origin].value is not None for origin in missing)
        effect = "costs are shown without" if is_small else "costs are missing"
        yield Breach(
            _place(day, missing[0]),
            f"There is no {_names([prices[origin] for origin in missing], 'or')}{region} on or "
            f"before {day.day}, so {effect}. Enter or import prices.",
        )
    stale: dict[int, list[Origin]] = {}
    for origin in prices:
        if origin.quote and (age := day.prices.age_of(origin.field)) > fresh_for:
            stale.setdefault(age, []).append(origin)
    for age, origins in stale.items():
        names = _names([prices[origin] for origin in origins], "and")
        verb = "is" if len(origins) == 1 else "are"
        yield Breach(
            _place(day, origins[0]),
            f"The {names} used {verb} {age} days old. Enter or import newer prices.",
        )
    for origin, each in inputs.items():
        if each.value is None and not origin.is_price:
            message = f"{each.label} is missing, and so is the cost that needs it. Enter it."
            yield Breach(_place(day, origin), message)
        elif each.source == proxy.BORROWED:
            yield Breach(_place(day, origin), f"{each.caveats[0]} Enter its own.")


@rule(
    "cost.unusual-price",
    WARNING,
    OUR_READING,
    "Gas is at most $100/MMBtu. Beyond that, a decimal point has more likely been dropped.",
)
def unusual_price(day: PricedDay) -> Breaches:
    for name in ("gas", "projected_gas") if day.resource.burns_gas else ():
        quote = day.prices.quotes.get(name)
        if quote and quote.value > day.parameters.highest_gas_price:
            yield Breach(
                _place(day, Origin(name, is_price=True, quote=quote)),
                f"The gas price of {quote.day} is {dollars(quote.value)}/MMBtu. Check its decimal "
                "point.",
            )


@rule(
    "cost.ghg-twice",
    WARNING,
    UNCONFIRMED,
    "A plant with a greenhouse gas obligation is not in a fuel region whose name ends in GHG. That "
    "region's price already includes allowances.",
)
def ghg_twice(day: PricedDay) -> Breaches:
    plant = day.resource
    if plant.burns_gas and plant.ghg_obligation and plant.fuel_region.upper().endswith("GHG"):
        yield Breach(
            at(plant, plant, "fuel_region"),
            f"The gas price of {plant.fuel_region} includes carbon, which the plant's obligation "
            f"then adds again. Its region is more likely {plant.fuel_region[:-3]}.",
        )


def _names(amounts: list[Amount], conjunction: str) -> str:
    return listed((mid_sentence(each.label) for each in amounts), conjunction)


@by_identity(64)
def _by_origin(*amounts: Amount) -> dict[Origin, Amount]:
    return {each.origin: each for each in inputs_of(amounts) if each.origin}


def _amounts(day: PricedDay) -> Iterator[Sequence[Amount]]:
    """In groups, most of which an edit leaves as they were."""
    for hours in day.costs.values():
        yield _telling_parts(*hours)
    yield _in_use(day.commitment)


@by_identity(64)
def _telling_parts(*hours: HourCost | None) -> list[Amount]:
    """The highest PMin's part rests on all the inputs that a lower one's does."""
    parts = [cost.rerate for cost in hours if cost]
    highest = nlargest(1, parts, key=lambda each: (len(each.caveats), abs(each.value or 0)))
    return [each for each in parts if each.value is None] + highest


@by_identity(8)
def _in_use(costs: Mapping[CostKey, CommitmentCost]) -> list[Amount]:
    found = []
    for key, cost in costs.items():
        # Start-up data is optional, except where a transition is priced from it.
        if key.kind is not CostKind.START_UP or cost.inputs.stage.starts:
            found.append(cost.in_use)
        if cost.is_registered and cost.registered_cap.value is not None:
            found.append(cost.registered_cap)
    return found


def _place(day: PricedDay, origin: Origin) -> Place:
    return origin.place_in(day.resource, day.day)
