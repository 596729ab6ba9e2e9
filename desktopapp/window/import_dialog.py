"""Shows an import before it is made, and asks what its files leave open."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidgetItem, QWidget

from core.exchange.formats.catalog import UnfamiliarError
from core.exchange.reading.accounts import SheetAccount
from core.model.edit import Edit
from core.model.errors import ConflictError, StagecardError
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import today
from core.model.wording import counted
from core.workspace.imports import ImportReport
from desktopapp.session.pending import MOST_LINES, PendingChanges, remarks_list
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.layouts import STRETCH, panel, row
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import label
from desktopapp.window.import_questions import Questions
from desktopapp.window.mapping_dialog import ask_mapping


class ImportDialog(TaskDialog):
    def __init__(
        self, session: Session, parent: QWidget, paths: Sequence[Path], all_resources: bool
    ) -> None:
        name = paths[0].name if len(paths) == 1 else counted(len(paths), "file")
        super().__init__(parent, f"Import {name}", "Import", self._import)
        self.resize(1040, 640)
        self._session, self._paths, self._all_resources = session, paths, all_resources
        self._outcome: ImportReport | UnfamiliarError | None = None
        self._summary = label(wrap=True)
        self._questions = Questions(session.focus.resource_id, session.focus.day)
        self._sheets = remarks_list("What was read")
        self._changes = PendingChanges(session, "After the import")
        self._unrecorded: Sequence[Resource] = ()
        self._are_existing, self._since = QCheckBox(), DateBox("In effect from", today())
        self._existing = panel(row(self._are_existing, self._since, STRETCH))
        self._map = button("Say what the other sheets and columns are…", self.previewing(self._ask))
        for each in (self._map, self._questions, self._sheets, self._changes, self._existing):
            each.setParent(self)  # or the first reading would show it as a window of its own
        self._questions.answered.connect(
            self.previewing(self._read), Qt.ConnectionType.QueuedConnection
        )

    def ask(self) -> ImportReport | None:
        """What was imported, if anything."""
        try:
            self._read()
        except StagecardError:
            self.deleteLater()
            raise
        is_made = self.run(
            row((self._summary, 1), self._map),
            self._questions,
            (self._sheets, 2),
            (self._changes, 3),
            self._existing,
            first=self._questions.first_open() or self.ok,
        )
        return self._outcome if is_made and isinstance(self._outcome, ImportReport) else None

    def _read(self) -> None:
        self.ok.setEnabled(False)
        self._outcome = in_background("Reading", self._compute)
        outcome = self._outcome
        self._questions.show_these(outcome.questions)
        for pair in pairwise((self._map, *self._questions.boxes, self._sheets)):
            QWidget.setTabOrder(*pair)
        self._map.setVisible(bool(outcome.unfamiliar))
        self._summary.setText(_headline(outcome))
        self._sheets.clear()
        for level, text in _remarks(outcome):
            QListWidgetItem(level.icon, text, self._sheets)
        plan = outcome if isinstance(outcome, ImportReport) else None
        self._changes.present(plan.edit if plan else Edit.of(""))
        self._unrecorded = self._session.workspace.revisions.without_any(
            plan.resources if plan else ()
        )
        these = counted(len(self._unrecorded), "resource")
        self._are_existing.setText(f"Record {these} as what CAISO already has, from")
        self._existing.setHidden(not self._unrecorded)
        self.ok.setEnabled(plan is not None)

    def _compute(self, progress: Progress) -> ImportReport | UnfamiliarError:
        workspace, answers = self._session.workspace, self._questions.answers
        try:
            return workspace.imports.plan(self._paths, self._all_resources, progress, answers)
        except UnfamiliarError as error:
            return error

    def _ask(self) -> None:
        if self._outcome and ask_mapping(self._session, self, self._outcome.unfamiliar):
            self._read()

    def _import(self) -> None:
        plan = self._outcome
        assert isinstance(plan, ImportReport)
        existing = self._unrecorded if self._are_existing.isChecked() else ()
        edit = self._session.workspace.revisions.with_existing(plan.edit, existing, self._since.day)
        try:
            self._session.make(edit, **_what_to_show(self._session, plan))
        except ConflictError as error:
            self._read()
            raise ConflictError("The store has just changed. Look again, and import.") from error


def _headline(outcome: ImportReport | UnfamiliarError) -> str:
    if isinstance(outcome, ImportReport):
        return f"{outcome.summary} Nothing is stored until you choose Import."
    if outcome.problems:
        return "This cannot be imported, and nothing was changed."
    return "The file leaves something open."


def _remarks(outcome: ImportReport | UnfamiliarError) -> Iterator[tuple[Level, str]]:
    """Errors, then warnings that belong to no one sheet, and then each sheet."""
    warnings = []
    if isinstance(outcome, ImportReport):
        warnings = [each.message for each in outcome.findings]
    else:
        yield from ((Level.ERROR, each) for each in outcome.problems)
    notes = tuple(note for sheet in outcome.sheets for note in sheet.notes)
    loose = [each for each in warnings if not each.endswith(notes)]
    yield from ((Level.WARNING, each) for each in loose[:MOST_LINES])
    if unlisted := loose[MOST_LINES:]:
        yield Level.WARNING, f"And {counted(len(unlisted), 'more warning')}."
    for sheet in outcome.sheets:
        is_warned = any(each.endswith(tuple(sheet.notes)) for each in warnings)
        if sheet.notes or (sheet.rows_taken and isinstance(outcome, ImportReport)):
            is_whole = sheet.read_as and not is_warned
            yield Level.DONE if is_whole else Level.WARNING, _account(sheet)


def _account(sheet: SheetAccount) -> str:
    taken = f"{counted(sheet.rows_taken, 'row')} of {sheet.read_as}." if sheet.rows_taken else ""
    return " ".join(filter(None, (f"{sheet.name}:", taken, *sheet.notes)))


def _what_to_show(session: Session, plan: ImportReport) -> dict[str, object]:
    """The first card that came in, a report's day or the first resource, unless one is in view."""
    own, focus = [card for card in plan.cards if not card.published], session.focus
    if own and all((c.resource_id, c.day) != (focus.resource_id, focus.day) for c in own):
        return {"resource_id": own[0].resource_id, "day": own[0].day, "card_key": own[0].key}
    reported = Counter(card.day for card in plan.cards if card.published)
    if reported and not own and not min(reported) <= focus.day <= max(reported):
        return {"day": max(reported, key=lambda day: (reported[day], day))}
    ids = [resource.id for resource in plan.resources if not resource.limits_only]
    return {"resource_id": ids[0]} if ids and not own and focus.resource_id not in ids else {}
