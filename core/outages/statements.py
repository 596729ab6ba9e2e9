"""This module builds what CAISO must be told for a card, and compares it with what was sent."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, partial
from itertools import groupby

from core.model.card import SUBMITTED, Card, Segment, Statement
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.trade_day import HOUR, midnight, time_text
from core.model.wording import first_few, uncapitalize
from core.outages.change_points import (
    ChangePoint,
    PointValue,
    change_points,
    subject_name,
    value_text,
)
from core.outages.limits import intervals_between, segment_edges
from core.outages.slices import Interval, Slice
from core.outages.unit_segments import normalize_unit_outages

_MAX_CHANGES_NAMED = 3


class SubmissionStatus(StrEnum):
    """A submission status says whether CAISO has a card as it now is."""

    DRAFT = "Draft"
    SUBMITTED = "Submitted"
    OUTDATED = "Needs an update"
    CANCELLED = "Cancelled"
    PUBLISHED = "CAISO's record"


@dataclass(frozen=True)
class OutageTimeline:
    """A timeline holds the net limits that the MW of some cards' unit outages are read from."""

    resource: Resource
    cards: Sequence[Card]
    review_starts: Sequence[datetime]  # There is one for each card that will read the timeline.

    @cached_property
    def intervals(self) -> list[Interval]:
        """Return the intervals from the earliest start on. The last one stands for all time."""
        end = horizon(self.cards, max(self.review_starts))
        return intervals_between(self.resource, self.cards, [*sorted(self.review_starts), end])


@dataclass(frozen=True)
class CardStatus:
    """A card status compares one card, as seen from one trade day, with what CAISO has for it."""

    resource: Resource
    card: Card
    related_cards: Sequence[Card]  # These are all the cards that affect it, and may include itself.
    day: date
    # A day's cards share one timeline. A card that is given none computes its own.
    timeline: OutageTimeline | None = field(default=None, compare=False, repr=False)

    @cached_property
    def derived_segments(self) -> list[Segment]:
        """Return the segments that state the MW lost to the card's unit outages.

        They begin no earlier than the card's `review_start`.
        """
        if not has_derived_segments(self.card):
            return []
        start = review_start(self.card, self.day)
        timeline = self.timeline
        if timeline is None:
            other_cards = [other for other in self.related_cards if other.key != self.card.key]
            timeline = OutageTimeline(self.resource, [self.card, *other_cards], [start])
        intervals = [interval for interval in timeline.intervals if interval.start >= start]
        return _derive_segments(self.card, intervals)

    @cached_property
    def statement(self) -> Statement:
        """Return what CAISO should now have: the typed segments and the derived ones.

        For a unit outage, the time before its `review_start` stays as it was submitted.
        """
        segments = [*self.card.segments, *self.derived_segments]
        submitted = self.card.last_submitted
        if submitted and self.card.unit_outages:
            start = review_start(self.card, self.day)
            past = [
                segment.clipped(segment.start, start)
                for segment in submitted.segments
                if segment.start < start
            ]
            clipped = [replace(segment, start=max(segment.start, start)) for segment in segments]
            segments = past + [segment for segment in clipped if segment.has_duration]
        return replace(self.card.typed_statement, segments=normalize_unit_outages(segments))

    @cached_property
    def points(self) -> list[ChangePoint]:
        """Return the statement's change points, each compared with what was last submitted."""
        submitted = self.card.last_submitted
        return change_points(
            self.resource, self.statement.segments, submitted.segments if submitted else None
        )

    @cached_property
    def changed_details(self) -> dict[str, object]:
        """Return the submitted value of each detail that has since changed, by field name."""
        submitted = self.card.last_submitted
        if submitted is None:
            return {}
        names = [detail.name for detail in fields(Statement) if detail.name != "segments"]
        return {
            name: getattr(submitted, name)
            for name in names
            if getattr(submitted, name) != getattr(self.card, name)
        }

    @cached_property
    def status(self) -> SubmissionStatus:
        card = self.card
        if card.is_locked:
            return SubmissionStatus.PUBLISHED if card.is_published else SubmissionStatus.CANCELLED
        # A unit outage's MW depend on other cards, so they can change while this card does not.
        may_differ = card.last_submitted and (card.submitted_statement or card.unit_outages)
        if may_differ and (self.changed_details or any(point.is_changed for point in self.points)):
            return SubmissionStatus.OUTDATED
        return SubmissionStatus.SUBMITTED if card.state == SUBMITTED else SubmissionStatus.DRAFT

    @property
    def is_unsent(self) -> bool:
        """Return whether the card has something that CAISO has yet to be told."""
        return self.status in (SubmissionStatus.DRAFT, SubmissionStatus.OUTDATED) and bool(
            self.card.current_and_submitted_segments
        )

    @property
    def changes_text(self) -> str:
        """Describe the first few unsent changes, such as 'Plant PMax 540 from 15:00 (was 548)'."""
        points = sorted(self.points, key=lambda point: point.at)
        texts = [
            self._change_text(point) for point in points if point.value != point.submitted_value
        ]
        for name in self.changed_details:
            texts.append(f"its {uncapitalize(fields_of(Card)[name].label)}")
        return first_few(texts, _MAX_CHANGES_NAMED)

    def _change_text(self, point: ChangePoint) -> str:
        name = subject_name(self.resource, point.subject)
        value = point.value
        was = point.submitted_value
        if self.card.unit_outages and point.subject == (None, "pmax") and self.resource.pmax:
            # The card states only its own share of the loss. As a PMax it would look like the net.
            name = "Plant curtailment"
            value = _as_curtailment(value, self.resource.pmax)
            was = _as_curtailment(was, self.resource.pmax)
        when = time_text(point.at, self.day)
        return f"{name} {value_text(value)} from {when} (was {value_text(was)})"

    def card_as_submitted(self, at: datetime) -> Card:
        """Return the card as it is to be stored once its statement has been submitted."""
        statement = None if self.statement == self.card.typed_statement else self.statement
        reported = self.card.reported or at
        return replace(
            self.card,
            state=SUBMITTED,
            submitted_statement=statement,
            revised=None,
            reported=reported,
        )


def statuses_by_key(
    resource: Resource, cards: Sequence[Card], other_days_cards: Sequence[Card], day: date
) -> dict[str, CardStatus]:
    """Return the status of each of a day's cards, by card key."""
    all_cards = (*cards, *other_days_cards)
    starts = [review_start(card, day) for card in cards if has_derived_segments(card)]
    timeline = OutageTimeline(resource, all_cards, starts)
    identity_counts = Counter(card.natural_key for card in all_cards if not card.is_published)
    statuses = {}
    for card in cards:
        # Nothing orders two cards of the same identity, so each needs a timeline that it leads.
        is_duplicate = identity_counts[card.natural_key] > 1
        statuses[card.key] = CardStatus(
            resource, card, all_cards, day, None if is_duplicate else timeline
        )
    return statuses


def has_derived_segments(card: Card) -> bool:
    """Return whether the card has a unit out, and is neither cancelled nor CAISO's record."""
    return bool(card.unit_outages) and not card.is_locked


def review_start(card: Card, day: date) -> datetime:
    """Return the instant from which a unit outage's MW are derived afresh, as seen from a day.

    For a card that was never submitted, that is its start. Otherwise earlier days stay as they
    were submitted, unless the outage's times have moved there. A long outage therefore costs no
    more to check than the cards from this day on.
    """
    submitted = card.last_submitted
    if submitted is None:
        return min(segment.start for segment in card.segments)
    moved_edges = _unit_outage_edges(card.segments) ^ _unit_outage_edges(submitted.segments)
    return min({midnight(day), *moved_edges})


def horizon(cards: Iterable[Card], start: datetime) -> datetime:
    """Return the time an hour after the cards' last change, or after `start` if that is later."""
    edges = segment_edges(
        segment for card in cards for segment in card.current_and_submitted_segments
    )
    return max([start, *edges]) + HOUR


def _unit_outage_edges(segments: Iterable[Segment]) -> set[datetime]:
    return segment_edges(
        segment for segment in normalize_unit_outages(segments) if segment.is_unit_outage
    )


def _as_curtailment(pmax: PointValue, registered_pmax: Decimal) -> PointValue:
    return registered_pmax - pmax if isinstance(pmax, Decimal) else pmax


def _derive_segments(card: Card, intervals: Sequence[Interval]) -> list[Segment]:
    """Return the plant's curtailment, and a PMax of 0 for each configuration that is ruled out.

    A segment that lasts through the final interval has no end.
    """
    outages = card.unit_outages

    def unit_and_mw(config: str | None, limits: Slice) -> tuple[str, Decimal] | None:
        unit = next((outage.unit for outage in outages if outage.covers(limits.start)), "")
        if not unit:
            return None
        if not config:
            return unit, limits.curtailments.get(card.key, Decimal(0))
        return (unit, Decimal(0)) if limits.ruled_out_by == card.key else None

    segments = []
    for config in intervals[0].slices:
        slices = (interval.slices[config] for interval in intervals)
        for stated, group in groupby(slices, partial(unit_and_mw, config)):
            if stated is None:
                continue
            unit, mw = stated
            run = list(group)
            end = None if run[-1].end == intervals[-1].end else run[-1].end
            if config:
                segments.append(Segment(run[0].start, end, config, unit=unit, pmax=mw))
            else:
                segments.append(Segment(run[0].start, end, config, unit=unit, curtailment=mw))
    return segments
