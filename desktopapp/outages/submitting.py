"""This module records exports and submissions, which are two separate steps.

A file on the user's disk tells CAISO nothing, so an export only offers to record the submission.
"""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path

from core.model.card import Card
from core.model.edit import Edit
from core.model.wording import pluralize
from core.workspace.correspondence import edit_for_each
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.banner import BannerOffer
from desktopapp.widgets.notes import NoteLevel


def record_export(
    session: Session,
    path: Path,
    exported: Sequence[Card],
    unsent: Sequence[Card],
    day: date | None = None,
    warning: str = "",
) -> None:
    """Add an export to the cards' events, and offer to record the unsent ones as submitted.

    It is no undo step, since undoing would not take the file back. The offer is for the cards as
    they were written, and is refused if one has changed since.
    """
    correspondence = session.workspace.correspondence
    session.save_without_undo(correspondence.edit_to_record_export(exported, path.name))
    level = NoteLevel.WARNING if warning else NoteLevel.DONE
    reminder = "CAISO has not been told yet." if unsent else ""
    session.announce(" ".join(filter(None, (f"Wrote {path}.", reminder, warning))), level)
    if unsent:
        record = session.handler_for(lambda: mark_submitted(session, unsent, day))
        text = f"Record {pluralize(len(unsent), 'card')} as submitted"
        session.offered.emit(BannerOffer(text, record))


def mark_submitted(session: Session, cards: Sequence[Card], day: date | None) -> None:
    """Record that CAISO has been told of the cards just now, as one undo step."""
    session.save_edit(edit_to_submit_all(session, cards, day))
    if len(cards) > 1:
        session.announce(f"Recorded {pluralize(len(cards), 'card')} as submitted.")
        return
    (card,) = cards
    subject = card.title if card.submission is None or card.limits_plant else "the cancellation"
    session.announce(f"Recorded {subject} of {card.resource_id} as submitted.")


def edit_to_submit_all(
    session: Session,
    cards: Sequence[Card],
    day: date | None,
    at: datetime | None = None,
    oms_id: str = "",
    note: str = "",
) -> Edit:
    """Return one edit that records the cards as submitted. They are checked off the GUI thread."""

    def edit_to_submit(card: Card) -> Edit:
        return session.workspace.correspondence.edit_to_submit(card, at, oms_id, note, day)

    return run_in_background(
        "Checking cards", lambda _: edit_for_each("Submit", cards, edit_to_submit), can_cancel=False
    )
