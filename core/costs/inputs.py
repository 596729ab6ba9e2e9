"""The registered values and prices that one stage's costs are worked from, as amounts."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import cast

from core.costs.amount import NOTHING, Amount, Origin, total
from core.model.fields import fields_of, tables_of
from core.model.parameters import Parameters
from core.model.prices import DayPrices, PriceRow
from core.model.resource import REGISTERED, Resource
from core.model.stage import Stage
from core.model.wording import mid_sentence
from resources import load_toml

_PRICE_LABELS = {
    "gas": "Gas price",
    "electricity": "Electricity price",
    "ghg": "GHG allowance price",
    "projected_gas": "Projected gas price",
    "projected_ghg": "Projected GHG price",
}
_SMALL_CHARGES = ("gmc", "segment_fee")  # too small to hold a cost back
_PLANT_FIELDS = attrgetter(*fields_of(Resource))
# An edit leaves most stages as they were, so functions of these inputs keep their results.
remembered = lru_cache(maxsize=1024)


@dataclass(frozen=True, eq=False)
class CostInputs:
    """Equal wherever the costs must be, whatever the resource's other stages hold."""

    resource: Resource
    stage: Stage
    prices: DayPrices
    parameters: Parameters
    projected: bool = False  # at the prices that cap a registered cost

    @cached_property
    def _bearing(self) -> tuple[int, tuple[object, ...]]:
        quotes = frozenset(self.prices.quotes.items())
        values = _PLANT_FIELDS(self.resource), self.stage, quotes, self.parameters, self.projected
        return hash(values), values

    def __hash__(self) -> int:
        return self._bearing[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CostInputs) and self._bearing == other._bearing

    def price(self, name: str) -> Amount:
        if self.projected and name == "electricity":
            power = self.price("gas") * self.parameters.projected_power_factor
            return power.named("Projected electricity price", "$/MWh", "BPM Attachment G")
        if self.projected and f"projected_{name}" in self.prices.quotes:
            name = f"projected_{name}"
        field, quote = fields_of(PriceRow)[name], self.prices.quotes.get(name)
        label, origin = _PRICE_LABELS.get(name, field.label), Origin(name, True, quote)
        if quote is None and name in _SMALL_CHARGES:
            caveat = f"Leaves out the {mid_sentence(label)}, which has no price."
            return Amount(Decimal(0), label, field.unit, "missing", origin, caveats=(caveat,))
        return Amount(quote.value if quote else None, label, field.unit, origin=origin)

    def of_plant(self, name: str) -> Amount:
        return _registered(self.resource, name)

    def of_stage(self, name: str) -> Amount:
        return _registered(self.stage, name)

    def opportunity_cost(self, name: str) -> Amount:
        if not takes_adder(self.resource, name):
            return NOTHING
        is_own = getattr(self.stage, name, None) is not None
        return or_zero(self.of_stage(name) if is_own else self.of_plant(name))

    def at_variable_cost(self) -> "CostInputs":
        """With which the default energy bid has no markup and no bid adder."""
        return replace(
            self,
            resource=replace(self.resource, bid_adder=None),
            parameters=replace(self.parameters, deb_markup_percent=Decimal(100)),
        )

    def of_row(self, table: str, row: int | None, name: str, label: str) -> Amount:
        """One cell of a curve; missing where there is no such row."""
        field = fields_of(tables_of(Stage)[table].record)[name]
        value = None if row is None else getattr(getattr(self.stage, table)[row], name)
        origin = Origin(name, config=self.stage.config_id, table=table, row=row)
        return Amount(value, label, field.unit, origin=origin)

    def percent(self, name: str) -> Amount:
        return Amount(getattr(self.parameters, name) / 100)

    @property
    def fuel_price(self) -> Amount:
        """Gas, with the allowances for burning it where the plant must hold them."""
        gas = self.price("gas")
        if self.resource.ghg_obligation is None:
            blank = replace(or_zero(self.of_plant("ghg_obligation")), unit=gas.unit)
            fuel = gas + blank.with_caveat("Leaves out greenhouse gas, as its obligation is blank.")
            return fuel.named("Fuel price", gas.unit)
        if not self.resource.ghg_obligation:
            return gas
        allowances = self.of_plant("ghg_rate") * self.price("ghg")
        return (gas + allowances).named("Fuel price with GHG", "$/MMBtu")

    @property
    def running_adders(self) -> Amount:
        adder = or_zero(self.of_plant("om_cost"))
        if self.resource.om_cost is None:
            adder = adder.with_caveat("Leaves out the O&M adder, which is blank.")
        return adder + self.price("gmc")

    @property
    def heat_column(self) -> str:
        """The heat-rate curve's column that prices this resource's fuel."""
        return "heat_rate" if self.resource.burns_gas else "average_cost"

    def heat_at(self, row: int | None, where: str) -> Amount:
        if not self.resource.fuel and not any(p.average_cost is not None for p in self.stage.heat):
            return self.of_plant("fuel")
        label = "Heat rate" if self.resource.burns_gas else "Average cost"
        return self.of_row("heat", row, self.heat_column, f"{label} at {where}")

    def fuel_cost(self, rate: Amount) -> Amount:
        """A value from the heat-rate curve, in $/MWh."""
        return rate / 1000 * self.fuel_price if self.resource.burns_gas else rate


def takes_adder(resource: Resource, name: str) -> bool:
    """Opportunity costs are for a use-limited resource under proxy costs (draft 30.4.1.1.6.2.1)."""
    elections = {
        "run_opportunity_cost": [resource.min_load_basis],
        "start_opportunity_cost": [resource.start_basis],
        "energy_opportunity_cost": [resource.min_load_basis, resource.start_basis],
    }
    return bool(resource.use_limited) and any(each != REGISTERED for each in elections[name])


def or_zero(adder: Amount) -> Amount:
    """A blank adder is nothing to add, unlike a blank price."""
    return adder if adder.value is not None else replace(adder, value=Decimal(0), source="blank")


def _registered(stage: Stage, name: str) -> Amount:
    field, value = fields_of(type(stage))[name], getattr(stage, name)
    number = value if isinstance(value, Decimal) else None
    return Amount(number, field.label, field.unit, origin=Origin(name, config=stage.config_id))


def with_adders(cost: Amount, *adders: Amount) -> Amount:
    """Leaves out those that are nothing, which would only lengthen the explanation."""
    return total([cost, *(each for each in adders if each.value)])


def suggested_om_cost(resource: Resource) -> Decimal | None:
    """The BPM's default of 2012. It is shown beside a blank field, and never used."""
    figures = load_toml("suggestions")
    by_technology = figures["om_by_technology"].get(resource.technology)
    return cast(Decimal | None, figures["om_by_fuel"].get(resource.fuel, by_technology))
