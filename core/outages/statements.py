"""This module builds what CAISO must be told for a card, and compares it with what was sent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, partial
from itertools import groupby

from core.model.card import Card
from core.model.fields import fields_of
from core.model.indexed_spans import indexed
from core.model.life_cycle import CardState
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.segment import Segment, unit_outages_among
from core.model.submission import Statement, Submission
from core.model.trade_day import DAY, FOREVER, midnight, today, trade_day_of
from core.model.wording import first_few, uncapitalize
from core.outages.capped_levels import capped_segments
from core.outages.change_points import (
    MOMENT,
    PLANT_CURTAILMENT,
    ChangePoint,
    PointValue,
    change_points,
    change_text,
    changed_points_between,
)
from core.outages.limits import intervals_between, segment_edges
from core.outages.slices import Interval, Slice
from core.outages.stretches import BEGINNING, by_stretch
from core.outages.unit_segments import normalize_unit_outages

_MAX_CHANGES_NAMED = 3


class SubmissionStatus(StrEnum):
    """A submission status says whether CAISO has a card as it now is."""

    DRAFT = "Draft"
    SUBMITTED = "Submitted"
    APPROVED = "Approved"
    OUTDATED = "Needs an update"
    DENIED = "Denied"
    CANCELLATION_DUE = "Cancelled, CAISO not told"
    CANCELLED = "Cancelled"


_UNSENT = (SubmissionStatus.DRAFT, SubmissionStatus.OUTDATED, SubmissionStatus.CANCELLATION_DUE)


@dataclass(frozen=True)
class CardStatus:
    """A card status compares one card, as seen from one trade day, with what CAISO has for it."""

    resource: Resource
    card: Card
    related: Sequence[Outage]  # These are all the outages that affect it, and may include itself.
    day: date

    @cached_property
    def derived_segments(self) -> list[Segment]:
        """Return the segments that state the MW lost to the card's unit outages.

        They begin no earlier than the card's `review_start`.
        """
        return self._derived_between(BEGINNING, FOREVER)

    @cached_property
    def capped_segments(self) -> list[Segment]:
        """Return the segments that state the plant's PMax for each configuration that it caps."""
        return capped_segments(self.resource, self.card.segments) if self.card.limits_plant else []

    @cached_property
    def derived_segments_on_day(self) -> list[Segment]:
        """Return the derived segments, cut to the day."""
        return self._derived_between(midnight(self.day), midnight(self.day + DAY))

    def _derived_between(self, start: datetime, end: datetime) -> list[Segment]:
        if not has_derived_segments(self.card):
            return []
        start = max(start, review_start(self.card, self.day))
        if start >= end:
            return []
        submitted = indexed(self.card.submitted_segments).overlapping(start, end)
        return _derive_between(self.resource, self.card, self._others, submitted, start, end)

    @property
    def _others(self) -> list[Outage]:
        return [other for other in self.related if other.key != self.card.key]

    @cached_property
    def statement(self) -> Statement:
        """Return what CAISO should now have: the typed segments and the derived ones.

        For a unit outage, the time before its `review_start` stays as it was submitted.
        """
        segments: Sequence[Segment] = self.card.segments
        if self.derived_segments:
            segments = [*segments, *self.derived_segments]
        if self.card.submission and self.card.unit_outages:
            start = review_start(self.card, self.day)
            segments = _joined_at(start, self.card.submitted_segments, segments)
        return replace(self.card.typed_statement, segments=normalize_unit_outages(segments))

    @cached_property
    def _changed_points(self) -> Sequence[ChangePoint]:
        """Return those of the `points` that differ from what was submitted, in time order."""
        card = self.card
        if card.submission is None:
            return []
        submitted = replace(card, segments=card.submitted_segments)
        if not card.unit_outages:
            card_sets = [card], [submitted]
            return by_stretch(changed_points_between, (self.resource,), card_sets, BEGINNING)
        start = review_start(card, self.day)
        all_sets = [card], [submitted], self._others
        return by_stretch(_changed_outage_points, (self.resource, start), all_sets, start)

    @cached_property
    def points(self) -> list[ChangePoint]:
        """Return the statement's change points, each compared with what was last submitted."""
        submitted = self.card.submitted_segments if self.card.submission else None
        return change_points(self.resource, self.statement.segments, submitted)

    @cached_property
    def changed_details(self) -> dict[str, object]:
        """Return the submitted value of each detail that has since changed, by field name."""
        if self.card.submission is None:
            return {}
        submitted = self.card.submission.statement
        names = [detail.name for detail in fields(Statement) if detail.name != "segments"]
        return {
            name: getattr(submitted, name)
            for name in names
            if getattr(submitted, name) != getattr(self.card, name)
        }

    @cached_property
    def status(self) -> SubmissionStatus:
        card = self.card
        if card.state is CardState.CANCELLED and card.submission:
            return SubmissionStatus.CANCELLATION_DUE
        if card.limits_plant and card.submission and self._differs_from(card.submission):
            return SubmissionStatus.OUTDATED
        return SubmissionStatus[card.state.name]

    def _differs_from(self, submission: Submission) -> bool:
        # A unit outage's MW depend on other cards, so they can change while this card does not.
        may_differ = self.card.unit_outages or submission.statement != self.card.typed_statement
        return bool(may_differ and (self.changed_details or self._changed_points))

    @property
    def is_unsent(self) -> bool:
        """Return whether the card has something that CAISO has yet to be told."""
        has_segments = bool(self.card.segments or self.card.submitted_segments)
        return has_segments and self.status in _UNSENT

    @property
    def changes_text(self) -> str:
        """Describe the first few unsent changes, such as 'Plant PMax 540 from 15:00 (was 548)'."""
        return self.changes_text_on(self.day)

    @property
    def first_changed_day(self) -> date:
        """Return the day of the first unsent change of a limit or a unit, or else the day seen."""
        return min((trade_day_of(point.at) for point in self._new_values), default=self.day)

    @property
    def _new_values(self) -> list[ChangePoint]:
        return [point for point in self._changed_points if point.value != point.submitted_value]

    def changes_text_on(self, day: date) -> str:
        """Describe the first few unsent changes, with a date on each time that is not on `day`."""
        points = self._new_values
        texts = [self._change_text(point, day) for point in points[:_MAX_CHANGES_NAMED]]
        texts += [""] * len(points[_MAX_CHANGES_NAMED:])  # These are only counted.
        for name in self.changed_details:
            texts.append(f"its {uncapitalize(fields_of(Card)[name].label)}")
        return first_few(texts, _MAX_CHANGES_NAMED)

    def _change_text(self, point: ChangePoint, day: date) -> str:
        return change_text(self.resource, as_stated(self.resource, self.card, point), day)


def as_stated(resource: Resource, card: Card, point: ChangePoint) -> ChangePoint:
    """Return a card's point, as a curtailment if it is the plant's PMax and a unit is out.

    Such a card states only its own share of the loss. As a PMax it would look like the net.
    """
    if not (card.unit_outages and point.subject == (None, "pmax") and resource.pmax):
        return point
    return point._replace(
        subject=PLANT_CURTAILMENT,
        value=_as_curtailment(point.value, resource.pmax),
        submitted_value=_as_curtailment(point.submitted_value, resource.pmax),
    )


def nearest_day(card: Outage) -> date:
    """Return an outage's day that is nearest to today. A card's status is judged from there."""
    if card.concerns_day(today()):
        return today()
    start_of_today = midnight(today())
    coming = [segment.start for segment in card.segments_between(start_of_today, FOREVER)]
    if coming:
        return trade_day_of(min(coming))
    ends = [segment.end for segment in card.segments if segment.end and segment.has_duration]
    return trade_day_of(max(ends) - MOMENT) if ends else trade_day_of(card.span[0])


def has_derived_segments(card: Card) -> bool:
    """Return whether the card has a unit out, and limits the plant."""
    return bool(card.unit_outages) and card.limits_plant


def review_start(card: Card, day: date) -> datetime:
    """Return the instant from which a unit outage's MW are derived afresh, as seen from a day.

    For a card that was never submitted, that is its start. Otherwise earlier days stay as they
    were submitted, unless the outage's times have moved there. A long outage therefore costs no
    more to check than the cards from this day on.
    """
    if card.submission is None:
        return card.span[0]
    moved_edges = _unit_outage_edges(card.segments) ^ _unit_outage_edges(card.submitted_segments)
    return min({midnight(day), *moved_edges})


def _unit_outage_edges(segments: Sequence[Segment]) -> set[datetime]:
    outages = normalize_unit_outages(unit_outages_among(segments))
    return segment_edges(outage for outage in outages if outage.is_unit_outage)


def _joined_at(
    instant: datetime, earlier: Iterable[Segment], later: Iterable[Segment]
) -> list[Segment]:
    """Return what the `earlier` segments say before an instant, and the `later` ones from then."""
    past = [
        segment.clipped(segment.start, instant) for segment in earlier if segment.start < instant
    ]
    clipped = [replace(segment, start=max(segment.start, instant)) for segment in later]
    return past + [segment for segment in clipped if segment.has_duration]


def _changed_outage_points(
    resource: Resource,
    reviewed_from: datetime,
    cards: Sequence[Card],
    submitted_cards: Sequence[Card],
    others: Sequence[Outage],
    start: datetime,
    end: datetime,
) -> list[ChangePoint]:
    """Return the points in a span at which a unit outage's statement differs from the last.

    `cards` and `submitted_cards` each hold that one card, or are empty if it has no segments.
    """
    since = start - MOMENT
    segments = []
    past = [part for card in submitted_cards for part in card.segments_between(since, end)]
    for card in cards:
        segments += card.segments_between(since, end)
        segments += _derive_between(resource, card, others, past, max(since, reviewed_from), end)
    if since < reviewed_from:
        segments = _joined_at(reviewed_from, past, segments)
    stated = [replace(card, segments=tuple(segments)) for card in (*cards, *submitted_cards)[:1]]
    return changed_points_between(resource, stated, submitted_cards, start, end)


def _derive_between(
    resource: Resource,
    card: Card,
    others: Sequence[Outage],
    submitted: Sequence[Segment],
    start: datetime,
    end: datetime,
) -> list[Segment]:
    """Return the segments that state the MW lost to a card's unit outages within a span."""
    sent_as_out = [row for row in submitted if row.config and row.unit and row.pmax == 0]
    edges = sorted(edge for edge in segment_edges(sent_as_out) if start < edge < end)
    intervals = intervals_between(resource, [card, *others], [start, *edges, end])
    return _derive_segments(card, intervals, sent_as_out)


def _as_curtailment(pmax: PointValue, registered_pmax: Decimal) -> PointValue:
    return registered_pmax - pmax if isinstance(pmax, Decimal) else pmax


def _derive_segments(
    card: Card, intervals: Sequence[Interval], sent_as_out: Sequence[Segment]
) -> list[Segment]:
    """Return the plant's curtailment, and a PMax of 0 for each configuration that is ruled out.

    A configuration that was sent as out stays so if an earlier outage now rules it out first,
    since the update would otherwise give it back. A segment that lasts for ever has no end.
    """
    outages = card.unit_outages

    def unit_and_mw(config: str | None, limits: Slice) -> tuple[str, Decimal] | None:
        unit = next((outage.unit for outage in outages if outage.covers(limits.start)), "")
        if not unit:
            return None
        if not config:
            return unit, limits.curtailments.get(card.key, Decimal(0))
        is_out = limits.ruled_out_by == card.key or (
            limits.ruled_out_by
            and any(row.config == config and row.covers(limits.start) for row in sent_as_out)
        )
        return (unit, Decimal(0)) if is_out else None

    segments = []
    for config in intervals[0].slices:
        slices = (interval.slices[config] for interval in intervals)
        for stated, group in groupby(slices, partial(unit_and_mw, config)):
            if stated is None:
                continue
            unit, mw = stated
            run = list(group)
            end = None if run[-1].end == FOREVER else run[-1].end
            if config:
                segments.append(Segment(run[0].start, end, config, unit=unit, pmax=mw))
            else:
                segments.append(Segment(run[0].start, end, config, unit=unit, curtailment=mw))
    return segments
