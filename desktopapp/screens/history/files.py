"""This module asks which history to fit: the user's files or, in the demo, its made-up year."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.workspace.demo.history import write_demo_history
from core.workspace.locations import demo_store_path
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import ask_choice, ask_files_to_open

_TITLE = "Fit a plant to its history"
_FILE_TYPES = "EPA files and historian exports (*.csv *.tsv *.txt *.zip *.gz *.xz *.xlsx *.xls)"
_DEMO_OFFER = (
    "The demo has a made-up year of hourly output and fuel for Arroyo Blanco. Fit that to see how "
    "it differs from the plant's registration, or choose files of your own."
)


def ask_history_files(session: Session, parent: QWidget) -> list[Path]:
    """Return the files of the history that the user chooses, or none if they cancel."""
    path = session.workspace.address.path
    if path and path.resolve() == demo_store_path().resolve():
        options = ("Use the demo's history", "Choose files…")
        choice = ask_choice(parent, _TITLE, _DEMO_OFFER, *options, default_index=0)
        if choice is None:
            return []
        if choice == 0:
            return [run_in_background("Making up a history", lambda _: write_demo_history())]
    return ask_files_to_open(parent, _TITLE, _FILE_TYPES, several=True)
