"""This module imports files from the window."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.errors import InputError
from core.model.import_mode import ImportMode
from core.model.wording import first_few
from core.rules.finding import severity_counts_text
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import ask_files_to_open
from desktopapp.widgets.notes import NoteLevel
from desktopapp.window.plant_history import fit_files

_FILE_TYPES = (
    "Workbooks and CSV files (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.zip *.xz *.gz)"
)
_MAX_RESOURCES_NAMED = 3
_MAX_FILES_NAMED = 3


def choose_and_import(session: Session, parent: QWidget, all_resources: bool = False) -> None:
    """Ask the user for files, and import them."""
    if paths := ask_files_to_open(parent, "Import", _FILE_TYPES, several=True):
        import_files(session, parent, paths, all_resources)


def choose_and_reconcile(session: Session, parent: QWidget) -> None:
    """Ask the user for a download from CAISO, and reconcile it."""
    if paths := ask_files_to_open(parent, "Reconcile a download", _FILE_TYPES, several=True):
        import_files(session, parent, paths, mode=ImportMode.RECONCILE)


def import_files(
    session: Session,
    parent: QWidget,
    paths: Sequence[Path],
    all_resources: bool = False,
    mode: ImportMode = ImportMode.UPDATE,
) -> None:
    """Preview the files, store them if the user agrees, and announce the findings on them.

    With `all_resources`, a public outage report gives the resources outside the fleet too.
    Files of a plant's history are fitted instead.
    """
    # These imports are late so that a start need not load the file formats.
    from core.exchange.formats.history.recognition import looks_like_history
    from desktopapp.window.import_dialog import ImportDialog

    if mode is ImportMode.UPDATE and not all_resources:
        others = run_in_background(
            "Opening",
            lambda _: [path.name for path in paths if not looks_like_history(path)],
            can_cancel=False,
        )
        if not others:
            fit_files(session, parent, paths)
            return
        if len(others) < len(paths):
            raise InputError(
                "Some of these files hold a plant's history, which is fitted and not imported. "
                f"Bring those by themselves, without {first_few(others, _MAX_FILES_NAMED)}."
            )
    plan = ImportDialog(session, parent, paths, all_resources, mode).ask()
    if plan is None:
        return
    imports = session.workspace.imports
    report = run_in_background(
        "Checking", lambda _: imports.with_rule_findings(plan), can_cancel=False
    )
    level = NoteLevel.WARNING if report.findings else NoteLevel.DONE
    resource_ids = [finding.place.resource for finding in report.findings if finding.place.resource]
    flagged = list(dict.fromkeys(resource_ids))
    where = f", on {first_few(flagged, _MAX_RESOURCES_NAMED)}" if flagged else ""
    session.announce(f"{report.summary} {severity_counts_text(report.findings)}{where}.", level)
