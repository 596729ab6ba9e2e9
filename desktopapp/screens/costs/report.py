"""This module provides the dialog that exports a cost report."""

from PySide6.QtWidgets import QWidget

from core.model.trade_day import date_range
from desktopapp.session.exports import PDF_FILTER, WORKBOOK_FILTER
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, ask_file_to_write, form
from desktopapp.widgets.inputs import DropDown


def write_cost_report(session: Session, parent: QWidget) -> None:
    """Ask which resources and days a cost report covers and where it goes, and write it."""
    from desktopapp import printing

    assert session.draft is not None
    workspace = session.workspace
    scope = DropDown("For", [([session.draft.id], session.draft.label), ([], "The whole fleet")])
    first_box = DateBox("From", session.focus.day)
    last_box = DateBox("Through", session.focus.day)

    def export_report() -> None:
        resource_ids = scope.value
        days = date_range(first_box.day, last_box.day)
        subject = resource_ids[0] if resource_ids else "Fleet"
        file_name = f"{subject} costs {first_box.day}.xlsx"
        path = ask_file_to_write(dialog, "Export", file_name, f"{WORKBOOK_FILTER};;{PDF_FILTER}")
        if path is None:
            return
        report = run_in_background(
            "Pricing",
            lambda progress: workspace.exports.export_cost_report(
                path, workspace.drafts(resource_ids), days, progress, printing.cost_report
            ),
        )
        session.announce(f"Wrote {path}. {report.cost_totals.summary}")

    dialog = TaskDialog(parent, "Cost report", "Export…", export_report)
    dialog.run(form(scope, first_box, last_box))
