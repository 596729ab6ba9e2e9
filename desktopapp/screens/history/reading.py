"""This module reads and fits a history in the background, and asks what its files leave open."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QListWidget, QWidget

from core.exchange.formats.history.questions import (
    USUAL_HEAT_CONTENT,
    HeatContentNeededError,
    PlantNotChosenError,
)
from core.fitting.history import History
from core.fitting.results import Fit
from core.model.progress import Progress
from desktopapp.screens.history.number_box import NumberBox
from desktopapp.session.session import Session
from desktopapp.widgets.background import CancelledError, run_in_background
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.text import label


def read_and_fit(session: Session, parent: QWidget, paths: Sequence[Path]) -> tuple[History, Fit]:
    """Return the files' history and its fit. Raise StagecardError if refused or cancelled."""
    fitting = session.workspace.fitting

    def work(
        facility: str | None, heat_content: float | None, progress: Progress
    ) -> tuple[History, Fit]:
        history = fitting.read(
            paths, facility=facility, heat_content=heat_content, progress=progress
        )
        return history, fitting.fit(history, progress=progress)

    facility = None
    try:
        try:
            return run_in_background("Reading", partial(work, None, None))
        except PlantNotChosenError as question:
            facility = _ask_plant(parent, [str(plant) for plant in question.plants])
        return run_in_background("Reading", partial(work, facility, None))
    except HeatContentNeededError as question:
        heat_content_question = question.question

    # The files are read while the question is open, so that a refused answer can be corrected.
    box = NumberBox("Heat content (Btu/scf)", USUAL_HEAT_CONTENT)
    results = []

    def read_with_answer() -> None:
        results.append(run_in_background("Reading", partial(work, facility, float(box.number()))))

    dialog = TaskDialog(parent, "Heat content of the gas", "Continue", read_with_answer)
    if not dialog.run(label(heat_content_question, wrap=True), form(box)):
        raise CancelledError
    return results[0]


def _ask_plant(parent: QWidget, plants: Sequence[str]) -> str:
    """Return the plant that the user picks, or raise CancelledError."""
    plant_list = QListWidget()
    plant_list.setAccessibleName("Plants")
    plant_list.addItems(plants)
    plant_list.setCurrentRow(0)
    chosen = []
    dialog = TaskDialog(
        parent, "Which plant?", "Continue", lambda: chosen.append(plants[plant_list.currentRow()])
    )
    plant_list.itemDoubleClicked.connect(lambda: dialog.ok_button.click())
    question = f"There are {len(plants):,} plants here. Pick one, or type the start of its name."
    if not dialog.run(label(question, wrap=True), (plant_list, 1)):
        raise CancelledError
    return chosen[0]
