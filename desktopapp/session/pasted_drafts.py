"""This module saves a draft that a pasted block has changed beyond the grid in view."""

from PySide6.QtWidgets import QListWidgetItem

from core.exchange.formats.own_curves.rows import conversion_texts
from core.exchange.formats.pasted.own_curves import ConvertedPaste
from core.exchange.formats.pasted.registration import PastedDraft
from desktopapp.session.pending import remarks_list
from desktopapp.session.session import Session
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import TaskDialog, front_window
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label


def confirm_and_save(session: Session, converted: ConvertedPaste) -> str:
    """Show how a block was converted, and save it, or raise CancelledError."""
    pasted = converted.pasted
    dialog = TaskDialog(front_window(), pasted.label, "Paste", lambda: None)
    dialog.resize(900, 480)
    lines = remarks_list("The conversion")
    if pasted.remarks:
        QListWidgetItem(NoteLevel.WARNING.icon, " ".join(pasted.remarks), lines)
    for text in conversion_texts(converted.conversions):
        QListWidgetItem(NoteLevel.DONE.icon, text, lines)
    headline = label("The block was converted as below. Each of these curves will be replaced.")
    if not dialog.run(headline, (lines, 1), initial_focus=dialog.ok_button):
        raise CancelledError
    return save_pasted_draft(session, pasted._replace(remarks=()))


def save_pasted_draft(session: Session, pasted: PastedDraft) -> str:
    """Save the draft, and return a warning to show. With none, say that the paste is done."""
    session.save_draft(pasted.label, pasted.draft)
    if pasted.remarks:
        return " ".join([pasted.summary, *pasted.remarks])
    session.announce(pasted.summary)
    return ""
