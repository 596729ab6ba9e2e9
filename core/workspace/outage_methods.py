"""This module holds the methods of a `Workspace` that make, report and find outages."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import Unpack

from core.model.card import Card
from core.model.card_event import CardEvent
from core.model.edit import Edit
from core.model.trade_day import to_utc_instant
from core.outages.entries import OutageEntry
from core.outages.query import OutageQuery, parse_state
from core.outages.summary import OutageSummary
from core.workspace.correspondence import SubmissionPlan
from core.workspace.due_items import DueItem
from core.workspace.outage_entries import edited_card
from core.workspace.workspace_base import WorkspaceBase


class OutageMethods(WorkspaceBase):
    """These methods of the Python API work on cards. One that changes a card commits its edit."""

    def add_outage(self, resource_id: str, **entry: Unpack[OutageEntry]) -> OutageSummary:
        """Make a card from what is limited, when and why. A time with no zone is Pacific."""
        edit = self.commit_with_retry(
            lambda: self.outage_entries.edit_to_add(self.draft(resource_id).id, entry)
        )
        card = self.cards.with_key(edited_card(edit).key)
        return self.outages.summary(card or edited_card(edit))

    def change_outage(self, number: int, **entry: Unpack[OutageEntry]) -> OutageSummary:
        """Change what is given on the card with this number, and leave the rest as it is."""
        self.commit_with_retry(
            lambda: self.outage_entries.edit_to_change(self.cards.with_number(number), entry)
        )
        return self.outages.summary(self.cards.with_number(number))

    def move_outage(self, number: int, days: int) -> OutageSummary:
        """Move the card with this number by whole days, and keep its Pacific clock times."""
        self.commit_with_retry(
            lambda: self.cards.edit_to_move(self.cards.with_number(number), days)
        )
        return self.outages.summary(self.cards.with_number(number))

    def unit_out(
        self,
        resource_id: str,
        unit: str,
        start: datetime,
        end: datetime | None = None,
        planned: bool = False,
    ) -> list[str]:
        """Record that a unit is out, and return lines that say what that leaves.

        A time with no zone is Pacific. With no end, the unit is out until further notice.
        """
        span = (to_utc_instant(start), to_utc_instant(end) if end else None)
        edit = self.commit_with_retry(
            lambda: self.units.edit_to_take_out(self.draft(resource_id), unit, span, planned)
        )
        return self.units.describe_edit(edit)

    def unit_back(self, resource_id: str, unit: str, at: datetime) -> list[str]:
        """Record that a unit is back, and return lines that describe the outages that ended."""
        edit = self.commit_with_retry(
            lambda: self.units.edit_to_bring_back(self.draft(resource_id), unit, to_utc_instant(at))
        )
        return self.units.describe_edit(edit)

    def submit(self, day: date, resource_ids: Iterable[str] = ()) -> SubmissionPlan:
        """Record a day's unsent cards as submitted, and hold back those that have errors."""
        wanted_ids = list(resource_ids)

        def plan_submission() -> SubmissionPlan:
            return self.correspondence.plan_submission(
                self.drafts_with_cards(wanted_ids, day, own_only=True), day
            )

        return self.commit_result_with_retry(plan_submission, lambda submission: submission.edit)

    def submit_outage(
        self, number: int, at: datetime | None = None, oms_id: str = "", note: str = ""
    ) -> OutageSummary:
        """Record that CAISO was told of a card, of its update or of its cancellation."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_submit(card, at, oms_id, note)
        )

    def answer_outage(
        self, number: int, answer: str, at: datetime | None = None, note: str = ""
    ) -> OutageSummary:
        """Record CAISO's answer to a card, which is "approved" or "denied"."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_answer(card, answer, at, note)
        )

    def log_call(
        self, number: int, spoke_to: str, at: datetime | None = None, note: str = ""
    ) -> OutageSummary:
        """Log a call to CAISO about a card, which settles any call that was due."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_log_call(card, spoke_to, at, note)
        )

    def cancel_outage(self, number: int, note: str = "") -> OutageSummary:
        """Cancel a card. If CAISO has it, telling CAISO is due until that is recorded."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_cancel(card, note)
        )

    def commit_for_card(self, number: int, build_edit: Callable[[Card], Edit]) -> OutageSummary:
        """Commit an edit of the card with this number, and return the card as it then is."""
        self.commit_with_retry(lambda: build_edit(self.cards.with_number(number)))
        return self.outages.summary(self.cards.with_number(number))

    def due(self, day: date, resource_ids: Iterable[str] = ()) -> list[DueItem]:
        """Return what needs attention on a day, most urgent first."""
        return self.attention.due_items(self.stored_ids(resource_ids), day)

    def find_outages(
        self,
        resource_ids: Iterable[str] = (),
        first: date | None = None,
        last: date | None = None,
        states: Iterable[str] = (),
        text: str = "",
    ) -> list[OutageSummary]:
        """Return the cards and published outages that touch these trade days, by start.

        A state is a card's, such as "approved", or "published". `text` is found in any case.
        """
        query = OutageQuery(
            resource_ids=tuple(self.stored_ids(resource_ids)),
            first=first,
            last=last,
            states=tuple(parse_state(state) for state in states),
            text=text,
        )
        return self.outages.search(query)

    def audit(
        self, resource_ids: Iterable[str] = (), first: date | None = None, last: date | None = None
    ) -> list[CardEvent]:
        """Return the cards' events recorded from one day through another, oldest first."""
        return self.audit_trail.events(self.stored_ids(resource_ids), first, last)
