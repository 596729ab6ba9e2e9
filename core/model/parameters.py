"""The limits that rules and costs work with. Their shipped values are in resources/."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Annotated

from core.model.fields import Column
from resources import load_toml


def _limit(label: str, source: str, unit: str = "") -> Column:
    return Column("", label, unit, source, required=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    min_configurations: Annotated[int, _limit("Fewest configurations", "Tariff 27.8.1")]
    max_configurations: Annotated[int, _limit("Most configurations", "Tariff 27.8.1")]
    fan_out_from: Annotated[int, _limit("Configurations from which fan-out counts", "Unconfirmed")]
    max_fan_out: Annotated[int, _limit("Most transitions up, or down, from one", "Unconfirmed")]

    max_ramp_segments: Annotated[int, _limit("Most ramp segments", "Tariff 30.7.7")]
    max_ramp_ratio: Annotated[Decimal, _limit("Greatest ramp rate ratio", "Tariff 30.7.7(h)")]
    max_heat_points: Annotated[int, _limit("Most heat rate points", "Tariff 39.7.1.1.1")]
    lowest_heat_rate: Annotated[
        Decimal, _limit("Lowest likely heat rate", "Our reading", "Btu/kWh")
    ]
    highest_heat_rate: Annotated[
        Decimal, _limit("Highest likely heat rate", "Our reading", "Btu/kWh")
    ]
    max_start_segments: Annotated[int, _limit("Most start-up segments", "Tariff 30.7.8")]
    regulation_minutes: Annotated[Decimal, _limit("Regulation period", "Tariff 8.4.1.1(c)", "min")]
    min_daily_starts: Annotated[int, _limit("Fewest starts a day", "Draft tariff 4.6.4.2")]

    deb_markup_percent: Annotated[
        Decimal, _limit("Default energy bid, of cost", "Tariff 39.7.1.1", "%")
    ]
    deb_cap_below_percent: Annotated[
        Decimal, _limit("Incremental rates capped below", "Tariff 39.7.1.1.1", "% of PMax")
    ]
    stale_price_days: Annotated[int, _limit("A price is stale after", "Our reading", "days")]


@cache
def shipped_parameters() -> Parameters:
    return Parameters(**load_toml("parameters"))
