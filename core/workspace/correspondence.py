"""This module computes the edits that record what was said to CAISO of a card, and its answers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change, Edit
from core.model.errors import ConflictError, InputError
from core.model.life_cycle import CardAction, CardState
from core.model.resource import Resource
from core.model.trade_day import clock_text, now, pacific_text, this_minute, to_utc_instant
from core.model.wording import first_few, pluralize
from core.outages import correspondence
from core.outages.briefing import CardBriefing
from core.outages.losses import most_mw_lost
from core.outages.reporting import required_call
from core.outages.statements import CardStatus, SubmissionStatus, nearest_day
from core.rules.finding import Finding
from core.workspace.card_checks import CardChecks, errors_before_submitting
from core.workspace.card_versions import with_present_ids
from core.workspace.cards import Cards
from core.workspace.lookups import priced_day, registration_on, stored_draft
from core.workspace.use_cases import UseCases, reads_together, require_unchanged, tracks_reads

_ANSWERS = {"approved": CardState.APPROVED, "denied": CardState.DENIED}


@dataclass(frozen=True, slots=True)
class SubmissionPlan:
    """A submission plan holds the edit that records cards as submitted, and the cards held back."""

    edit: Edit
    held_cards: Sequence[Card]
    findings: Sequence[Finding]  # the errors that held those cards back
    card_count: int  # The resources have this many cards on the day, whether sent or not.

    @property
    def cards(self) -> list[Card]:
        """Return the cards that the edit records as submitted."""
        return [change.after for change in self.edit.changes if isinstance(change.after, Card)]

    @property
    def summary(self) -> str:
        """Return text that says how many cards are recorded, and which are held back."""
        if not self.cards and not self.held_cards:
            return "No card is waiting to be submitted."
        text = f"Recorded {pluralize(len(self.cards), 'card')} as submitted."
        if self.held_cards:
            text += f" Held back for errors: {self.held_cards_text}."
        return text

    @property
    def held_cards_text(self) -> str:
        """Return the names of the first few cards that are held back."""
        return first_few([f"{card.caption} of {card.resource_id}" for card in self.held_cards], 3)


class Correspondence(UseCases):
    """These use cases move a card through its life cycle, and read and add to its events.

    Each raises InputError if the card's state forbids the move, or a time is in the future.
    """

    def events(self, card: Card) -> list[CardEvent]:
        """Return a card's events, oldest first."""
        return self._store.events_of_card(card.key)

    def status(self, card: Card) -> CardStatus:
        """Return how a stored card compares with what CAISO has, on its day nearest to today."""
        return self.nearest_priced_day(card).card_statuses[card.key]

    @reads_together
    def briefing(self, card: Card, day: date | None = None) -> CardBriefing:
        """Return a stored card's status, deadlines and events, as `nearest_priced_day` sees it."""
        priced = self.nearest_priced_day(card, day)
        card_status = priced.card_statuses[card.key]
        substitute_mw = CardChecks(self._store).substitute_mw(card)
        return CardBriefing(
            card_status, priced.deadlines[card.key], self.events(card), substitute_mw
        )

    def nearest_priced_day(self, card: Card, day: date | None = None) -> PricedDay:
        """Return a day of the stored card: `day` if it is one, or else the nearest to today."""
        if day is None or not card.concerns_day(day):
            day = nearest_day(card)
        priced = priced_day(self._store, stored_draft(self._store, card.resource_id), day)
        if card not in priced.cards:
            raise ConflictError(f"{card.title} has just been changed. Look at it again.")
        return priced

    def errors(self, card: Card) -> list[Finding]:
        """Return the errors that hold back a card's submission, on any of its days."""
        return errors_before_submitting(self._store, card)

    def plan_submission(
        self, drafts: Sequence[Resource], day: date, key: str | None = None
    ) -> SubmissionPlan:
        """Return the submission of these resources' unsent cards on a day, or of one card by key.

        A card that has an error is held back.
        """
        edits: list[Edit] = []
        held_cards: list[Card] = []
        card_count = 0
        findings: list[Finding] = []
        with self._store.tracking_reads() as premises:
            for draft in drafts:
                require_unchanged(self._store, draft)
                priced = priced_day(self._store, draft, day)
                card_count += len(priced.cards)
                unsent = [
                    card_status.card
                    for card_status in priced.card_statuses.values()
                    if card_status.is_unsent and (key is None or card_status.card.key == key)
                ]
                for card in unsent:
                    if card_errors := self.errors(card):
                        findings += card_errors
                        held_cards.append(card)
                    else:
                        edits.append(_edit_to_submit(priced, card, this_minute(), "", ""))
        edit = _joined(_submit_label(len(edits)), edits)
        return SubmissionPlan(edit.with_premises(premises), held_cards, findings, card_count)

    @tracks_reads
    def edit_to_submit(
        self,
        card: Card,
        at: datetime | None = None,
        oms_id: str = "",
        note: str = "",
        day: date | None = None,
    ) -> Edit:
        """Return an edit that records that CAISO was told of a card, its update or its cancelling.

        A card that has an error is refused, and so is one that CAISO already has as it is.
        `day` is the trade day from which the user is looking at it, if any.
        """
        at = _past_time(at, "A submission")
        correspondence.next_state(card, CardAction.SUBMIT)
        priced = self.nearest_priced_day(card, day)
        card_status = priced.card_statuses[card.key]
        if not (card.segments or card.submitted_segments):
            raise InputError(f"{card.title} limits nothing, so there is nothing to submit.")
        if not card_status.is_unsent and card_status.status is not SubmissionStatus.DENIED:
            raise InputError(f"{card.title} is {card.state.lower()}, and has not changed since.")
        if errors := self.errors(card):
            raise InputError(
                f"{card.title} has {pluralize(len(errors), 'error')} to correct first. On "
                f"{errors[0].place.day}: {errors[0].message}"
            )
        return _edit_to_submit(priced, card, at, oms_id, note)

    @tracks_reads
    def edit_to_answer(
        self, card: Card, answer: str, at: datetime | None = None, note: str = ""
    ) -> Edit:
        """Return an edit that records CAISO's answer, which is "approved" or "denied"."""
        state = _ANSWERS.get(answer.strip().lower())
        if state is None:
            raise InputError(f"CAISO's answer is 'approved' or 'denied', and not '{answer}'.")
        at = _past_time(at, "An answer")
        is_approved = state is CardState.APPROVED
        after = correspondence.approved(card) if is_approved else correspondence.denied(card)
        after = self._named_apart(card, after)
        label = f"Record the {'approval' if is_approved else 'denial'} of {card.title}"
        return _edit_with_event(
            label, card, after, EventKind.ANSWER, at=at, note=note, answer=state, card_before=card
        )

    @tracks_reads
    def edit_to_log_call(
        self, card: Card, spoke_to: str, at: datetime | None = None, note: str = ""
    ) -> Edit:
        """Return an edit that logs a call to CAISO about a card, and settles any that was due."""
        at = _past_time(at, "A call")
        if not spoke_to.strip():
            raise InputError("Say whom you spoke to at CAISO.")
        resource = registration_on(self._store, card.resource_id, card.first_day)
        after = replace(card, call_due=None, called_mw=most_mw_lost(resource, card))
        label = f"Log a call about {card.title}"
        return _edit_with_event(
            label, card, after, EventKind.CALL, at=at, note=note, spoke_to=spoke_to.strip()
        )

    def edit_to_add_note(self, card: Card, text: str) -> Edit:
        """Return an edit that adds a note to a card in any state."""
        if not text.strip():
            raise InputError("The note is blank.")
        label = f"Add a note to {card.title}"
        return _edit_with_event(label, card, card, EventKind.NOTE, note=text.strip())

    def edit_to_record_export(self, cards: Iterable[Card], file_name: str) -> Edit:
        """Return an edit that notes that cards were written to a file. It stops no clock."""
        edits = [
            _edit_with_event("", card, card, EventKind.EXPORTED, note=file_name) for card in cards
        ]
        return _joined(f"Export {pluralize(len(edits), 'card')}", edits)

    def edit_to_cancel(self, card: Card, note: str = "") -> Edit:
        """Return an edit that cancels a card. If CAISO has it, telling CAISO is then due."""
        after = correspondence.cancelled(card)
        return _edit_with_event(
            f"Cancel {card.title}", card, after, EventKind.CANCELLED, note=note, card_before=card
        )

    def edit_to_reinstate(self, card: Card) -> Edit:
        """Return an edit that turns a cancelled card back into a draft."""
        after = correspondence.reinstated(card)
        return _edit_with_event(f"Reinstate {card.title}", card, after, EventKind.REINSTATED)

    def edit_to_delete(self, card: Card) -> Edit:
        """Return an edit that deletes a card that was never submitted. Its events stay."""
        correspondence.next_state(card, CardAction.DELETE)
        return Edit.from_changes(f"Delete {card.title}", Change(card, None))

    @tracks_reads
    def edit_to_take_back(self, card: Card, note: str = "") -> Edit:
        """Return an edit that takes back the last submission or answer, as recorded by mistake."""
        event = correspondence.event_to_take_back(card, self.events(card))
        if event and event.card_before:
            version = with_present_ids(self._store, card, event.card_before)
            event = replace(event, card_before=version)
        after = self._named_apart(card, correspondence.taken_back(card, event))
        was_answer = event.answer if event else after.state is CardState.SUBMITTED
        label = f"Take back the {'answer to' if was_answer else 'submission of'} {card.title}"
        kind = EventKind.ANSWER if was_answer else EventKind.SUBMITTED
        return _edit_with_event(label, card, after, EventKind.TAKEN_BACK, note=note, reverses=kind)

    def _named_apart(self, before: Card, after: Card) -> Card:
        """Return a card that has gone back to another version, renamed if its old name is taken."""
        if before.natural_key == after.natural_key:
            return after
        return Cards(self._store).with_distinct_name(after)


def edit_for_each(verb: str, cards: Sequence[Card], build_edit: Callable[[Card], Edit]) -> Edit:
    """Return one edit that does the same to each card, labelled as in 'Cancel 3 cards'."""
    edits = [build_edit(card) for card in cards]
    if len(edits) == 1:
        return edits[0]
    return _joined(f"{verb} {pluralize(len(cards), 'card')}", edits)


def _past_time(at: datetime | None, subject: str) -> datetime:
    """Return the time, or this minute for None. Raise InputError if it is in the future."""
    if at is None:
        return this_minute()
    at = to_utc_instant(at)
    if at > now():
        raise InputError(
            f"{subject} cannot be dated in the future. {clock_text(at)} is after the present time, "
            f"{pacific_text(now())}."
        )
    return at


def _edit_to_submit(day: PricedDay, card: Card, at: datetime, oms_id: str, note: str) -> Edit:
    statement = day.card_statuses[card.key].statement
    # A denied card shows no deadlines, but a call that was never logged comes back with it.
    call = required_call(day.deadlines[card.key]) if card.limits_plant else card.call_due
    after = correspondence.submitted(card, statement, at, call)
    after = replace(after, oms_id=oms_id.strip() or card.oms_id)
    return _edit_with_event(
        f"Submit {card.title}", card, after, EventKind.SUBMITTED, at=at, note=note, card_before=card
    )


def _edit_with_event(
    label: str, before: Card, after: Card, kind: EventKind, **details: Any
) -> Edit:
    event = CardEvent(kind=kind, card_key=before.key, resource_id=before.resource_id, **details)
    return replace(Edit.from_changes(label, Change(before, after)), events=(event,))


def _joined(label: str, edits: Sequence[Edit]) -> Edit:
    changes = tuple(change for edit in edits for change in edit.changes)
    premises = tuple(premise for edit in edits for premise in edit.premises)
    events = tuple(event for edit in edits for event in edit.events)
    return Edit(label, changes, premises, events=events)


def _submit_label(card_count: int) -> str:
    return f"Submit {pluralize(card_count, 'card')}"
