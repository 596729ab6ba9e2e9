"""This module saves a draft that a pasted block has changed beyond the grid in view."""

from core.exchange.formats.pasted.registration import PastedDraft
from desktopapp.session.session import Session


def save_pasted_draft(session: Session, pasted: PastedDraft) -> str:
    """Save the draft, and return a warning to show. With none, say that the paste is done."""
    session.save_draft(pasted.label, pasted.draft)
    if pasted.remarks:
        return " ".join([pasted.summary, *pasted.remarks])
    session.announce(pasted.summary)
    return ""
