"""This module computes what is due to CAISO for a forced outage, and when (Tariff 9.3.10.3).

The size that counts is the fall in the MW that the plant can give, over all of the resource's
cards, since CAISO was last told.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from functools import cached_property

from core.model.card import CANCELLED, PLANNED, Card, Segment
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.trade_day import FOREVER, time_text
from core.model.wording import mw_text
from core.outages.losses import Loss, PlantLosses, plant_losses
from core.outages.reconciling import find_oms_counterpart
from core.outages.statements import CardStatus, review_start


class Duty(Enum):
    """A duty is one way in which CAISO must be told of a loss. Its value is the tariff section."""

    CALL = "Tariff 9.3.10.3(a)"
    NOTICE = "Tariff 9.3.10.3"
    REPORT = "Tariff 9.3.10.3.1"


@dataclass(frozen=True, slots=True)
class Deadline:
    """A deadline is the time by which one duty must be done for a loss."""

    duty: Duty
    due: datetime
    mw: Decimal  # This is the loss at its largest.
    begins: datetime
    reported: datetime | None = None  # This is when the card was reported, whether in time or not.
    grows: bool = False  # The loss begins smaller than `mw`.


class ReportingClock:
    """A reporting clock gives the deadlines of one day's cards.

    Cards that compare the same two sets of cards share one computation of the plant's losses.
    """

    def __init__(
        self,
        resource: Resource,
        cards: Sequence[Card],
        other_days_cards: Sequence[Card],
        day: date,
        parameters: Parameters,
    ) -> None:
        self._resource = resource
        self._parameters = parameters
        self._all_cards = (*cards, *other_days_cards)
        self._sorted_cards = sorted(self._all_cards, key=lambda card: card.key)
        self._starts = {card.key: _loss_start(card, day) for card in cards if _is_reportable(card)}
        self._losses_by_card_keys: dict[tuple[tuple[str, ...], ...], PlantLosses] = {}

    def deadlines(self, status: CardStatus) -> list[Deadline]:
        """Return what is due for a card, soonest first.

        Once the card has been sent, return only the report that it was due for, if any.
        """
        card = status.card
        if card.key not in self._starts:
            return []
        if card.revised and status.is_unsent:
            return self._deadlines_for(self._losses_from_revising(card), card.revised)
        if card.reported:
            losses = self._during(card, self._losses_when_reported(card, card.reported))
            return [
                replace(deadline, reported=card.reported)
                for deadline in self._deadlines_for(losses, card.discovered)
                if deadline.duty is Duty.REPORT
            ]
        if card.last_submitted:
            return []
        return self._deadlines_for(self._during(card, self._unreported_losses), card.discovered)

    @cached_property
    def _earliest_start(self) -> datetime:
        return min(self._starts.values())

    @cached_property
    def _unreported_losses(self) -> PlantLosses:
        """Return the losses between what CAISO has for all the cards, and what they now say."""
        cards = self._sorted_cards
        return plant_losses(self._resource, _as_submitted(cards), cards, self._earliest_start)

    def _losses_from_revising(self, card: Card) -> list[Loss]:
        """Return the unreported losses at the times when this card's own changes add a loss."""
        unreported = self._during(card, self._unreported_losses)
        if not unreported:
            return []
        before = _as_submitted([card]) + self._cards_except(card)
        start = self._starts[card.key]
        added = self._during(card, plant_losses(self._resource, before, self._sorted_cards, start))
        return [
            loss
            for loss in unreported
            if any(loss.start < other.end and other.start < loss.end for other in added)
        ]

    def _losses_when_reported(self, card: Card, reported: datetime) -> PlantLosses:
        """Return the losses that were news to CAISO at the time when the card was reported.

        They come from this card, and from any other that had been discovered but not yet sent.
        """
        other_cards = self._cards_except(card)
        published = find_oms_counterpart(card, other_cards)
        already_sent = []
        unsent = []
        for other in other_cards:
            if other.last_submitted and (other.reported is None or other.reported < reported):
                if other is not published:
                    already_sent.append(other)
            elif other.discovered and other.discovered <= reported:
                unsent.append(other)

        # Once sorted, the two sets are the same for all the cards that were submitted together.
        new_cards = sorted([*unsent, card], key=lambda new_card: new_card.natural_key)
        keys = (_keys(already_sent), _keys(new_cards))
        if keys not in self._losses_by_card_keys:
            self._losses_by_card_keys[keys] = plant_losses(
                self._resource, already_sent, already_sent + new_cards, self._earliest_start
            )
        return self._losses_by_card_keys[keys]

    def _cards_except(self, card: Card) -> list[Card]:
        return [other for other in self._all_cards if other.key != card.key]

    def _during(self, card: Card, losses: PlantLosses) -> list[Loss]:
        """Return those of the plant's losses that fall while this card takes MW."""
        spans = {(segment.start, segment.end or FOREVER) for segment in _derating_segments(card)}
        return [
            loss
            for loss in losses.since(self._starts[card.key])
            if any(start <= loss.start < end for start, end in spans)
        ]

    def _deadlines_for(self, losses: Sequence[Loss], known_at: datetime | None) -> list[Deadline]:
        """Return the deadlines for losses that became known at a time, or at no recorded time."""
        if not losses:
            return []
        if known_at is None or known_at < losses[0].start:
            return self._deadlines_in_advance(losses, known_at)
        return self._deadlines_after_start(losses, known_at)

    def _deadlines_in_advance(
        self, losses: Sequence[Loss], known_at: datetime | None
    ) -> list[Deadline]:
        """Return notice before the loss begins, and first a call if a large one begins soon."""
        parameters = self._parameters
        notice = _build_deadline(Duty.NOTICE, losses[0].start, losses)
        if known_at is None:
            return [notice]
        threshold = self._threshold_mw(parameters.call_mw)
        soon = known_at + timedelta(hours=parameters.call_hours)
        urgent = [loss for loss in losses if loss.mw >= threshold and loss.start <= soon]
        if not urgent:
            return [notice]
        return [_build_deadline(Duty.CALL, known_at, urgent), notice]

    def _deadlines_after_start(self, losses: Sequence[Loss], known_at: datetime) -> list[Deadline]:
        """Return notice soon after the loss begins, and a report if it is large and lasts."""
        parameters = self._parameters
        notice_due = losses[0].start + timedelta(minutes=parameters.notice_minutes)
        deadlines = [_build_deadline(Duty.NOTICE, notice_due, losses)]
        share_of_pmax = (self._resource.pmax or Decimal(0)) * parameters.report_percent / 100
        threshold = self._threshold_mw(max(parameters.report_mw, share_of_pmax))
        large = [loss for loss in losses if loss.mw >= threshold]
        if _longest_run_minutes(large) >= parameters.report_lasting_minutes:
            report_due = known_at + timedelta(minutes=parameters.report_minutes)
            deadlines.append(_build_deadline(Duty.REPORT, report_due, losses))
        return sorted(deadlines, key=lambda deadline: deadline.due)

    def _threshold_mw(self, usual_mw: Decimal) -> Decimal:
        """Return the usual threshold, or the special one for a large wind or solar plant."""
        pmax = self._resource.pmax or Decimal(0)
        if self._resource.is_intermittent and pmax > self._parameters.report_mw:
            return self._parameters.report_intermittent_mw
        return usual_mw


def next_due_time(deadlines: Iterable[Deadline]) -> datetime | None:
    """Return the earliest time still to be met. A call is left out, since it is due at once."""
    times = (
        deadline.due
        for deadline in deadlines
        if not deadline.reported and deadline.duty is not Duty.CALL
    )
    return min(times, default=None)


def deadline_text(deadline: Deadline, day: date) -> str:
    """Return the instruction that the user sees. Times on other days than `day` show their date."""
    lost = f"up to {mw_text(deadline.mw)}" if deadline.grows else mw_text(deadline.mw)
    due = time_text(deadline.due, day)
    if deadline.duty is Duty.CALL:
        begins = time_text(deadline.begins, day)
        return f"Call the CAISO Control Center now: {lost} will be lost from {begins}"
    if deadline.duty is Duty.REPORT:
        return f"Report the loss of {lost} by {due}"
    when = f"before it begins, at {due}" if deadline.due == deadline.begins else f"by {due}"
    return f"Give notice of the loss of {lost} {when}"


def _is_reportable(card: Card) -> bool:
    """Return whether the card is the user's, is not cancelled or planned, and takes MW."""
    return not card.is_locked and card.outage_type != PLANNED and bool(_derating_segments(card))


def _derating_segments(card: Card) -> list[Segment]:
    return [
        segment
        for segment in card.segments
        if segment.pmax is not None or segment.curtailment is not None or segment.is_unit_outage
    ]


def _loss_start(card: Card, day: date) -> datetime:
    """Return the instant from which a card's losses are measured."""
    if card.unit_outages:
        return review_start(card, day)
    return min(segment.start for segment in _derating_segments(card))


def _as_submitted(cards: Iterable[Card]) -> list[Card]:
    """Return the cards that CAISO has, each with the MW that it was sent.

    The unit outages themselves are dropped, so that their MW are not derived a second time.
    """
    submitted_cards = []
    for card in cards:
        statement = card.last_submitted
        if statement and card.state != CANCELLED:
            segments = (segment for segment in statement.segments if not segment.is_unit_outage)
            submitted_cards.append(replace(card, segments=tuple(segments)))
    return submitted_cards


def _keys(cards: Iterable[Card]) -> tuple[str, ...]:
    return tuple(card.key for card in cards)


def _build_deadline(duty: Duty, due: datetime, losses: Sequence[Loss]) -> Deadline:
    largest = max(loss.mw for loss in losses)
    return Deadline(duty, due, largest, losses[0].start, grows=losses[0].mw < largest)


def _longest_run_minutes(losses: Sequence[Loss]) -> float:
    """Return the minutes of the longest unbroken run of losses, or -1 if there are none."""
    runs: list[tuple[datetime, datetime]] = []
    for loss in losses:
        start = loss.start
        if runs and runs[-1][1] == loss.start:
            start, _ = runs.pop()
        runs.append((start, loss.end))
    return max(((end - start) / timedelta(minutes=1) for start, end in runs), default=-1)
