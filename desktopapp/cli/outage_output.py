"""This module prints outages and their events, for the commands that show them."""

from typing import Any

from core.model.card_event import CardEvent
from core.outages.summary import OutageSummary


def outage_json(outage: OutageSummary) -> dict[str, Any]:
    return {
        "id": outage.number,
        "resource": outage.resource_id,
        "state": outage.state.lower() if outage.state else None,
        "needs_update": outage.needs_update,
        "published": outage.is_published,
        "type": outage.outage_type,
        "nature": outage.nature,
        "oms_id": outage.oms_id or None,
        "start": outage.start,
        "end": outage.end,
        "mw": outage.mw,
        "description": outage.description,
    }


def event_json(event: CardEvent) -> dict[str, Any]:
    return {
        "kind": event.kind,
        "outage": event.card_number,
        "resource": event.resource_id,
        "at": event.at,
        "recorded": event.recorded,
        "author": event.author,
        "note": event.note,
    }
