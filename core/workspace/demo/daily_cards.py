"""This module makes up the cards that an operator prepares each morning for the next day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from core.model.card import Card
from core.model.outage import AMBIENT_NATURE, FORCED
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import DAY, FIRST_DAY, hours_of
from core.outages.ambient import ambient_entries
from core.outages.hourly import with_hour_values
from core.workspace.demo.card_story import CardStory
from core.workspace.demo.fleet import Table, temperature_tables
from core.workspace.demo.outages import MINUTE, pacific_time
from core.workspace.demo.weather import random_for, temperatures_on

_COLD_HOURS = (3, 8)  # These are the clock hours between which a day's low raises PMin.
_HOT_HOURS = (10, 19)  # These are the clock hours between which a day's high lowers PMax.


def daily_card_key(resource_id: str, day: date) -> str:
    return f"demo-{resource_id}-{day}"


def past_ambient_card(plant: Resource, day: date) -> CardStory | None:
    """Return a submitted card for the day's weather, or None if that limits nothing."""
    low, high = temperatures_on(day)
    segments = (
        *_segments(plant, day, _COLD_HOURS, low, ("pmin", "reason")),
        *_segments(plant, day, _HOT_HOURS, high, ("pmax",)),
    )
    if not segments:
        return None
    prepared = pacific_time(day - DAY, 7) + random_for(plant.id, day).randint(5, 50) * MINUTE
    card = Card(
        key=daily_card_key(plant.id, day),
        resource_id=plant.id,
        first_day=day,
        nature=AMBIENT_NATURE,
        outage_type=FORCED,
        description=f"The forecast is {low} to {high} °F.",
        discovered=prepared,
        segments=segments,
    )
    story = CardStory(plant, card, prepared)
    story.submit(prepared + 8 * MINUTE)
    return story


def tomorrows_card(table: Table, plant: Resource, day: date) -> CardStory:
    """Return a draft for the day. Each of the table's runs gives one limit for successive hours."""
    key = daily_card_key(plant.id, day)
    card = Card(key=key, resource_id=plant.id, first_day=day, **table["details"])
    hours_by_ending = {hour.ending: hour for hour in hours_of(day)}
    for run in table["runs"]:
        values = {}
        for hour_ending, limit_mw in enumerate(run["mw"], start=run["from_he"]):
            entry = {run["limit"]: Decimal(limit_mw)}
            if "reason" in run:
                entry["reason"] = run["reason"]
            values[run.get("config"), hours_by_ending[hour_ending]] = entry
        card = with_hour_values(card, values)
    return CardStory(plant, card, pacific_time(day - DAY, 7, 10))


def submitted_on_its_eve(plant: Resource, card: Card) -> CardStory:
    """Return the story of a stored draft that went to CAISO on the evening before its day."""
    story = CardStory(plant, card, None)
    story.submit(pacific_time(card.first_day - DAY, 23, 59))
    return story


def _segments(
    plant: Resource, day: date, clock_hours: tuple[int, int], degrees: int, names: tuple[str, ...]
) -> Iterator[Segment]:
    """Yield one segment for each configuration, and the plant, that the temperature limits."""
    start, end = (pacific_time(day, hour) for hour in clock_hours)
    for config, values in _limits_at(plant, degrees).items():
        if values.get(names[0]) is not None:
            yield Segment(start, end, config, **{name: values[name] for name in names})


@lru_cache(maxsize=256)
def _limits_at(plant: Resource, degrees: int) -> dict[str | None, dict[str, Any]]:
    """Return what the plant's temperature tables put on a card, by configuration ID."""
    any_hour = hours_of(FIRST_DAY)[0]
    tables = temperature_tables(plant.id)
    entries = ambient_entries(plant, tables, {any_hour: Decimal(degrees)}, whole_mw=True)
    return {config: values for (config, _), values in entries.values.items()}
