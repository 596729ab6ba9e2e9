"""Importing files from the window."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.wording import first_few
from core.rules.finding import tally
from desktopapp.session.session import Session
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import files_to_open
from desktopapp.widgets.notes import Level

_KINDS = "Workbooks and CSV files (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.zip *.xz *.gz)"
_RESOURCES_NAMED = 3


def choose_and_import(session: Session, parent: QWidget, all_resources: bool = False) -> None:
    if paths := files_to_open(parent, "Import", _KINDS, several=True):
        import_files(session, parent, paths, all_resources)


def import_files(
    session: Session, parent: QWidget, paths: Sequence[Path], all_resources: bool = False
) -> None:
    from desktopapp.window.import_dialog import ImportDialog

    if (plan := ImportDialog(session, parent, paths, all_resources).ask()) is None:
        return
    imports = session.workspace.imports
    report = in_background("Checking", lambda _: imports.checked(plan), can_cancel=False)
    level = Level.WARNING if report.findings else Level.DONE
    flagged = list(dict.fromkeys(filter(None, (each.place.resource for each in report.findings))))
    where = f", on {first_few(flagged, _RESOURCES_NAMED)}" if flagged else ""
    session.announce(f"{report.summary} {tally(report.findings)}{where}.", level)
