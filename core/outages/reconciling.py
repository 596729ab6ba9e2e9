"""This module compares the user's cards with CAISO's public record of the same outages."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from core.model.outage import PublishedOutage
from core.model.trade_day import DAY, midnight, span_text
from core.model.wording import mw_text, number_text
from core.outages.limits import intervals_between, segment_edges
from core.outages.statements import CardStatus

_TOLERANCE = timedelta(minutes=1)  # CAISO's report ends a day at 23:59.


class Discrepancy(NamedTuple):
    """A discrepancy is a time when a card and CAISO's record take different MW off the plant."""

    start: datetime
    end: datetime
    card_mw: Decimal
    published_mw: Decimal

    def __str__(self) -> str:
        span = span_text(self.start, self.end)
        return f"{span}, {number_text(self.card_mw)} against CAISO's {mw_text(self.published_mw)}"


def discrepancies(status: CardStatus, published: PublishedOutage) -> list[Discrepancy]:
    """Return the times of the day when a card's statement and CAISO's record differ.

    Only the plant's curtailment is compared, and a difference of a minute or less is ignored.
    """
    typed = [replace(segment, unit_out=None) for segment in status.card.segments_on(status.day)]
    stated = replace(status.card, segments=(*typed, *status.derived_segments_on_day))
    day_start = midnight(status.day)
    day_end = midnight(status.day + DAY)
    edges = segment_edges([*stated.segments, *published.segments_on(status.day)])
    inner_edges = sorted(edge for edge in edges if day_start < edge < day_end)
    boundaries = [day_start, *inner_edges, day_end]
    card_intervals = intervals_between(status.resource, [stated], boundaries)
    published_intervals = intervals_between(status.resource, [published], boundaries)

    runs: list[Discrepancy] = []
    for on_card, on_record in zip(card_intervals, published_intervals, strict=True):
        card_mw = sum(on_card.plant.curtailments.values(), Decimal(0))
        published_mw = sum(on_record.plant.curtailments.values(), Decimal(0))
        start = on_card.start
        if runs and runs[-1].card_mw == card_mw and runs[-1].published_mw == published_mw:
            start = runs.pop().start
        runs.append(Discrepancy(start, on_card.end, card_mw, published_mw))
    return [
        run for run in runs if run.card_mw != run.published_mw and run.end - run.start > _TOLERANCE
    ]
