"""This module defines the tariff limits and other numbers that rules and costs work with.

Their shipped values are in resources/parameters.toml.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Annotated

from core.model.fields import Column
from resources import load_toml


def _limit(label: str, source: str, unit: str = "") -> Column:
    """Return the annotation for a parameter. Its help text is the source of its value."""
    return Column("", label, unit, source, required=True)


@dataclass(frozen=True, slots=True)
class DatedSetting:
    """A dated setting gives a named value that holds from a date until a later one replaces it."""

    name: Annotated[str, Column("", "Setting", codes="dated")] = ""
    since: Annotated[date | None, Column("", "From", help="Blank has always held.")] = None
    value: Annotated[Decimal | None, Column("", "Value", help="Blank is no limit.")] = None


@dataclass(frozen=True, slots=True)
class FuelRegionPair:
    """A pair names two fuel regions that differ only by the utility's cap-and-trade credit."""

    plain: Annotated[
        str, Column("", "Plain region", help="For a plant whose utility buys its allowances.")
    ] = ""
    credited: Annotated[
        str, Column("", "Region with the credit", help="For a plant that buys its own allowances.")
    ] = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    """The parameters are the limits in use: the shipped ones, with any that the user changed."""

    min_configurations: Annotated[int, _limit("Fewest configurations", "Tariff 27.8.1")]
    max_configurations: Annotated[int, _limit("Most configurations", "Tariff 27.8.1")]
    fan_out_from: Annotated[
        int, _limit("Transitions are limited from this many configurations", "Unconfirmed")
    ]
    max_fan_out: Annotated[
        int, _limit("Most transitions up, or down, from a configuration", "Unconfirmed")
    ]

    max_ramp_segments: Annotated[int, _limit("Most ramp segments", "Tariff 30.7.7")]
    max_ramp_ratio: Annotated[Decimal, _limit("Greatest ramp rate ratio", "Tariff 30.7.7(h)")]
    max_heat_points: Annotated[int, _limit("Most heat rate points", "Draft tariff 39.7.1.1.1.2")]
    lowest_heat_rate: Annotated[
        Decimal, _limit("Lowest likely heat rate", "Our reading", "Btu/kWh")
    ]
    highest_heat_rate: Annotated[
        Decimal, _limit("Highest likely heat rate", "Our reading", "Btu/kWh")
    ]
    max_start_segments: Annotated[int, _limit("Most start-up segments", "Tariff 30.7.8")]
    regulation_minutes: Annotated[
        Decimal, _limit("Regulation period", "Draft tariff 8.4.1.1(c)", "min")
    ]
    min_daily_starts: Annotated[int, _limit("Fewest starts a day", "Draft tariff 4.6.4.2")]

    deb_markup_percent: Annotated[
        Decimal, _limit("Default energy bid, as a share of cost", "Draft tariff 39.7.1.1", "%")
    ]
    deb_cap_below_percent: Annotated[
        Decimal, _limit("Incremental rates capped below", "Draft tariff 39.7.1.1.1.2", "% of PMax")
    ]
    peak_first_hour: Annotated[int, _limit("First on-peak hour", "Unconfirmed", "HE")]
    peak_last_hour: Annotated[int, _limit("Last on-peak hour", "Unconfirmed", "HE")]
    peak_on_saturdays: Annotated[bool, _limit("Saturdays have on-peak hours", "Unconfirmed")]
    peak_on_sundays: Annotated[bool, _limit("Sundays have on-peak hours", "Unconfirmed")]
    peak_on_holidays: Annotated[bool, _limit("NERC holidays have on-peak hours", "Unconfirmed")]
    stale_price_days: Annotated[int, _limit("A price is stale after", "Our reading", "days")]
    lowest_gas_price: Annotated[
        Decimal, _limit("Lowest likely gas price", "Our reading", "$/MMBtu")
    ]
    highest_gas_price: Annotated[
        Decimal, _limit("Highest likely gas price", "Our reading", "$/MMBtu")
    ]
    lowest_ghg_price: Annotated[
        Decimal, _limit("Lowest likely GHG allowance price", "Our reading", "$/t")
    ]
    highest_ghg_price: Annotated[
        Decimal, _limit("Highest likely GHG allowance price", "Our reading", "$/t")
    ]
    lowest_power_price: Annotated[
        Decimal, _limit("Lowest likely electricity price", "Our reading", "$/MWh")
    ]
    highest_energy_cost: Annotated[
        Decimal, _limit("Highest likely price or cost of energy", "Our reading", "$/MWh")
    ]
    highest_gmc: Annotated[Decimal, _limit("Highest likely GMC", "Our reading", "$/MWh")]
    highest_segment_fee: Annotated[
        Decimal, _limit("Highest likely bid segment fee", "Our reading", "$")
    ]
    lowest_lmp: Annotated[Decimal, _limit("Lowest likely LMP", "Our reading", "$/MWh")]
    highest_lmp: Annotated[Decimal, _limit("Highest likely LMP", "Our reading", "$/MWh")]
    lowest_ghg_rate: Annotated[
        Decimal, _limit("Lowest likely GHG emission rate", "Our reading", "t/MMBtu")
    ]
    highest_ghg_rate: Annotated[
        Decimal, _limit("Highest likely GHG emission rate", "Our reading", "t/MMBtu")
    ]
    highest_om_adder: Annotated[Decimal, _limit("Highest likely O&M adder", "Our reading", "$/MWh")]
    highest_bid_adder: Annotated[
        Decimal, _limit("Highest likely bid adder", "Our reading", "$/MWh")
    ]
    highest_run_maintenance: Annotated[
        Decimal, _limit("Highest likely maintenance adder", "Our reading", "$/h a MW")
    ]
    highest_start_cost: Annotated[
        Decimal, _limit("Highest likely cost in a start", "Our reading", "$ a MW")
    ]
    highest_start_fuel: Annotated[
        Decimal, _limit("Highest likely start-up fuel", "Our reading", "MMBtu a MW")
    ]
    highest_start_energy: Annotated[
        Decimal, _limit("Highest likely auxiliary energy", "Our reading", "MWh a MW")
    ]
    highest_start_time: Annotated[
        Decimal, _limit("Highest likely start time", "Our reading", "min")
    ]
    bid_cap_percent: Annotated[Decimal, _limit("Daily bid cap", "Tariff 30.7.10.1", "% of proxy")]
    registered_cap_percent: Annotated[
        Decimal, _limit("Registered cost cap", "BPM Attachment G", "% of proxy")
    ]
    projected_power_factor: Annotated[
        Decimal, _limit("Projected electricity price", "BPM Attachment G", "× gas price")
    ]
    transition_start_segment: Annotated[
        int, _limit("Start-up segment that prices transitions", "Our reading; 1 is the hot start")
    ]
    fundamental_notice_days: Annotated[
        int, _limit("Notice of a fundamental change", "Tariff 27.8.1", "days")
    ]
    notice_in_business_days: Annotated[
        bool, _limit("That notice is in business days", "Our reading of the 2010 filing")
    ]
    ordinary_notice_days: Annotated[
        int, _limit("Notice of an ordinary change", "Testimony in the 2010 filing", "business days")
    ]
    safe_notice_days: Annotated[
        int, _limit("An ordinary change may take", "Testimony in the 2010 filing", "business days")
    ]
    material_factor: Annotated[
        Decimal, _limit("Fundamental change of time or ramp", "Tariff 27.8.3", "factor")
    ]
    spacing_days: Annotated[int, _limit("Between fundamental changes", "Tariff 27.8.3", "days")]
    cost_lock_days: Annotated[
        int, _limit("A registered cost stays unchanged for", "Tariff 30.4.1.2", "days")
    ]
    cost_window_days: Annotated[
        int, _limit("A registered cost takes effect within", "BPM Attachment G", "business days")
    ]
    cost_revision_day: Annotated[
        int, _limit("A cost over its cap is revised by business day", "BPM Attachment G")
    ]
    cost_lowering_day: Annotated[
        int, _limit("Otherwise CAISO lowers it from business day", "BPM Attachment G")
    ]
    card_update_days: Annotated[
        int, _limit("Cards are updated ahead of a change by", "Tariff 9.7", "business days")
    ]
    notice_minutes: Annotated[
        int, _limit("Give notice of an unforeseen outage within", "Tariff 9.3.10.3, 34.13.2", "min")
    ]
    call_hours: Annotated[int, _limit("Call for an outage within", "Tariff 9.3.10.3(a)", "h")]
    call_mw: Annotated[Decimal, _limit("if it takes at least", "Tariff 9.3.10.3(a)", "MW")]
    report_minutes: Annotated[int, _limit("Report an outage within", "Tariff 9.3.10.3.1", "min")]
    report_mw: Annotated[
        Decimal, _limit("Report a change of at least", "Tariff 9.3.10.3.1(a)", "MW")
    ]
    report_percent: Annotated[
        Decimal, _limit("and of at least", "Tariff 9.3.10.3.1(a)", "% of PMax")
    ]
    report_intermittent_mw: Annotated[
        Decimal, _limit("or, for wind and solar", "Tariff 9.3.10.3.1(b)", "MW")
    ]
    report_lasting_minutes: Annotated[int, _limit("if it lasts", "Tariff 9.3.10.3.1", "min")]
    unit_detail_mw: Annotated[
        Decimal, _limit("Name the unit in a derate over", "Tariff 9.3.3(4)", "MW")
    ]
    planned_notice_days: Annotated[int, _limit("Notice of a planned outage", "Unconfirmed", "days")]
    day_ahead_configurations: Annotated[
        int, _limit("Configurations offered day-ahead", "Tariff 30.5.2.2")
    ]
    real_time_configurations: Annotated[
        int, _limit("Configurations offered in real time", "Tariff 30.5.1(h)")
    ]
    monthly_plan_lead: Annotated[
        int,
        _limit("Monthly RA plan was due, ahead of its month", "Tariff 40, as of 2006", "months"),
    ]
    annual_plan_month: Annotated[
        int, _limit("Annual RA plan was due at the end of month", "Tariff 40, as of 2006")
    ]
    use_margin_percent: Annotated[Decimal, _limit("Margin kept on a use limit", "Unconfirmed", "%")]
    tolerance_mw: Annotated[
        Decimal, _limit("Tolerance band, at least", "Our reading of the 2010 filing", "MW")
    ]
    tolerance_percent: Annotated[
        Decimal, _limit("Tolerance band, if greater", "Our reading of the 2010 filing", "% of PMax")
    ]
    download_pause_seconds: Annotated[
        Decimal, _limit("Pause between requests to OASIS", "Unconfirmed", "s")
    ]
    download_patience_seconds: Annotated[
        Decimal, _limit("Give up on a silent service after", "Our reading", "s")
    ]
    other_natures: tuple[str, ...] = ()  # The user added these natures of work to the shipped list.
    counted_natures: tuple[str, ...] = ()  # These natures of work count against availability.
    dated: tuple[DatedSetting, ...] = ()
    fuel_region_pairs: tuple[FuelRegionPair, ...] = ()

    def dated_value(self, day: date, name: str) -> Decimal | None:
        """Return the value of the named dated setting on a day, or None if it has none."""
        # The order is reversed so that the last of two settings with one date is used.
        begun = [
            setting
            for setting in reversed(self.dated)
            if setting.name == name and (setting.since is None or setting.since <= day)
        ]
        if not begun:
            return None
        return max(begun, key=lambda setting: setting.since or date.min).value


@cache
def shipped_parameters() -> Parameters:
    """Return the parameters in resources/parameters.toml, without the user's changes."""
    values = load_toml("parameters")
    lists = {
        "counted_natures": tuple(values["counted_natures"]),
        "dated": tuple(DatedSetting(**setting) for setting in values["dated"]),
        "fuel_region_pairs": tuple(FuelRegionPair(**pair) for pair in values["fuel_region_pairs"]),
    }
    return Parameters(**{**values, **lists})
