"""This module holds the box in which the user sees, and changes, the workbook to be filled."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import ask_files_to_open
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import hint

_OWN_LAYOUT = "Stagecard's layout"
_OWN_LAYOUT_ADVICE = "CAISO takes changes only on the template that you downloaded from it."


class TemplateBox(QWidget):
    """A template box offers the last template, another file, or Stagecard's own layout."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Workbook")
        remembered = run_in_background(
            "Looking for the last template",
            lambda _: session.workspace.templates.remembered(),
            can_cancel=False,
        )
        self._warning = remembered.warning
        self._choices = QComboBox(placeholderText="Choose a workbook")
        self._choices.setAccessibleName("Workbook to fill")
        self._choices.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._choices.addItem(_OWN_LAYOUT)
        self._advice = hint()
        self.setLayout(
            column(
                row((self._choices, 1), button("Another…", lambda: self.browse(self))), self._advice
            )
        )
        if remembered.path:
            self._select(remembered.path)
        elif not remembered.warning:  # If the template has gone, the user must say what to use.
            self._choices.setCurrentIndex(0)
        self._choices.currentIndexChanged.connect(self._show_choice)
        self._show_choice()

    @property
    def has_choice(self) -> bool:
        return self._choices.currentIndex() >= 0

    @property
    def template(self) -> Path | None:
        """Return the workbook to fill a copy of, or None for Stagecard's layout."""
        path = self._choices.currentData()
        return Path(path) if path else None

    def browse(self, parent: QWidget) -> None:
        """Ask for another template, and select it."""
        title = "The workbook that you downloaded"
        if paths := ask_files_to_open(parent, title, "Excel workbook (*.xlsx *.xlsm)"):
            self._warning = ""
            self._select(paths[0])
            self._show_choice()

    def _select(self, template: Path) -> None:
        if self._choices.findData(str(template)) < 0:
            self._choices.insertItem(0, f"A copy of {template.name}", str(template))
        self._choices.setCurrentIndex(self._choices.findData(str(template)))

    def _show_choice(self) -> None:
        advice = _OWN_LAYOUT_ADVICE
        if self.template:
            advice = f"It is in {self.template.parent}. Only your changes go into the copy."
        self._advice.setText(f"{self._warning} {advice}".strip())
        self.changed.emit()
