"""This module says in words where a card stands with CAISO, and what is to be done next."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.card import Card
from core.model.card_event import CardEvent
from core.model.life_cycle import CardState
from core.model.outage import AMBIENT_NATURE, PLANNED, Outage
from core.model.trade_day import DAY, clock_text, now, today
from core.model.wording import mw_text
from core.outages.correspondence import event_to_take_back
from core.outages.reporting import Deadline, Duty, deadline_text
from core.outages.statements import CardStatus, SubmissionStatus
from core.outages.substitutes import recorded_substitute_mw

_STATUS_TEXTS = {
    SubmissionStatus.DRAFT: "Draft, not submitted",
    SubmissionStatus.SUBMITTED: "Submitted, no answer recorded",
    SubmissionStatus.APPROVED: "Approved",
    SubmissionStatus.DENIED: "Denied, and limits nothing",
    SubmissionStatus.CANCELLATION_DUE: "Cancelled, and CAISO has not been told",
    SubmissionStatus.CANCELLED: "Cancelled, and limits nothing",
}


class NextStep(NamedTuple):
    """A next step is something that is due for a card."""

    text: str
    is_urgent: bool = False  # It is due at once, or its time has passed.


@dataclass(frozen=True)
class CardBriefing:
    """A briefing holds what someone who picks a card up needs to know of it."""

    card_status: CardStatus
    deadlines: Sequence[Deadline]
    events: Sequence[CardEvent]
    substitute_mw: Decimal  # This is the most substitute capacity that the card needs.

    @property
    def card(self) -> Card:
        return self.card_status.card

    @property
    def state_text(self) -> str:
        """Return the state in words, such as 'Approved, needs an update · in progress'."""
        card = self.card
        status = self.card_status.status
        if status is SubmissionStatus.OUTDATED:
            text = f"{card.state.capitalize()}, needs an update"
        elif status is SubmissionStatus.SUBMITTED and card.approved_submission:
            text = "Update submitted, no answer recorded"
        else:
            text = _STATUS_TEXTS[status]
        if not (card.limits_plant and has_begun(card)):
            return text
        _, end = card.span
        return f"{text} · {'ended' if end and end <= now() else 'in progress'}"

    @property
    def next_steps(self) -> list[NextStep]:
        """Return what is due: the reporting deadlines, and then anything that CAISO lacks."""
        steps = [_step_for(deadline) for deadline in self.deadlines if not deadline.reported]
        card_status = self.card_status
        if card_status.status is SubmissionStatus.CANCELLATION_DUE:
            steps.append(NextStep("Tell CAISO that it is cancelled, and record that."))
        elif card_status.status is SubmissionStatus.OUTDATED:
            steps.append(NextStep(f"Submit the update: {card_status.changes_text}."))
        elif card_status.is_unsent:
            steps.append(NextStep("Key it into CAISO's system, and record the submission."))
        elif awaits_answer(self.card):
            steps.append(NextStep("Record CAISO's answer when it comes."))
        if (lacking_mw := self.substitute_mw - recorded_substitute_mw(self.card)) > 0:
            steps.append(NextStep(f"Find {mw_text(lacking_mw)} of substitute capacity."))
        return steps

    @property
    def substitute_text(self) -> str:
        """Return the substitute capacity that is needed and that is recorded, or "" if neither."""
        recorded_mw = recorded_substitute_mw(self.card)
        if not (self.substitute_mw or recorded_mw):
            return ""
        recorded = f"{mw_text(recorded_mw)} from {self.card.substitute}" if recorded_mw else "none"
        needed = mw_text(self.substitute_mw)
        return f"Substitute capacity: {needed} needed (unconfirmed), {recorded} recorded."

    @property
    def can_submit(self) -> bool:
        """Return whether there is anything to tell CAISO. A denied card can be sent again."""
        return self.card_status.is_unsent or self.card.state is CardState.DENIED

    @property
    def can_take_back(self) -> bool:
        """Return whether the last thing that moved the card was a submission or an answer."""
        is_with_caiso = self.card.state not in (CardState.DRAFT, CardState.CANCELLED)
        return is_with_caiso or event_to_take_back(self.card, self.events) is not None


def awaits_answer(card: Card) -> bool:
    """Return whether a submitted card is planned, or has no type and begins after tomorrow."""
    may_be_planned = not card.outage_type and card.nature != AMBIENT_NATURE
    is_planned = card.outage_type == PLANNED or (may_be_planned and card.first_day > today() + DAY)
    return is_planned and card.state is CardState.SUBMITTED


def has_begun(card: Card) -> bool:
    """Return whether a card has rows, and the first of them has started."""
    return bool(card.segments) and card.span[0] <= now()


def warning_about_time(card: Card, at: datetime | None) -> str:
    """Return a warning if a submission, call or answer is dated before the card's discovery."""
    discovered = card.discovered
    if discovered is None and card.outage_type != PLANNED and has_begun(card):
        discovered = card.span[0]
    if at is None or discovered is None or at >= discovered:
        return ""
    return (
        f"{clock_text(at)} is before {card.title} was discovered, at "
        f"{clock_text(discovered)}. Check both times."
    )


def in_force_text(outage: Outage) -> str:
    """Return when an outage is in force, such as '2026-07-15 09:25 until further notice'."""
    if not outage.segments:
        return "No limits entered yet"
    start, end = outage.span
    return f"{clock_text(start)} until {clock_text(end) if end else 'further notice'}"


def _step_for(deadline: Deadline) -> NextStep:
    text = deadline_text(deadline, today())
    if deadline.duty is Duty.CALL:
        return NextStep(f"{text}. Then log the call.", is_urgent=True)
    is_late = deadline.due < now()
    return NextStep(f"Late: {text}." if is_late else f"{text}.", is_late)
