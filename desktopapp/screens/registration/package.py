"""Writes the submission package, and offers to record it as submitted."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.paths import form_beside
from core.rules.finding import has_errors
from desktopapp.session.exports import ask_template, export, kind_of
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import choose


def write_package(session: Session, parent: QWidget) -> None:
    from core.workspace.exports import ExportReport
    from desktopapp import printing

    assert session.draft is not None
    workspace = session.workspace
    review = workspace.revisions.planned(session.draft)

    advice = "CAISO takes changes only on the template that you downloaded from it."
    chosen = choose(parent, "Which workbook?", advice, "A copy of mine…", "Stagecard's layout")
    own = ask_template(parent) if chosen == 0 else None
    if chosen != 1 and own is None:
        return

    def write(path: Path, force: bool) -> ExportReport:
        return workspace.exports.package(path, review, force, printing.registration_form, own)

    layout = own or Path("own.xlsx")
    name = f"{review.draft.id} submission{layout.suffix}"
    done = export(session, parent, name, kind_of(layout), write, form_beside)
    if done is None:
        return
    path, report = done
    wrote = f"Wrote {path.name} and {form_beside(path).name} in {path.parent}."
    question = f"Record it as submitted on {review.submit}, for {review.effective}?"
    if (
        not has_errors(report.findings)
        and choose(parent, question, wrote, "Record", no="Not yet") == 0
    ):
        session.make(workspace.revisions.submission(review))
    session.announce(wrote)
