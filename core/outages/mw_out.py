"""This module works out the MW that are out over time, for one plant and for a fleet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from core.model.outage import Outage
from core.model.resource import Resource
from core.outages.capability import Capability
from core.outages.losses import Loss


def losses_between(
    resource: Resource, outages: Sequence[Outage], start: datetime, end: datetime
) -> list[Loss]:
    """Return when the net limits leave a plant fewer MW than it has with no outage."""
    capability = Capability(resource)
    return [
        Loss(span.start, span.end, mw)
        for span in capability.limited_spans(outages, start, end)
        if (mw := capability.full_mw - capability.available_during(span)) > 0
    ]


class FleetLosses:
    """This adds up the losses of plants, one plant at a time."""

    def __init__(self) -> None:
        self._rise_at: defaultdict[datetime, Decimal] = defaultdict(Decimal)

    def add(self, losses: Iterable[Loss]) -> None:
        for loss in losses:
            self._rise_at[loss.start] += loss.mw
            self._rise_at[loss.end] -= loss.mw

    def remove(self, losses: Iterable[Loss]) -> None:
        """Take away the losses of a plant that were added before."""
        self.add(loss._replace(mw=-loss.mw) for loss in losses)

    def total(self) -> list[Loss]:
        """Return the MW out so far, in time order. No two of the losses overlap."""
        total = []
        mw = Decimal(0)
        changes = sorted(instant for instant, rise in self._rise_at.items() if rise)
        for start, end in pairwise(changes):
            mw += self._rise_at[start]
            if mw:
                total.append(Loss(start, end, mw))
        return total
