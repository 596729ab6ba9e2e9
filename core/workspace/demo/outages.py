"""This module makes up the demo's trips, planned outages and published outages."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from pydantic import TypeAdapter

from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.outage import FORCED, PLANNED, PublishedOutage, published_key
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import DAY, HOUR, to_utc_instant, trade_day_of
from core.workspace.demo.card_story import CardStory
from core.workspace.demo.fleet import Table

MINUTE = timedelta(minutes=1)
_SEGMENT = TypeAdapter(Segment)
_CARD = TypeAdapter(Card)


def pacific_time(day: date, hour: int, minute: int = 0) -> datetime:
    """Return the instant of a Pacific time from 03:00 on, which no clock change affects."""
    return to_utc_instant(datetime.combine(day, time(hour, minute)))


def forced_outage(table: Table, plant: Resource, opened: date) -> CardStory:
    """Return a trip or a derate that was reported with no end, and updated when it was over."""
    start, end = _span(table, opened)
    card = _draft(table, plant, start, None, FORCED)
    reported = start + table.get("reported_after", 14) * MINUTE
    story = CardStory(plant, replace(card, discovered=start), reported - 6 * MINUTE)
    story.call(reported - 4 * MINUTE)
    story.submit(reported, table["oms_id"])
    if "note" in table:
        story.add_note(reported + 20 * MINUTE, table["note"])
    story.end(end)
    story.submit(end + 9 * MINUTE)
    return story


def planned_outage(table: Table, plant: Resource, opened: date) -> CardStory:
    """Return an outage that was asked for weeks ahead, and then approved, denied or cancelled."""
    first, last = (opened + days * DAY for days in table["days"])
    card = _draft(table, plant, pacific_time(first, 7), pacific_time(last, 17), PLANNED)
    asked = opened + table["asked"] * DAY
    story = CardStory(plant, card, pacific_time(asked, 10, 5))
    outcome = CardState(table["outcome"])
    answered = pacific_time(asked + 3 * DAY, 14, 30)
    if outcome is CardState.CANCELLED:
        story.cancel(answered, table["note"])
    else:
        story.submit(pacific_time(asked, 10, 40), table["oms_id"])
        story.answer(answered, outcome, table.get("note", ""))
    return story


def published_outage(table: Table, opened: date) -> PublishedOutage:
    """Return an outage as if from CAISO's public report, which gives the MW that it takes."""
    start, end = _span(table, opened)
    return PublishedOutage(
        key=published_key(table["of"], table["oms_id"]),
        resource_id=table["of"],
        oms_id=table["oms_id"],
        outage_type=FORCED,
        segments=(_SEGMENT.validate_python({"start": start, "end": end, **table["limits"]}),),
        **table["details"],
    )


def _span(table: Table, opened: date) -> tuple[datetime, datetime]:
    start = pacific_time(opened + table["day"] * DAY, table["at"].hour, table["at"].minute)
    return start, start + table["hours"] * HOUR


def _draft(
    table: Table, plant: Resource, start: datetime, end: datetime | None, outage_type: str
) -> Card:
    card = {
        "key": f"demo-{table['oms_id']}",
        "resource_id": plant.id,
        "first_day": trade_day_of(start),
        "outage_type": outage_type,
        "segments": [{"start": start, "end": end, **table["limits"]}],
        **table["details"],
    }
    return _CARD.validate_python(card)
