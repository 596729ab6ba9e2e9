"""This module saves a card's move by whole days, and says what came of it."""

from core.model.card import Card
from core.model.errors import ConflictError, InputError
from core.model.life_cycle import CardState
from core.outages.rescheduling import with_span
from desktopapp.screens.outages.timeline_layout import BarMove, Grip
from desktopapp.screens.outages.wording import whole_span_text
from desktopapp.session.session import Session

READ_ONLY_REASON = "{} is from CAISO's public report, so it cannot be changed here."


def save_move(session: Session, move: BarMove) -> None:
    """Move a card or one of its ends as one undo step, or raise StagecardError with the reason."""
    shown = move.outage
    if shown.is_published:
        raise InputError(READ_ONLY_REASON.format(shown.title))
    if shown.state is CardState.CANCELLED:
        raise InputError(f"{shown.title} is cancelled, so it does not move. Reinstate it first.")
    if move.grip is Grip.END and shown.end is None:
        raise InputError(f"{shown.title} has no end to move. Press Enter to give it one.")
    cards = session.workspace.cards
    card = cards.with_key(shown.key)
    if card is None or card.span != (shown.start, shown.end):
        session.reload()
        raise ConflictError(f"{shown.title} has just been changed, so it was not moved.")
    if move.grip is Grip.WHOLE:
        edit = cards.edit_to_move(card, move.days)
    else:
        part = "start" if move.grip is Grip.START else "end"
        label = f"Move the {part} of {card.title}"
        edit = cards.edit_to_change(label, card, with_span(card, move.span))
    session.save_edit(edit)
    for moved in edit.afters:
        if isinstance(moved, Card) and moved.key == card.key:
            session.announce(
                f"{moved.title} now runs {whole_span_text(moved.span)}.{_sequel(card)}"
            )


def _sequel(before: Card) -> str:
    """Return a sentence on what else a move means for a card that CAISO has seen, if it has."""
    if before.state is CardState.DENIED:
        return " It is a draft again, and limits the plant."
    return " CAISO has yet to be told." if before.submission else ""
