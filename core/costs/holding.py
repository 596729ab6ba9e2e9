"""This module computes the output to hold under a re-rate, and the meter's tolerance under it.

Only the re-rated PMin is ever advised, since it may be an emissions or a safety limit. The
tolerance band is for settlement (Tariff 11.8.2.1.2(e) and (f)).
"""

from decimal import Decimal
from typing import NamedTuple

from core.costs.amount import Amount, greater
from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.trade_day import Hour, hours_text
from core.model.wording import mw_text
from core.outages.slices import Interval

HOLD_SOURCE = "Tariff 11.8.2.1.2(e), (f)"


class Hold(NamedTuple):
    """A hold is a raised PMin that one stage must keep to in some hours."""

    config: str | None
    hours: tuple[Hour, ...]
    pmin: Decimal


def tolerance_band(day: PricedDay) -> Amount:
    """Return how far under PMin the output may fall: a share of PMax, or a minimum MW if more."""
    pmax = Amount(day.resource.pmax, "The plant's PMax", "MW")
    share = pmax * (day.parameters.tolerance_percent / 100)
    # The filings use the term without defining it. The figures are from a proposal in one of them.
    band = greater(day.parameters.tolerance_mw, share)
    return band.named("Tolerance band", "MW", "Our reading of the 2010 filing")


def lowest_output_counted(day: PricedDay, pmin: Decimal) -> Amount:
    """Return the lowest metered output that settlement counts as on: PMin less the band."""
    lowest = Amount(pmin, "PMin, as re-rated", "MW") - tolerance_band(day)
    return greater(0, lowest).named("Lowest reading counted as on", "MW", HOLD_SOURCE)


def holds_for_card(day: PricedDay, card: Card) -> list[Hold]:
    """Return a hold for each stage and net PMin that is in force where the card re-rates."""
    hours: dict[str | None, dict[Decimal, list[Hour]]] = {
        config: {} for config in day.min_load_costs
    }
    for hour, interval in day.intervals:
        for config, pmin in _raised_pmins(interval, card.key).items():
            if config in hours:
                hours[config].setdefault(pmin, []).append(hour)
    return [
        Hold(config, tuple(held_hours), pmin)
        for config, hours_by_pmin in hours.items()
        for pmin, held_hours in hours_by_pmin.items()
    ]


def _raised_pmins(interval: Interval, key: str) -> dict[str | None, Decimal]:
    """Return the net PMin of each available level that a card raises, directly or via the plant."""
    return {
        config: limits.pmin
        for config, limits in interval.slices.items()
        if (key in limits.rerates or key in interval.plant.rerates)
        and limits.available
        and limits.pmin is not None
        and limits.pmin != interval.registered[config].pmin
    }


def hold_text(day: PricedDay, hold: Hold) -> str:
    """Return a sentence on the output to hold, such as "Run 2x1 at 150 MW or more in HE13-18."."""
    config = f" {day.resource.level_label(hold.config)}" if hold.config else ""
    return f"Run{config} at {mw_text(hold.pmin)} or more in {hours_text(hold.hours)}."
