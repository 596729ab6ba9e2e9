"""This module asks where to export a file, writes it, and offers a draft if there are errors."""

from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.model.paths import long_path
from core.model.wording import pluralize
from desktopapp.session.grid.sheet import FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import (
    ask_choice,
    ask_file_to_write,
    ask_files_to_open,
    show_reading_dialog,
)

if TYPE_CHECKING:
    from core.exchange.formats.template.filling.report import FillReport
    from core.workspace.exports import ExportReport

# These are file dialog filters.
WORKBOOK_FILTER = "Excel workbook (*.xlsx)"
PDF_FILTER = "PDF (*.pdf)"
WORKBOOK_OR_CSV_FILTER = f"{WORKBOOK_FILTER};;CSV file (*.csv)"
_MAX_ERRORS_LISTED = 5


def export(
    session: Session,
    parent: QWidget,
    suggested_name: str,
    file_filters: str,
    write: Callable[[Path, bool], "ExportReport"],
    companion_path: Callable[[Path], Path] | None = None,
) -> tuple[Path, "ExportReport"] | None:
    """Ask for a path and export to it. Return the path and report, or None if nothing was written.

    `write` takes the path, and whether to write despite errors. If it also writes a second file,
    `companion_path` gives that file's path from the first one's.
    """
    path = ask_file_to_write(parent, "Export", suggested_name, file_filters)
    if path is None:
        return None
    if companion_path and not _confirm_overwrite(parent, companion_path(path)):
        return None

    def write_in_background(force: bool) -> "ExportReport":
        return run_in_background(
            f"Writing {path.name}", lambda _: write(path, force), can_cancel=False
        )

    report = write_in_background(force=False)
    if not report.written and _ask_to_export_draft(parent, report):
        report = write_in_background(force=True)
    if not report.written:
        return None
    if report.fill_report:
        _show_fill_report(session, parent, path, report.fill_report)
    session.announce(f"Wrote {path}.")
    return path, report


def ask_for_template(parent: QWidget) -> Path | None:
    """Ask for the template workbook to fill in. Return None if the user cancels."""
    paths = ask_files_to_open(
        parent, "The workbook that you downloaded", "Excel workbook (*.xlsx *.xlsm)"
    )
    return paths[0] if paths else None


def file_filter_for(template: Path) -> str:
    """Return the file dialog filter for a workbook with the same suffix as the template."""
    return f"Excel workbook (*{template.suffix})"


def _show_fill_report(session: Session, parent: QWidget, path: Path, report: "FillReport") -> None:
    """Show which cells of the user's workbook were changed, and any notes on filling it."""
    grid = Grid(session, "Cells changed")
    notes = QPlainTextEdit("\n".join(report.lines), readOnly=True)
    notes.setAccessibleName("Notes")
    rows = [astuple(change) for change in report.changes]
    grid.present(FixedSheet(("Sheet", "Cell", "Field", "Old", "New"), rows))
    show_reading_dialog(parent, f"Wrote {path.name}", (notes, 1), (grid, 2))


def _confirm_overwrite(parent: QWidget, path: Path) -> bool:
    """Return whether a companion file may be written, asking the user if it already exists."""
    if not long_path(path).exists():
        return True
    text = "It is written beside the workbook, and is already there."
    return ask_choice(parent, f"Replace {path.name}?", text, "Replace") == 0


def _ask_to_export_draft(parent: QWidget, report: "ExportReport") -> bool:
    """List the errors that blocked an export, and return whether the user wants it anyway."""
    errors = [finding for finding in report.findings if finding.is_error]
    lines = [f"{error.place.resource}: {error.message}" for error in errors[:_MAX_ERRORS_LISTED]]
    headline = f"Not exported, because of {pluralize(len(errors), 'error')}."
    return ask_choice(parent, headline, "\n\n".join(lines), "Export as a draft") == 0
