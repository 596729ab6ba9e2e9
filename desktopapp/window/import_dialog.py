"""This module shows an import before it is stored, and asks what its files leave open."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidgetItem, QWidget

from core.exchange.formats.catalog import UnrecognisedFileError
from core.exchange.formats.own_curves.rows import conversion_texts
from core.exchange.formats.template.layout import RDT_TABLES
from core.exchange.reading.ledger import SheetSummary
from core.model.edit import Edit
from core.model.errors import ConflictError, InputError, StagecardError
from core.model.import_mode import ImportMode
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import today, trade_day_of
from core.model.wording import pluralize
from core.workspace.import_report import ImportReport
from desktopapp.session.pending import MAX_PREVIEW_LINES, PendingChanges, remarks_list
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.layouts import STRETCH, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label
from desktopapp.window.import_mode_row import ImportModeRow
from desktopapp.window.import_questions import QuestionsPanel
from desktopapp.window.mapping_dialog import ask_mapping
from desktopapp.window.reconcile_panel import ReconcilePanel

# Reading the files gives either a plan of the import, or the reasons why there cannot be one yet.
_Outcome = ImportReport | UnrecognisedFileError
_TEMPLATE_TITLES = {kind.layout.title for kind in RDT_TABLES}


class ImportDialog(TaskDialog):
    """This dialog previews an import, and reads the files again whenever a question is answered."""

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        paths: Sequence[Path],
        all_resources: bool,
        mode: ImportMode,
    ) -> None:
        name = paths[0].name if len(paths) == 1 else pluralize(len(paths), "file")
        super().__init__(parent, f"Import {name}", "Import", self._store_import)
        self.resize(1040, 640)
        self._session = session
        self._paths = paths
        self._all_resources = all_resources
        self._outcome: _Outcome | None = None
        self._read_with = mode, today()  # These are the mode and date that gave the outcome.
        self._resources_without_revision: Sequence[Resource] = ()

        self._summary = label(wrap=True)
        self._mode_row = ImportModeRow(self, mode)
        self._mode_row.setHidden(mode is ImportMode.UPDATE)
        self._reconciled = ReconcilePanel(session, self)
        self._reconciled.chosen.connect(self._on_conflict_chosen)
        self._questions = QuestionsPanel(session.focus.resource_id, session.focus.day)
        self._remarks = remarks_list("What was read")
        self._changes = PendingChanges(session, "After the import")
        self._record_box = QCheckBox()
        self._effective_date = DateBox("In effect from", today())
        self._record_row = panel(row(self._record_box, self._effective_date, STRETCH))
        self._mapping_button = button(
            "Say what the other sheets and columns are…", self.preview_handler(self._ask_mapping)
        )
        # Without a parent, the first reading would show each of these as a window of its own.
        for widget in (
            self._mapping_button,
            self._questions,
            self._remarks,
            self._changes,
            self._record_row,
        ):
            widget.setParent(self)
        read_again = self.preview_handler(self._read_and_preview)
        for signal in (self._questions.answered, self._mode_row.changed):
            signal.connect(read_again, Qt.ConnectionType.QueuedConnection)

    def ask(self) -> ImportReport | None:
        """Show the dialog, and return the report of what was imported, or None if nothing was."""
        try:
            self._read_and_preview()
        except StagecardError:
            self.deleteLater()
            raise
        is_imported = self.run(
            row((self._summary, 1), self._mapping_button),
            self._mode_row,
            self._questions,
            (self._remarks, 2),
            (self._reconciled, 5),
            (self._changes, 3),
            self._record_row,
            initial_focus=self._questions.first_required_box() or self._next_step(),
        )
        return self._outcome if is_imported and isinstance(self._outcome, ImportReport) else None

    def _read_and_preview(self) -> None:
        """Read the files with the answers given so far, and show what would be imported."""
        self.ok_button.setEnabled(False)
        outcome = run_in_background("Reading", self._read_files)
        self._outcome = outcome
        self._read_with = self._mode_row.mode, self._mode_row.date_box.day
        self._questions.add_new_questions(outcome.questions)
        mode_inputs = (*self._mode_row.buttons, self._mode_row.date_box)
        for first, second in pairwise(
            (self._mapping_button, *mode_inputs, *self._questions.boxes, self._remarks)
        ):
            QWidget.setTabOrder(first, second)
        if any(sheet.read_as in _TEMPLATE_TITLES for sheet in outcome.sheets):
            self._mode_row.show()
        self._mapping_button.setVisible(bool(outcome.unrecognised_sheets))
        self._summary.setText(_headline(outcome))
        self._remarks.clear()
        for level, text in _remarks_on(outcome):
            QListWidgetItem(level.icon, text, self._remarks)
        self._show_changes(outcome if isinstance(outcome, ImportReport) else None)

    def _show_changes(self, plan: ImportReport | None) -> None:
        """Show what would change. A download's registrations are shown three ways."""
        reconciliation = plan.reconciliation if plan else None
        edit = plan.edit if plan else Edit.from_changes("")
        if reconciliation:
            self._reconciled.present(reconciliation)
        self._reconciled.setVisible(reconciliation is not None)
        self._changes.present(edit)
        has_other_data = plan and (plan.cards or plan.published or plan.prices or plan.documents)
        self._changes.setVisible(reconciliation is None or bool(has_other_data))
        self._offer_to_record(plan.resources if plan and not reconciliation else ())
        self.ok_button.setEnabled(plan is not None and not self._has_undecided_conflicts)

    @property
    def _has_undecided_conflicts(self) -> bool:
        reconciliation = self._reconciled.reconciliation
        return bool(not self._reconciled.isHidden() and reconciliation and reconciliation.undecided)

    def _next_step(self) -> QWidget:
        return self._reconciled.grid if self._has_undecided_conflicts else self.ok_button

    def _on_conflict_chosen(self) -> None:
        self.ok_button.setEnabled(not self._has_undecided_conflicts)
        self._next_step().setFocus()

    def _offer_to_record(self, resources: Sequence[Resource]) -> None:
        """Offer to record the resources that have no revision as what CAISO already has."""
        self._resources_without_revision = (
            self._session.workspace.revisions.drafts_without_revisions(resources)
        )
        count_text = pluralize(len(self._resources_without_revision), "resource")
        self._record_box.setText(f"Record {count_text} as what CAISO already has, from")
        self._record_row.setHidden(not self._resources_without_revision)

    def _read_files(self, progress: Progress) -> _Outcome:
        """Return the plan of the import, or the error that says why the files cannot be read."""
        imports = self._session.workspace.imports
        try:
            return imports.read(
                self._paths,
                self._all_resources,
                progress,
                self._questions.answers,
                self._mode_row.mode,
                self._mode_row.date_box.day,
            )
        except UnrecognisedFileError as error:
            return error

    def _ask_mapping(self) -> None:
        """Ask what the unfamiliar sheets and columns are, and then read the files again."""
        if self._outcome and ask_mapping(self._session, self, self._outcome.unrecognised_sheets):
            self._read_and_preview()

    def _store_import(self) -> None:
        """Store the previewed import as one undo step, unless the store has changed meanwhile."""
        plan = self._outcome
        assert isinstance(plan, ImportReport)
        if self._read_with != (self._mode_row.mode, self._mode_row.date_box.day):
            self._read_and_preview()
            raise InputError("The preview was for another date or choice. Look again, and import.")
        if plan.reconciliation and (chosen := self._reconciled.reconciliation):
            settle = partial(plan.with_settled, chosen, self._reconciled.accepted_dates)
            plan = run_in_background("Merging", lambda _: settle(), can_cancel=False)
        to_record = self._resources_without_revision if self._record_box.isChecked() else ()
        revisions = self._session.workspace.revisions
        edit = revisions.edit_to_import_as_existing(plan.edit, to_record, self._effective_date.day)
        try:
            self._session.save_edit(edit, **_focus_after_import(self._session, plan))
        except ConflictError as error:
            self._read_and_preview()
            raise ConflictError("The database has just changed. Look again, and import.") from error
        self._outcome = plan


def _headline(outcome: _Outcome) -> str:
    """Return the sentence at the top of the dialog."""
    if isinstance(outcome, ImportReport):
        return f"{outcome.summary} Nothing is stored until you choose Import."
    if outcome.problems:
        return "This cannot be imported, and nothing was changed."
    return "The file leaves something open."


def _remarks_on(outcome: _Outcome) -> Iterator[tuple[NoteLevel, str]]:
    """Yield the errors, then the warnings that belong to no one sheet, then a line a sheet.

    Each curve that was converted comes last.
    """
    warnings = []
    if isinstance(outcome, ImportReport):
        warnings = [finding.message for finding in outcome.findings]
    else:
        for problem in outcome.problems:
            yield NoteLevel.ERROR, problem
    sheet_notes = tuple(note for sheet in outcome.sheets for note in sheet.notes)
    general_warnings = [warning for warning in warnings if not warning.endswith(sheet_notes)]
    for warning in general_warnings[:MAX_PREVIEW_LINES]:
        yield NoteLevel.WARNING, warning
    if unlisted := general_warnings[MAX_PREVIEW_LINES:]:
        yield NoteLevel.WARNING, f"And {pluralize(len(unlisted), 'more warning')}."
    for sheet in outcome.sheets:
        has_warning = any(warning.endswith(tuple(sheet.notes)) for warning in warnings)
        if sheet.notes or (sheet.rows_taken and isinstance(outcome, ImportReport)):
            is_fully_read = sheet.read_as and not has_warning
            yield NoteLevel.DONE if is_fully_read else NoteLevel.WARNING, _describe_sheet(sheet)
    if isinstance(outcome, ImportReport):
        for text in conversion_texts(outcome.conversions)[:MAX_PREVIEW_LINES]:
            yield NoteLevel.DONE, text


def _describe_sheet(sheet: SheetSummary) -> str:
    """Return a line with the sheet's name, how many rows were read from it, and its notes."""
    parts = [f"{sheet.name}:"]
    if sheet.rows_taken:
        parts.append(f"{pluralize(sheet.rows_taken, 'row')} of {sheet.read_as}.")
    parts += [note for note in sheet.notes if note]
    return " ".join(parts)


def _focus_after_import(session: Session, plan: ImportReport) -> dict[str, object]:
    """Return the changes of focus that bring something imported into view, if none is in view.

    That is the user's first card, or else the busiest day of a public report, or else the first
    resource.
    """
    focus = session.focus
    if plan.cards:
        shown = (focus.resource_id, focus.day)
        if any((card.resource_id, card.first_day) == shown for card in plan.cards):
            return {}
        first = plan.cards[0]
        return {"resource_id": first.resource_id, "day": first.first_day, "card_key": first.key}
    outages_by_day = Counter(trade_day_of(outage.span[0]) for outage in plan.published)
    if outages_by_day and not min(outages_by_day) <= focus.day <= max(outages_by_day):
        return {"day": max(outages_by_day, key=lambda day: (outages_by_day[day], day))}
    resource_ids = [resource.id for resource in plan.resources if not resource.limits_only]
    if resource_ids and focus.resource_id not in resource_ids:
        return {"resource_id": resource_ids[0]}
    return {}
