"""The output that must be held to earn minimum load cost (Tariff 11.8.2.1.2(e), (f))."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from core.costs.amount import Amount, greater
from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.memory import by_identity
from core.model.trade_day import Hour, hours_text
from core.model.wording import mw
from core.outages.slices import Moment

SOURCE = "Tariff 11.8.2.1.2(e), (f)"


class Hold(NamedTuple):
    config: str | None
    hours: tuple[Hour, ...]
    pmin: Decimal


def tolerance_band(day: PricedDay) -> Amount:
    return _band(day.resource.pmax, day.parameters.tolerance_percent, day.parameters.tolerance_mw)


def output_to_hold(day: PricedDay, pmin: Decimal) -> Amount:
    return _less_band(pmin, tolerance_band(day))


@lru_cache(maxsize=8)
def _band(pmax: Decimal | None, percent: Decimal, least: Decimal) -> Amount:
    share = Amount(pmax, "The plant's PMax", "MW") * (percent / 100)
    return greater(least, share).named("Tolerance band", "MW", "2010 filing")


@by_identity(256)
def _less_band(pmin: Decimal, band: Amount) -> Amount:
    least = Amount(pmin, "PMin, as re-rated", "MW") - band
    return greater(0, least).named("Output to hold", "MW", SOURCE)


def holds_for(day: PricedDay, card: Card) -> list[Hold]:
    """For each level and PMin that the card's re-rates leave in force."""
    found: dict[str | None, dict[Decimal, list[Hour]]] = {config: {} for config in day.costs}
    for hour, moment in day.moments:
        for config, pmin in _raised_by(card.key, moment):
            if config in found:
                found[config].setdefault(pmin, []).append(hour)
    return [
        Hold(config, tuple(hours), pmin)
        for config, by_pmin in found.items()
        for pmin, hours in by_pmin.items()
    ]


@lru_cache(maxsize=256)
def _raised_by(key: str, moment: Moment) -> list[tuple[str | None, Decimal]]:
    return [
        (config, part.pmin)
        for config, part in moment.parts.items()
        if key in part.rerates or key in moment.plant.rerates
        if part.available and part.pmin is not None and part.pmin != moment.registered[config].pmin
    ]


def hold_text(day: PricedDay, hold: Hold) -> str:
    level = f" in {day.resource.label_of(hold.config)}" if hold.config else ""
    return f"{mw(output_to_hold(day, hold.pmin).value or 0)}{level}, {hours_text(hold.hours)}"
