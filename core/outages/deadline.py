"""When an unforeseen outage must be reported (Tariff 9.3.10.3.1)."""

from datetime import datetime, timedelta
from decimal import Decimal

from core.model.card import CANCELLED, PLANNED, Card
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.outages.validity import counted_curtailment

_INTERMITTENT_FUELS = ("SOLR", "WIND")


def reportable_mw(resource: Resource, limits: Parameters) -> Decimal:
    pmax = resource.pmax or Decimal(0)
    if resource.fuel in _INTERMITTENT_FUELS and pmax > limits.report_mw:
        return limits.report_intermittent_mw
    return max(limits.report_mw, pmax * limits.report_percent / 100)


def report_due(resource: Resource, card: Card, limits: Parameters) -> datetime | None:
    """None for a card that is planned, too small or too short, or has no discovery time."""
    if card.discovered is None or card.outage_type == PLANNED or card.state == CANCELLED:
        return None
    least = reportable_mw(resource, limits)
    lasting = timedelta(minutes=limits.report_lasting_minutes)
    large = (
        s
        for s in card.segments
        if not s.config and (counted_curtailment(s, resource) or 0) >= least
    )
    began = reached = None
    for segment in sorted(large, key=lambda each: each.start):
        if began is None or reached is None or segment.start > reached:
            began = reached = segment.start
        reached = max(reached, segment.end or segment.start + lasting)
        if reached - began >= lasting:
            return card.discovered + timedelta(minutes=limits.report_minutes)
    return None
