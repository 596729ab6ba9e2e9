"""This module says in words how one version of a card's times and limits differs from another."""

from core.model.card import Card
from core.model.resource import Resource
from core.model.trade_day import FIRST_DAY
from core.model.wording import first_few
from core.outages.briefing import in_force_text
from core.outages.change_points import change_points, change_text

_MAX_CHANGES_NAMED = 6


def times_and_limits_changed(resource: Resource, before: Card, after: Card) -> str:
    """Return a phrase such as 'gives it Plant PMax 14 from 2027-03-01 06:00 (was 20)'."""
    phrases = []
    if before.span != after.span:
        phrases.append(f"moves it to {in_force_text(after)} (was {in_force_text(before)})")
    if not phrases or _values(resource, before) != _values(resource, after):
        texts = [
            change_text(resource, point, FIRST_DAY)
            for point in change_points(resource, after.segments, before.segments)
            if point.value != point.submitted_value
        ]
        phrases.append(f"gives it {first_few(texts, _MAX_CHANGES_NAMED) or 'other rows'}")
    return ", and ".join(phrases)


def _values(resource: Resource, card: Card) -> list[object]:
    """Return the values that a card's limits take, in order, without their times."""
    return [(point.subject, point.value) for point in change_points(resource, card.segments)]
