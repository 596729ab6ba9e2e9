"""This module computes what is due to CAISO for a forced outage, and when (Tariff 9.3.10.3).

A threshold is met by the fall in the MW that the plant can give, over all of the resource's cards,
since CAISO was last told. The figure that a deadline gives is the card's own part of that. Any
other forced restriction needs notice too, whatever its size.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from functools import cached_property
from itertools import takewhile
from operator import attrgetter

from core.model.card import Card
from core.model.indexed_spans import indexed
from core.model.outage import PLANNED, Outage
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.submission import RequiredCall
from core.model.trade_day import FOREVER, merged_spans, now, time_text
from core.model.wording import mw_text
from core.outages.losses import Loss, losses_during, most_mw_lost, plant_losses
from core.outages.matching import cards_and_published, linked_outage
from core.outages.restrictions import first_restriction, restriction_text
from core.outages.statements import CardStatus, review_start
from core.outages.unsent_losses import UnsentLosses, share_of

_Span = tuple[datetime, datetime]


class Duty(Enum):
    """A duty is one way in which CAISO must be told of a change. Its value is its source."""

    CALL = "Tariff 9.3.10.3(a)"
    NOTICE = "Tariff 9.3.10.3"
    REPORT = "Tariff 9.3.10.3.1"
    RESTRICTION = "Tariff 4.6.1.1(i), 34.13.2"  # This is notice of anything but a loss of MW.


@dataclass(frozen=True, slots=True)
class Deadline:
    """A deadline is the time by which one duty must be done for a loss or a restriction."""

    duty: Duty
    due: datetime
    mw: Decimal  # This is the card's own loss at its largest, and 0 for a restriction.
    begins: datetime
    reported: datetime | None = None  # This is when the card was reported, whether in time or not.
    grows: bool = False  # The loss begins smaller than `mw`.
    combined_mw: Decimal | None = None  # This is the unreported loss over all the plant's cards.
    is_due_by_sum: bool = False  # The card's own loss would not reach the threshold.
    restriction: str = ""  # This names the restriction, such as "the PMin of 110 MW".
    is_for_intermittent: bool = False  # The plant is a large wind or solar one.

    @property
    def source(self) -> str:
        """Return the tariff section that sets the deadline."""
        if self.duty is Duty.CALL and self.is_for_intermittent:
            return "Tariff 9.3.10.3(b)"
        return self.duty.value

    @property
    def loss_text(self) -> str:
        """Return the size of the loss, such as 'up to 8 MW (20 MW with the other cards)'."""
        text = f"up to {mw_text(self.mw)}" if self.grows else mw_text(self.mw)
        if self.is_due_by_sum and self.combined_mw:
            text += f" ({mw_text(self.combined_mw)} with the other cards)"
        return text

    @property
    def is_in_advance(self) -> bool:
        """Return whether the duty must be done by the time that the change begins."""
        return self.due <= self.begins


class ReportingClock:
    """A reporting clock gives the deadlines of one day's cards.

    Cards that compare the same two sets of cards share one computation of the plant's losses.
    """

    def __init__(
        self,
        resource: Resource,
        cards: Sequence[Card],
        related: Sequence[Outage],
        day: date,
        parameters: Parameters,
    ) -> None:
        """Take the day's cards, and all the outages that affect them, which include themselves."""
        self._resource = resource
        self._parameters = parameters
        self._outages = sorted(related, key=lambda outage: outage.key)
        self._cards, self._published = cards_and_published(self._outages)
        self._unsent = UnsentLosses(resource, self._outages, day)
        self._derated_spans = {
            card.key: spans
            for card in cards
            if _is_forced(card) and (spans := _derated_spans(card, day))
        }
        self._losses_by_card_keys: dict[tuple[tuple[str, ...], ...], Sequence[Loss]] = {}

    def deadlines(self, status: CardStatus) -> list[Deadline]:
        """Return what is due for a card, soonest first.

        Once the card has been sent, return only what it was due for after the event, and any call
        that was required then and has not been logged.
        """
        card = status.card
        if not _is_forced(card):
            return []
        deadlines = self._deadlines_from_limits(status)
        if card.called_mw is not None and most_mw_lost(self._resource, card) <= card.called_mw:
            return [deadline for deadline in deadlines if deadline.duty is not Duty.CALL]
        if (call := card.call_due) and required_call(deadlines) is None:
            is_intermittent = self._is_large_intermittent
            carried = Deadline(Duty.CALL, call.due, call.mw, call.begins)
            return [replace(carried, is_for_intermittent=is_intermittent), *deadlines]
        return deadlines

    def first_deadlines(self, card: Card) -> list[Deadline]:
        """Return all that a forced card was first due for, whether or not it has been reported."""
        if card.reported:
            losses = self._losses_when_reported(card, card.reported)
        else:
            losses = self._unreported_losses_of(card)
        return self._deadlines_for(card, losses, (), card.discovered)

    def _deadlines_from_limits(self, status: CardStatus) -> list[Deadline]:
        card = status.card
        if card.revised and status.is_unsent:
            known = card.submitted_segments
            return self._deadlines_for(card, self._losses_from_revising(card), known, card.revised)
        if card.reported:
            return [
                replace(deadline, reported=card.reported)
                for deadline in self.first_deadlines(card)
                if deadline.duty is Duty.REPORT
                or (deadline.duty is Duty.RESTRICTION and not deadline.is_in_advance)
            ]
        if card.submission:
            return []
        return self._deadlines_for(card, self._unreported_losses_of(card), (), card.discovered)

    @cached_property
    def _earliest_start(self) -> datetime:
        return min(spans[0][0] for spans in self._derated_spans.values())

    @cached_property
    def _unreported_losses(self) -> Sequence[Loss]:
        """Return the losses between what CAISO has for all the cards, and what they now say."""
        return self._unsent.of_plant(self._earliest_start)

    def _unreported_losses_of(self, card: Card) -> list[Loss]:
        """Return the unreported losses that fall while this card takes MW."""
        spans = self._derated_spans.get(card.key)
        return losses_during(self._unreported_losses, spans) if spans else []

    def _losses_from_revising(self, card: Card) -> list[Loss]:
        """Return the unreported losses at the times when this card's own changes add a loss."""
        unreported = self._unreported_losses_of(card)
        if not unreported:
            return []
        added = self._unsent.added_by(card, self._earliest_start)
        return losses_during(unreported, merged_spans((loss.start, loss.end) for loss in added))

    def _losses_when_reported(self, card: Card, reported: datetime) -> list[Loss]:
        """Return the losses that were news to CAISO at the time when the card was reported.

        They come from this card, and from any other that had been discovered but not yet sent.
        """
        if card.key not in self._derated_spans:
            return []
        own_record = linked_outage(card, self._published)
        already_sent: list[Outage] = [
            outage for outage in self._published if outage is not own_record
        ]
        unsent = []
        for other in self._cards_except(card):
            if other.submission and (other.reported is None or other.reported < reported):
                already_sent.append(other)
            elif other.discovered and other.discovered <= reported:
                unsent.append(other)

        # Once sorted, the two sets are the same for all the cards that were submitted together.
        new_cards = sorted([*unsent, card], key=lambda new_card: new_card.natural_key)
        keys = (_keys(already_sent), _keys(new_cards))
        if keys not in self._losses_by_card_keys:
            self._losses_by_card_keys[keys] = plant_losses(
                self._resource, already_sent, [*already_sent, *new_cards], self._earliest_start
            )
        return losses_during(self._losses_by_card_keys[keys], self._derated_spans[card.key])

    def _cards_except(self, card: Card) -> list[Card]:
        return [other for other in self._cards if other.key != card.key]

    def _deadlines_for(
        self,
        card: Card,
        losses: Sequence[Loss],
        known: tuple[Segment, ...],
        known_at: datetime | None,
    ) -> list[Deadline]:
        """Return the deadlines for a card's losses, and for what it restricts beyond `known`."""
        deadlines = self._loss_deadlines(card, losses, known_at)
        point = first_restriction(self._resource, card, known, with_capacity=not losses)
        if point is None:
            return deadlines
        due = point.at
        if known_at and known_at >= point.at:
            due += timedelta(minutes=self._parameters.notice_minutes)
        elif any(deadline.duty is Duty.NOTICE and deadline.due <= due for deadline in deadlines):
            return deadlines  # The card must be with CAISO before the restriction begins anyway.
        text = restriction_text(self._resource, point)
        deadlines.append(Deadline(Duty.RESTRICTION, due, Decimal(0), point.at, restriction=text))
        return sorted(deadlines, key=lambda deadline: deadline.due)

    def _loss_deadlines(
        self, card: Card, losses: Sequence[Loss], known_at: datetime | None
    ) -> list[Deadline]:
        """Return the deadlines for losses that became known at a time, or at no recorded time."""
        if not losses:
            return []
        own: Sequence[Loss] = ()
        if len(self._outages) > 1 and (card.revised or not card.reported):
            own = self._unsent.of_card(card)
        if known_at is None or known_at < losses[0].start:
            return self._deadlines_in_advance(losses, own, known_at)
        return self._deadlines_after_start(card, losses, own, known_at)

    def _deadlines_in_advance(
        self, losses: Sequence[Loss], own: Sequence[Loss], known_at: datetime | None
    ) -> list[Deadline]:
        """Return notice before the loss begins, and first a call if a large one begins soon."""
        notice = _build_deadline(Duty.NOTICE, losses[0].start, losses, own)
        if known_at is None:
            return [notice]
        threshold = self._threshold_mw(self._parameters.call_mw)
        urgent = [loss for loss in self._imminent(losses, known_at) if loss.mw >= threshold]
        if not urgent:
            return [notice]
        call = _build_deadline(Duty.CALL, known_at, urgent, own, threshold)
        return [replace(call, is_for_intermittent=self._is_large_intermittent), notice]

    def _deadlines_after_start(
        self, card: Card, losses: Sequence[Loss], own: Sequence[Loss], known_at: datetime
    ) -> list[Deadline]:
        """Return notice soon after the loss begins, and a report if it is large and lasts."""
        parameters = self._parameters
        notice_due = losses[0].start + timedelta(minutes=parameters.notice_minutes)
        deadlines = [_build_deadline(Duty.NOTICE, notice_due, losses, own)]
        share_of_pmax = (self._resource.pmax or Decimal(0)) * parameters.report_percent / 100
        threshold = self._threshold_mw(max(parameters.report_mw, share_of_pmax))
        counted = self._imminent(losses, known_at)
        # A later day's card does not make a small loss reportable now.
        is_alone = len(self._outages) == 1
        if len(counted) < len(losses) and (
            is_alone or most_mw_lost(self._resource, card) >= threshold
        ):
            counted = losses
        large = (loss for loss in counted if loss.mw >= threshold)
        if _has_run_lasting(large, timedelta(minutes=parameters.report_lasting_minutes)):
            report_due = known_at + timedelta(minutes=parameters.report_minutes)
            deadlines.append(_build_deadline(Duty.REPORT, report_due, counted, own, threshold))
        return sorted(deadlines, key=lambda deadline: deadline.due)

    def _imminent(self, losses: Sequence[Loss], known_at: datetime) -> Sequence[Loss]:
        """Return the losses that have begun by a day after they became known."""
        soon = known_at + timedelta(hours=self._parameters.call_hours)
        return list(takewhile(lambda loss: loss.start <= soon, losses))

    def _threshold_mw(self, usual_mw: Decimal) -> Decimal:
        """Return the usual threshold, or the special one for a large wind or solar plant."""
        return self._parameters.report_intermittent_mw if self._is_large_intermittent else usual_mw

    @property
    def _is_large_intermittent(self) -> bool:
        pmax = self._resource.pmax or Decimal(0)
        return self._resource.is_intermittent and pmax > self._parameters.report_mw


def required_call(deadlines: Iterable[Deadline]) -> RequiredCall | None:
    """Return the call that is among a card's deadlines, if there is one."""
    for deadline in deadlines:
        if deadline.duty is Duty.CALL:
            return RequiredCall(deadline.due, deadline.mw, deadline.begins)
    return None


def next_due_time(deadlines: Iterable[Deadline]) -> datetime | None:
    """Return the earliest time still to be met. A call is left out, since it is due at once."""
    times = (
        deadline.due
        for deadline in deadlines
        if not deadline.reported and deadline.duty is not Duty.CALL
    )
    return min(times, default=None)


def deadline_text(deadline: Deadline, day: date | None) -> str:
    """Return the instruction that the user sees. Times on other days than `day` show their date."""
    lost = deadline.loss_text
    due = time_text(deadline.due, day)
    if deadline.duty is Duty.CALL:
        begins = time_text(deadline.begins, day)
        verb = "was" if deadline.begins < now() else "will be"
        return f"Call the CAISO Control Center now: {lost} {verb} lost from {begins}"
    if deadline.duty is Duty.REPORT:
        return f"Report the loss of {lost} by {due}"
    when = f"before it begins, at {due}" if deadline.due == deadline.begins else f"by {due}"
    return f"Give notice of {deadline.restriction or f'the loss of {lost}'} {when}"


def _is_forced(card: Card) -> bool:
    """Return whether the card limits the plant, and is not planned."""
    return card.limits_plant and card.outage_type != PLANNED


def _derated_spans(card: Card, day: date) -> list[_Span]:
    """Return the times at which a card takes MW. A unit outage's begin at its `review_start`."""
    spans = merged_spans(indexed(card.segments).gather(_spans_taking_mw))
    if not card.unit_outages:
        return spans
    since = review_start(card, day)
    return [(max(start, since), end) for start, end in spans if end > since]


def _spans_taking_mw(segments: Iterable[Segment]) -> list[_Span]:
    return merged_spans(
        (segment.start, segment.end or FOREVER)
        for segment in segments
        if segment.has_duration and _takes_mw(segment)
    )


def _takes_mw(segment: Segment) -> bool:
    is_derate = segment.pmax is not None or segment.curtailment is not None
    return is_derate or segment.is_unit_outage or bool(segment.resource_out)


def _keys(outages: Iterable[Outage]) -> tuple[str, ...]:
    return tuple(outage.key for outage in outages)


def _build_deadline(
    duty: Duty,
    due: datetime,
    losses: Sequence[Loss],
    own: Sequence[Loss],
    threshold_mw: Decimal = Decimal(0),
) -> Deadline:
    """Return a deadline that is timed by the plant's losses, and sized by the card's own."""
    share = share_of(losses, own)
    combined = _most_mw(losses)
    largest = combined if share is losses else min(combined, _most_mw(share))
    return Deadline(
        duty,
        due,
        largest,
        losses[0].start,
        grows=min(share[0].mw, losses[0].mw) < largest,
        combined_mw=combined,
        is_due_by_sum=largest < threshold_mw,
    )


def _most_mw(losses: Iterable[Loss]) -> Decimal:
    return max(losses, key=attrgetter("mw")).mw


def _has_run_lasting(losses: Iterable[Loss], duration: timedelta) -> bool:
    """Return whether some unbroken run of the losses lasts at least this long."""
    run_start = FOREVER
    run_end = None
    for loss in losses:
        if loss.start != run_end:
            run_start = loss.start
        run_end = loss.end
        if run_end - run_start >= duration:
            return True
    return False
