"""The output that must be held to earn minimum load cost (Tariff 11.8.2.1.2(e), (f))."""

from dataclasses import dataclass
from decimal import Decimal

from core.costs.amount import Amount, greater
from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.trade_day import Hour, hours_text
from core.model.wording import mw

SOURCE = "Tariff 11.8.2.1.2(e), (f)"


@dataclass(frozen=True, slots=True)
class Hold:
    config: str | None
    hours: tuple[Hour, ...]
    pmin: Decimal


def tolerance_band(day: PricedDay) -> Amount:
    limits = day.parameters
    share = Amount(day.resource.pmax, "The plant's PMax", "MW") * (limits.tolerance_percent / 100)
    return greater(limits.tolerance_mw, share).named("Tolerance band", "MW", "2010 filing")


def output_to_hold(day: PricedDay, pmin: Decimal) -> Amount:
    least = Amount(pmin, "PMin, as re-rated", "MW") - tolerance_band(day)
    return greater(0, least).named("Output to hold", "MW", SOURCE)


def holds_for(day: PricedDay, card: Card) -> list[Hold]:
    """For each level and PMin that the card's re-rates leave in force."""
    found: dict[tuple[str | None, Decimal], dict[Hour, None]] = {}
    for config in day.costs if any(each.pmin is not None for each in card.segments) else ():
        registered = (day.resource.stage(config) or day.resource).pmin
        for own, plant in zip(day.limits[config], day.limits[None], strict=True):
            for part, whole in zip(own.slices, plant.slices, strict=True):
                is_its = card.key in part.rerates or card.key in whole.rerates
                if is_its and part.available and part.pmin is not None and part.pmin != registered:
                    found.setdefault((config, part.pmin), {})[own.hour] = None
    return [Hold(config, tuple(hours), pmin) for (config, pmin), hours in found.items()]


def hold_text(day: PricedDay, hold: Hold) -> str:
    level = f" in {day.resource.label_of(hold.config)}" if hold.config else ""
    return f"{mw(output_to_hold(day, hold.pmin).value or 0)}{level}, {hours_text(hold.hours)}"
