"""This module leads from files of a plant's history to a registration, and on to what it lacks."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.place import place_of_field
from desktopapp.session.session import Session
from desktopapp.widgets.banner import BannerOffer


def choose_and_fit(session: Session, parent: QWidget) -> None:
    """Ask the user for files of a plant's history, and propose a registration from them."""
    from desktopapp.screens.history.files import ask_history_files  # It loads numpy.

    if paths := ask_history_files(session, parent):
        fit_files(session, parent, paths)


def fit_files(session: Session, parent: QWidget, paths: Sequence[Path]) -> None:
    """Show what the files propose and, once that is applied, lead the user to the next step."""
    # These imports are late so that a start need not load numpy and pyqtgraph.
    from desktopapp.screens.fleet.first_cost import show_first_cost
    from desktopapp.screens.history.dialog import HistoryDialog
    from desktopapp.screens.history.reading import read_and_fit

    history, fit = read_and_fit(session, parent, paths)
    proposal = HistoryDialog(session, parent, history, fit).ask()
    if proposal is None or session.draft is None:
        return
    still_to_enter = partial(session.workspace.fitting.still_to_enter, fit=proposal.fit)
    if proposal.is_comparison:
        session.show_unsent_changes([proposal.resource_id])
        session.announce(f"What you took is now in the draft of {session.draft.label}, unsent.")
        if still_to_enter(session.draft):
            show = session.handler_for(partial(show_first_cost, session, parent, still_to_enter))
            session.offered.emit(BannerOffer("What history cannot show", show))
    else:
        session.place_requested.emit(place_of_field(session.draft, session.draft.stages[0], "pmin"))
        show_first_cost(session, parent, still_to_enter)
