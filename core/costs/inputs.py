"""This module reads the registered values and prices behind one stage's costs, as amounts."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import cast

from core.costs.amount import ZERO_AMOUNT, Amount, Origin, total
from core.model.dated_bids import DatedCurve
from core.model.fields import fields_of, tables_of
from core.model.parameters import Parameters
from core.model.prices import DayPrices, PriceRow
from core.model.resource import REGISTERED, Resource
from core.model.stage import Stage
from core.model.wording import uncapitalize
from resources import load_toml

_PRICE_LABELS = {
    "gas": "Gas price",
    "electricity": "Electricity price",
    "ghg": "GHG allowance price",
    "projected_gas": "Projected gas price",
    "projected_ghg": "Projected GHG price",
}
_SMALL_CHARGES = ("gmc", "segment_fee")  # A cost is still shown when one of these has no price.
_FUELS_WITHOUT_EMISSIONS = ("WATR", "SOLR", "WIND", "NUCL", "LESR")
# This is the source of allowances that are left out, for want of the fuel that they are for.
ALLOWANCES_LEFT_OUT = "left out"
NON_GAS_SOURCE = "Tariff 30.4.1.1.2(a)"


@dataclass(frozen=True)
class CostInputs:
    """Cost inputs give one stage's registered values, and a day's prices, as labelled amounts."""

    resource: Resource
    stage: Stage
    prices: DayPrices
    parameters: Parameters
    projected: bool = False  # Use the projected prices, which cap a registered cost.
    dated_bid: DatedCurve | None = None  # This replaces the stage's own default energy bid.

    @property
    def has_entered_bid(self) -> bool:
        """Return whether the default energy bid is entered, and so is not computed."""
        return self.dated_bid is not None or bool(self.stage.deb)

    def price(self, name: str) -> Amount:
        """Return the price in the named field of `PriceRow`, or its projection if that applies."""
        if self.projected and name == "electricity":
            electricity = self.price("gas") * self.parameters.projected_power_factor
            return electricity.named("Projected electricity price", "$/MWh", "BPM Attachment G")
        if self.projected and f"projected_{name}" in self.prices.quotes:
            name = f"projected_{name}"
        field = fields_of(PriceRow)[name]
        quote = self.prices.quotes.get(name)
        label = _PRICE_LABELS.get(name, field.label)
        origin = Origin(name, is_price=True, quote=quote)
        if quote is None and name in _SMALL_CHARGES:
            caveat = f"Leaves out the {uncapitalize(label)}, which has no price."
            return Amount(Decimal(0), label, field.unit, "missing", origin, caveats=(caveat,))
        source = ""
        if name == "ghg" and quote and quote.day < self.prices.day and self.prices.real_time_ghg:
            source = "the day-ahead market takes the day before's (unconfirmed)"
        return Amount(quote.value if quote else None, label, field.unit, source, origin)

    def plant_value(self, name: str) -> Amount:
        """Return the named field of the plant's registration."""
        return _registered_value(self.resource, name)

    def stage_value(self, name: str) -> Amount:
        """Return the named field of this stage's registration."""
        return _registered_value(self.stage, name)

    def table_value(self, table: str, row: int | None, name: str, label: str) -> Amount:
        """Return one cell of one of the stage's curves. It is missing if `row` is None."""
        field = fields_of(tables_of(Stage)[table].record_type)[name]
        value = None if row is None else getattr(getattr(self.stage, table)[row], name)
        origin = Origin(name, config=self.stage.config_id, table=table, row=row)
        return Amount(value, label, field.unit, origin=origin)

    def opportunity_cost(self, name: str) -> Amount:
        """Return the stage's named opportunity cost, or else the plant's, if it applies at all."""
        if not opportunity_cost_applies(self.resource, name):
            return ZERO_AMOUNT
        if getattr(self.stage, name, None) is not None:
            return zero_if_blank(self.stage_value(name))
        return zero_if_blank(self.plant_value(name))

    def without_markup(self) -> "CostInputs":
        """Return inputs with which the default energy bid has no markup and no bid adder."""
        return replace(
            self,
            resource=replace(self.resource, bid_adder=None),
            parameters=replace(self.parameters, deb_markup_percent=Decimal(100)),
        )

    def percent_as_factor(self, name: str) -> Amount:
        """Return the named percentage among the parameters as a factor, so 125 gives 1.25."""
        return Amount(getattr(self.parameters, name) / 100)

    @cached_property
    def fuel_price(self) -> Amount:
        """Return the gas price, plus greenhouse gas allowances if the plant must hold them."""
        gas = self.price("gas")
        if self.resource.ghg_obligation is None:
            return (gas + self.blank_obligation(gas.unit)).named("Fuel price", gas.unit)
        if not self.resource.ghg_obligation:
            return gas
        return (gas + self.allowances_per_mmbtu).named("Fuel price with GHG", "$/MMBtu")

    @property
    def allowances_per_mmbtu(self) -> Amount:
        return self.plant_value("ghg_rate") * self.price("ghg")

    @property
    def may_owe_non_gas_allowances(self) -> bool:
        """Return whether a plant that burns no gas has an obligation, or emits and has not said."""
        if self.resource.burns_gas:
            return False
        if self.resource.ghg_obligation is None:
            return self.resource.fuel not in _FUELS_WITHOUT_EMISSIONS
        return self.resource.ghg_obligation

    def blank_obligation(self, unit: str) -> Amount:
        """Return the marked zero that stands for allowances while the obligation is blank."""
        blank = replace(zero_if_blank(self.plant_value("ghg_obligation")), unit=unit)
        return blank.with_caveat("Leaves out greenhouse gas, as its obligation is blank.")

    @cached_property
    def running_adders(self) -> Amount:
        """Return the O&M adder plus the grid management charge, in $/MWh."""
        adder = zero_if_blank(self.plant_value("om_cost"))
        if self.resource.om_cost is None:
            adder = adder.with_caveat("Leaves out the O&M adder, which is blank.")
        return adder + self.price("gmc")

    @property
    def heat_column(self) -> str:
        """Return the name of the heat-rate curve's column that prices this resource's fuel."""
        return "heat_rate" if self.resource.burns_gas else "average_cost"

    def heat_curve_value(self, row: int | None, output_text: str) -> Amount:
        """Return a row's heat rate or average cost, labelled as being at `output_text`.

        With no fuel type and no average costs, the result names the fuel type as what is missing.
        """
        has_average_costs = any(point.average_cost is not None for point in self.stage.heat)
        if not self.resource.fuel and not has_average_costs:
            return self.plant_value("fuel")
        label = "Heat rate" if self.resource.burns_gas else "Average cost"
        return self.table_value("heat", row, self.heat_column, f"{label} at {output_text}")

    def fuel_cost(self, rate: Amount) -> Amount:
        """Convert a heat rate in Btu/kWh to $/MWh. An average cost is already in that unit."""
        return rate / 1000 * self.fuel_price if self.resource.burns_gas else rate


def opportunity_cost_applies(resource: Resource, name: str) -> bool:
    """Return whether the named opportunity cost applies to the resource.

    It applies to a use-limited resource under proxy costs (draft tariff 30.4.1.1.6.2.1).
    """
    elections = {
        "run_opportunity_cost": [resource.min_load_basis],
        "start_opportunity_cost": [resource.start_basis],
        "energy_opportunity_cost": [resource.min_load_basis, resource.start_basis],
    }
    return bool(resource.use_limited) and any(basis != REGISTERED for basis in elections[name])


def zero_if_blank(adder: Amount) -> Amount:
    """Count a blank adder as 0. A blank price, by contrast, makes the whole cost missing."""
    return adder if adder.value is not None else replace(adder, value=Decimal(0), source="blank")


def allowances_left_out(blank_fuel: Amount, unit: str) -> Amount:
    """Return the marked zero that stands for the allowances of a fuel quantity that is blank."""
    caveat = (
        f"Leaves out greenhouse gas allowances, as the {uncapitalize(blank_fuel.label)} "
        f"({blank_fuel.unit}) is blank."
    )
    return Amount(
        Decimal(0),
        "GHG allowances",
        unit,
        ALLOWANCES_LEFT_OUT,
        blank_fuel.origin,
        caveats=(caveat,),
    )


def with_adders(cost: Amount, *adders: Amount) -> Amount:
    """Add the adders to a cost, except zero or blank ones, which would lengthen its explanation."""
    return total([cost, *(adder for adder in adders if adder.value)])


def suggested_om_cost(resource: Resource) -> Decimal | None:
    """Return the BPM's default O&M adder of 2012 for the resource's fuel or technology, if any.

    It is shown beside a blank field, and never used in a cost.
    """
    suggestions = load_toml("suggestions")
    by_technology = suggestions["om_by_technology"].get(resource.technology)
    return cast(Decimal | None, suggestions["om_by_fuel"].get(resource.fuel, by_technology))


def _registered_value(stage: Stage, name: str) -> Amount:
    """Return a field of a stage as an amount, which is missing unless the field is a Decimal."""
    field = fields_of(type(stage))[name]
    value = getattr(stage, name)
    number = value if isinstance(value, Decimal) else None
    return Amount(number, field.label, field.unit, origin=Origin(name, config=stage.config_id))
