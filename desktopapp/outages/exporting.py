"""This module exports the list of outages from the window."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.outages.query import OutageQuery
from desktopapp.outages.submitting import record_export
from desktopapp.session.exports import PDF_FILTER, WORKBOOK_OR_CSV_FILTER, export
from desktopapp.session.session import Session

if TYPE_CHECKING:
    from core.workspace.exports import ExportReport


def export_outages(session: Session, parent: QWidget, query: OutageQuery) -> None:
    """Ask for a file, write the outages that match to it, and record that on their cards."""
    from desktopapp import printing

    def write(path: Path, _force: bool) -> "ExportReport":
        return session.workspace.exports.export_outages(path, query, printing.outage_list)

    subject = query.resource_ids[0] if len(query.resource_ids) == 1 else "Fleet"
    file_types = f"{WORKBOOK_OR_CSV_FILTER};;{PDF_FILTER}"
    if result := export(session, parent.window(), f"{subject} outages.xlsx", file_types, write):
        path, report = result
        record_export(session, path, report.cards, report.unsent_cards)
