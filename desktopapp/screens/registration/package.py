"""This module exports the submission package: a registration's workbook and its printed form."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.paths import form_beside
from core.rules.finding import has_errors
from desktopapp.session.exports import ask_template, export, kind_of
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import choose


def write_package(session: Session, parent: QWidget) -> None:
    """Write the draft's package and, unless it has errors, offer to record it as submitted."""
    from core.workspace.exports import ExportReport
    from desktopapp import printing

    assert session.draft is not None
    workspace = session.workspace
    review = workspace.revisions.planned(session.draft)

    advice = "CAISO takes changes only on the template that you downloaded from it."
    choice = choose(parent, "Which workbook?", advice, "A copy of mine…", "Stagecard's layout")
    if choice is None:
        return
    template = None
    uses_own_template = choice == 0
    if uses_own_template:
        template = ask_template(parent)
        if template is None:
            return

    def write(path: Path, force: bool) -> ExportReport:
        return workspace.exports.package(path, review, force, printing.registration_form, template)

    file_type_example = template or Path("own.xlsx")  # Only its suffix matters.
    file_name = f"{review.draft.id} submission{file_type_example.suffix}"
    result = export(session, parent, file_name, kind_of(file_type_example), write, form_beside)
    if result is None:
        return
    path, report = result
    message = f"Wrote {path.name} and {form_beside(path).name} in {path.parent}."
    if not has_errors(report.findings):
        question = f"Record it as submitted on {review.submit}, for {review.effective}?"
        if choose(parent, question, message, "Record", no="Not yet") == 0:
            session.make(workspace.revisions.submission(review))
    session.announce(message)
