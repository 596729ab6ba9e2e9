"""A card as the moments at which its limits change, which is how an outage is keyed in."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from core.model.card import DRAFT, Card
from core.model.resource import Resource
from core.model.trade_day import HOUR
from core.outages.limits import slices_between


@dataclass(frozen=True, slots=True)
class ChangePoint:
    config: str | None
    limit: str  # PMin or PMax
    at: datetime
    mw: Decimal | None


def change_points(resource: Resource, card: Card) -> list[ChangePoint]:
    """By level and limit, then in time order. Each ends with its return to the registered value."""
    edges = sorted({t for each in card.segments for t in (each.start, each.end) if t})
    if not edges:
        return []
    levels = slices_between(resource, [replace(card, state=DRAFT)], [edges[0], edges[-1] + HOUR])
    points = []
    for stage in resource.levels:
        for limit in ("PMax", "PMin"):
            held = getattr(stage, limit.lower())
            for part in levels[stage.config_id]:
                if (mw := getattr(part, limit.lower())) != held:
                    points.append(ChangePoint(stage.config_id, limit, part.start, held := mw))
    return points
