"""Asks what a cost report should cover, and writes it."""

from PySide6.QtWidgets import QWidget

from core.model.trade_day import days_from
from desktopapp.session.exports import PDF, WORKBOOK
from desktopapp.session.session import Session
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, file_to_write, form
from desktopapp.widgets.entries import Choice


def write_cost_report(session: Session, parent: QWidget) -> None:
    from desktopapp import printing

    assert session.draft is not None
    workspace = session.workspace
    scope = Choice("For", [([session.draft.id], session.draft.label), ([], "The whole fleet")])
    first = DateBox("From", session.focus.day)
    last = DateBox("Through", session.focus.day)

    def write() -> None:
        ids, days = scope.value, days_from(first.day, last.day)
        name = f"{ids[0] if ids else 'Fleet'} costs {first.day}.xlsx"
        if path := file_to_write(dialog, "Export", name, f"{WORKBOOK};;{PDF}"):
            in_background(
                "Pricing",
                lambda progress: workspace.exports.cost_report(
                    path,
                    workspace.drafts(ids),
                    days,
                    progress,
                    printing.cost_report,
                ),
            )
            session.announce(f"Wrote {path}.")

    dialog = TaskDialog(parent, "Cost report", "Export…", write)
    dialog.run(form(scope, first, last))
