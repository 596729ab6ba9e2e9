"""Asks where to write a file, writes it, and lets the user insist past errors."""

from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.model.paths import reachable
from core.model.wording import counted
from desktopapp.session.grid.sheet import FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import choose, file_to_write, files_to_open, show

if TYPE_CHECKING:
    from core.exchange.formats.template.filling.report import FillReport
    from core.workspace.exports import ExportReport

WORKBOOK, PDF = "Excel workbook (*.xlsx)", "PDF (*.pdf)"
TABLES = f"{WORKBOOK};;CSV file (*.csv)"
_ERRORS_LISTED = 5


def export(
    session: Session,
    parent: QWidget,
    name: str,
    kinds: str,
    write: Callable[[Path, bool], "ExportReport"],
    beside: Callable[[Path], Path] | None = None,
) -> tuple[Path, "ExportReport"] | None:
    """`write` takes the path, and whether to force. `beside` names a second file that it writes.
    None if nothing was written."""
    path = file_to_write(parent, "Export", name, kinds)
    if path is None or (beside and not _may_replace(parent, beside(path))):
        return None

    def attempt(force: bool) -> "ExportReport":
        return in_background(f"Writing {path.name}", lambda _: write(path, force), can_cancel=False)

    report = attempt(False)
    if not report.written and _insists(parent, report):
        report = attempt(True)
    if not report.written:
        return None
    if report.filled:
        _show_filled(session, parent, path, report.filled)
    session.announce(f"Wrote {path}.")
    return path, report


def ask_template(parent: QWidget) -> Path | None:
    found = files_to_open(
        parent, "The workbook that you downloaded", "Excel workbook (*.xlsx *.xlsm)"
    )
    return found[0] if found else None


def kind_of(template: Path) -> str:
    return f"Excel workbook (*{template.suffix})"


def _show_filled(session: Session, parent: QWidget, path: Path, filled: "FillReport") -> None:
    grid = Grid(session, "Cells changed")
    notes = QPlainTextEdit("\n".join(filled.lines), readOnly=True)
    notes.setAccessibleName("Notes")
    grid.present(FixedSheet(("Sheet", "Cell", "Field", "Old", "New"), map(astuple, filled.changes)))
    show(parent, f"Wrote {path.name}", (notes, 1), (grid, 2))


def _may_replace(parent: QWidget, path: Path) -> bool:
    question = f"Replace {path.name}?", "It is written beside the workbook, and is already there."
    return not reachable(path).exists() or choose(parent, *question, "Replace") == 0


def _insists(parent: QWidget, report: "ExportReport") -> bool:
    errors = [each for each in report.findings if each.is_error]
    lines = [f"{each.place.resource}: {each.message}" for each in errors[:_ERRORS_LISTED]]
    headline = f"Not exported, because of {counted(len(errors), 'error')}."
    return choose(parent, headline, "\n\n".join(lines), "Export as a draft") == 0
