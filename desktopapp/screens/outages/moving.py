"""This module saves a card's move by whole days, and says what came of it."""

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
    if moved := cards.with_key(card.key):
        message = f"{moved.title} now runs {whole_span_text(moved.span)}."
        if card.state is CardState.DENIED:
            message += " It is a draft again, and limits the plant."
        elif session.workspace.outages.summary(moved).needs_update:
            message += " CAISO has yet to be told."
        session.announce(message)
