"""This module asks where to export a file, writes it, and offers a draft if there are errors."""

from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.model.wording import pluralize
from desktopapp.session.grid.sheet import FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import (
    ask_choice,
    ask_file_to_write,
    show_reading_dialog,
)
from desktopapp.widgets.layouts import WeightedPart
from desktopapp.widgets.text import title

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
) -> tuple[Path, "ExportReport"] | None:
    """Ask for a path and export to it. Return the path and report, or None if nothing was written.

    `write` takes the path, and whether to write despite errors.
    """
    path = ask_file_to_write(parent, "Export", suggested_name, file_filters)
    if path is None:
        return None
    report = write_or_offer_draft(parent, path, lambda force: write(path, force))
    if not report.written:
        return None
    session.announce(f"Wrote {path}.")
    return path, report


def write_or_offer_draft(
    parent: QWidget, path: Path, write: Callable[[bool], "ExportReport"]
) -> "ExportReport":
    """Write a file in the background and, if errors stop that, offer to write it as a draft."""

    def write_in_background(force: bool) -> "ExportReport":
        return run_in_background(f"Writing {path.name}", lambda _: write(force), can_cancel=False)

    report = write_in_background(force=False)
    if not report.written and _ask_to_export_draft(parent, report):
        report = write_in_background(force=True)
    return report


def show_fill_report(session: Session, parent: QWidget, path: Path, report: "FillReport") -> None:
    show_reading_dialog(parent, f"Wrote {path.name}", *fill_report_parts(session, report))


def fill_report_parts(session: Session, report: "FillReport") -> list[WeightedPart]:
    """Return widgets that show which cells of the user's workbook changed, and any notes on it."""
    warnings: list[WeightedPart] = []
    if report.no_column:
        warnings.append(title("⚠ The copy lacks changes that the template has no column for."))
    elif report.departures:
        warnings.append(title("⚠ The template differs from Stagecard's record, as noted below."))
    grid = Grid(session, "Cells changed")
    notes = QPlainTextEdit("\n".join(report.lines), readOnly=True, tabChangesFocus=True)
    notes.setAccessibleName("Notes")
    rows = [astuple(change) for change in report.changes]
    grid.present(FixedSheet(("Sheet", "Cell", "Field", "Old", "New"), rows))
    return [*warnings, (notes, 1), (grid, 2)]


def _ask_to_export_draft(parent: QWidget, report: "ExportReport") -> bool:
    """List the errors that blocked an export, and return whether the user wants it anyway."""
    errors = [finding for finding in report.findings if finding.is_error]
    lines = [f"{error.place.resource}: {error.message}" for error in errors[:_MAX_ERRORS_LISTED]]
    headline = f"Not exported, because of {pluralize(len(errors), 'error')}."
    return ask_choice(parent, headline, "\n\n".join(lines), "Export as a draft") == 0
