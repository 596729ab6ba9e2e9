"""This module gives a card's change points as the operator reads them while keying it in.

A unit outage states only what it takes beyond the other cards. As a PMax, that could be more than
the plant can reach with the unit out, so it is given as a curtailment, with the net beside it.
"""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from core.outages.change_points import MOMENT, PLANT_CURTAILMENT, ChangePoint
from core.outages.limits import intervals_between
from core.outages.statements import CardStatus, as_stated, review_start

NET_HEADING = "Net PMax then, all cards"


def keying_points(status: CardStatus) -> list[ChangePoint]:
    """Return the card's change points, with a unit outage's plant PMax as a curtailment."""
    return [as_stated(status.resource, status.card, point) for point in status.points]


def net_pmax_at(status: CardStatus, points: Sequence[ChangePoint]) -> dict[datetime, Decimal]:
    """Return the MW that all the outages leave, at each of these points that is a curtailment.

    A point on a day that is no longer reviewed has none, since its other cards are not at hand.
    """
    since = review_start(status.card, status.day)
    outages = [status.card, *(other for other in status.related if other.key != status.card.key)]
    net_by_time = {}
    for point in points:
        if point.subject == PLANT_CURTAILMENT and point.at >= since:
            moment = [point.at, point.at + MOMENT]
            net_by_time[point.at] = intervals_between(status.resource, outages, moment)[
                0
            ].available_mw
    return net_by_time
