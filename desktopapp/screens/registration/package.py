"""This module exports the submission package: a registration's workbook and its printed form."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.paths import pdf_form_path
from core.rules.finding import has_errors
from desktopapp.session.exports import ask_for_template, export, file_filter_for
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import ask_choice


def write_package(session: Session, parent: QWidget) -> None:
    """Write the draft's package and, unless it has errors, offer to record it as submitted."""
    from core.workspace.exports import ExportReport
    from desktopapp import printing

    assert session.draft is not None
    workspace = session.workspace
    review = workspace.revisions.review_draft(session.draft)

    advice = "CAISO takes changes only on the template that you downloaded from it."
    choice = ask_choice(parent, "Which workbook?", advice, "A copy of mine…", "Stagecard's layout")
    if choice is None:
        return
    template = None
    uses_own_template = choice == 0
    if uses_own_template:
        template = ask_for_template(parent)
        if template is None:
            return

    def write(path: Path, force: bool) -> ExportReport:
        return workspace.exports.export_change_package(
            path, review, force, printing.registration_form, template
        )

    file_type_example = template or Path("own.xlsx")  # Only its suffix matters.
    file_name = f"{review.draft.id} submission{file_type_example.suffix}"
    result = export(
        session, parent, file_name, file_filter_for(file_type_example), write, pdf_form_path
    )
    if result is None:
        return
    path, report = result
    message = f"Wrote {path.name} and {pdf_form_path(path).name} in {path.parent}."
    if not has_errors(report.findings):
        question = f"Record it as submitted on {review.submit_date}, for {review.effective}?"
        if ask_choice(parent, question, message, "Record", cancel_text="Not yet") == 0:
            session.save_edit(workspace.revisions.edit_to_submit(review))
    session.announce(message)
