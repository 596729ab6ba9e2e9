"""This module provides the dialog that prepares a day's prices and cards for the fleet."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidgetItem, QWidget

from core.model.errors import ConflictError
from core.model.forecast import TIME_ZONES, TemperatureScale
from core.model.wording import pluralize, weekday_and_date
from core.workspace.preparing import PreparationInputs, PreparationStep
from desktopapp.session.pending import PendingChanges, remarks_list
from desktopapp.session.session import Highlight, Session
from desktopapp.session.sources import edit_sources
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import TaskDialog, ask_files_to_open
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import hint

_FILE_TYPES = "Prices and forecasts (*.csv *.txt *.json *.xlsx *.xls *.ods *.zip)"
_ADVICE = (
    "Download asks OASIS and the National Weather Service, and sends only fuel regions, nodes and "
    "coordinates. Nothing is stored until you choose Apply."
)


class PrepareDialog(TaskDialog):
    """This dialog lists the steps that would prepare a day, and all that they would change.

    The steps follow from the prices and forecasts that have been downloaded or opened so far. Only
    the ticked ones are applied.
    """

    def __init__(self, session: Session, parent: QWidget, scope: Highlight) -> None:
        self._resource_ids = scope.resource_ids  # It is empty for the whole fleet.
        self._day = scope.day
        plants = pluralize(len(self._resource_ids), "plant") if self._resource_ids else "the fleet"
        super().__init__(
            parent, f"Prepare {weekday_and_date(self._day)} for {plants}", "Apply", self._apply
        )
        self.resize(1040, 640)
        self._session = session
        self._preparing = session.workspace.preparing
        self._inputs = PreparationInputs()
        self._file_names: list[str] = []  # These are of the forecasts that have been opened.
        self._steps: list[PreparationStep] = []
        self._user_ticks: dict[str, bool] = {}  # They are by subject, and outlast new inputs.
        self._step_list = remarks_list("Steps")
        self._changes = PendingChanges(session, "After")
        self._step_list.itemChanged.connect(self._on_tick_changed)
        scales = [(scale, f"°{scale}") for scale in TemperatureScale]
        zones = [(zone, name) for name, zone in TIME_ZONES.items()]
        self._scale = DropDown("Unit", [(None, "°F or °C?"), *scales])
        self._zone = DropDown("Time zone", [(None, "Time zone?"), *zones])
        for choice in (self._scale, self._zone):
            choice.activated.connect(self.preview_handler(self._update_steps))

    def ask(self) -> None:
        """Show the dialog, and wait until it is closed."""
        download = button("Download", self.preview_handler(self._download))
        files = button("From files…", self.preview_handler(self._open_files))
        sources = button("Nodes and locations…", self.preview_handler(self._edit_sources))
        update_steps = self.preview_handler(self._update_steps)
        update_steps()
        buttons = row(download, files, self._scale, self._zone, STRETCH, sources)
        self.run(
            buttons, hint(_ADVICE), (self._step_list, 2), (self._changes, 3), initial_focus=download
        )

    def _is_ticked(self, step: PreparationStep) -> bool:
        return self._user_ticks.get(step.subject, step.is_selected_by_default)

    @property
    def _ticked_steps(self) -> list[PreparationStep]:
        return [step for step in self._steps if self._is_ticked(step)]

    def _download(self) -> None:
        """Download the day's prices and forecasts, and update the steps."""
        download = partial(
            self._preparing.download_inputs, self._inputs, self._resource_ids, self._day
        )
        self._inputs = run_in_background("Downloading", download)
        self._update_steps()

    def _open_files(self) -> None:
        """Ask for files of prices and forecasts, read them, and update the steps."""
        if paths := ask_files_to_open(self, "Prices and forecasts", _FILE_TYPES, several=True):
            read = partial(
                self._preparing.read_input_files, self._inputs, self._resource_ids, paths
            )
            self._inputs = run_in_background("Reading", lambda _: read(), can_cancel=False)
            price_files = self._inputs.price_files
            self._file_names += [path.name for path in paths if path not in price_files]
            self._offer_last_answers()
            self._update_steps()

    def _offer_last_answers(self) -> None:
        """Choose the unit and the zone that were last applied, if to a file of the same name."""
        for choice in (self._scale, self._zone):
            if choice.value is None:
                answer = Preferences().answer_about(self._file_names, choice.accessibleName())
                choice.setCurrentIndex(max(0, choice.findText(answer)))

    def _edit_sources(self) -> None:
        edit_sources(self._session, self)
        self._update_steps()

    def _update_steps(self) -> None:
        """Compute and list the steps. Ask for a unit or a time zone if a forecast lacks one."""
        self.ok_button.setEnabled(False)
        inputs = replace(self._inputs, scale=self._scale.value, zone=self._zone.value)
        self._scale.setHidden(not inputs.lacks_scale)
        self._zone.setHidden(not inputs.lacks_zone)
        compute_steps = partial(self._preparing.plan_steps, inputs, self._resource_ids, self._day)
        self._steps = run_in_background("Drafting cards", compute_steps)
        with QSignalBlocker(self._step_list):
            self._step_list.clear()
            for step in self._steps:
                self._add_step_item(step)
        self._show_changes()

    def _add_step_item(self, step: PreparationStep) -> None:
        """List a step, with a tick box if it would change anything."""
        level = NoteLevel.WARNING if step.has_problem else NoteLevel.DONE
        text = ": ".join(part for part in (step.subject, step.text) if part)
        item = QListWidgetItem(level.icon, text, self._step_list)
        if step.edit.changes:
            is_ticked = self._is_ticked(step)
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)

    def _on_tick_changed(self, item: QListWidgetItem) -> None:
        step = self._steps[self._step_list.row(item)]
        self._user_ticks[step.subject] = item.checkState() == Qt.CheckState.Checked
        self._show_changes()

    def _show_changes(self) -> None:
        """Show what the ticked steps would change, and enable Apply if that is anything."""
        edit = self._preparing.edit_to_apply(self._ticked_steps, self._day)
        self._changes.present(edit)
        self.ok_button.setEnabled(bool(edit.changes))
        if edit.changes and not self._step_list.hasFocus():
            self.ok_button.setFocus()

    def _apply(self) -> None:
        """Save the ticked steps as one edit. If the store has changed, compute them again."""
        try:
            self._session.save_edit(self._preparing.edit_to_apply(self._ticked_steps, self._day))
        except ConflictError as error:
            self._update_steps()
            raise ConflictError("The database has just changed. Look again, and apply.") from error
        for choice in (self._scale, self._zone):
            if choice.value and self._file_names:
                question = choice.accessibleName()
                Preferences().set_answer_about(self._file_names, question, choice.currentText())
        applied = [step for step in self._ticked_steps if step.edit.changes]
        failed = [step for step in self._steps if step.has_problem and not step.edit.changes]
        message = f"Prepared {self._day}: {pluralize(len(applied), 'step')}."
        if failed:
            message += f" {len(failed)} could not be done."
        self._session.announce(message, NoteLevel.WARNING if failed else NoteLevel.DONE)
