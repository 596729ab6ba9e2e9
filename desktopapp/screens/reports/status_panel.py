"""This module holds the panel that stands where a report's figures will be."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.text import hint, title

_TEXT_WIDTH = 560


class StatusPanel(QWidget):
    """This panel says why there are no figures yet, and offers the next step as a button."""

    def __init__(self, steps: Mapping[str, Callable[[], object]]) -> None:
        """`steps` has every button that the panel may offer, by its text."""
        super().__init__()
        self._headline = title(scale=1.25)
        self._headline.setWordWrap(True)
        self._advice = hint()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress")
        self._bar.setFixedHeight(10)
        self._buttons: dict[str, QPushButton] = {
            text: button(text, step) for text, step in steps.items()
        }
        for text_label in (self._headline, self._advice):
            text_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = row(STRETCH, *self._buttons.values(), STRETCH)
        middle = panel(column(STRETCH, self._headline, self._advice, self._bar, buttons, (None, 2)))
        middle.setFixedWidth(_TEXT_WIDTH)
        self.setLayout(row(STRETCH, middle, STRETCH))

    def present(self, headline: str, advice: str = "", *steps: str) -> None:
        """Show a message, with the buttons that have these texts."""
        self._headline.setText(headline)
        self._advice.setText(advice)
        self._bar.hide()
        for text, step_button in self._buttons.items():
            step_button.setVisible(text in steps)

    def show_progress(self, task: str, share_done: float) -> None:
        """Show what is being done under the headline, with a bar."""
        self._advice.setText(task)
        self._bar.setMaximum(100 if share_done else 0)  # With 0, Qt shows a busy indicator.
        self._bar.setValue(round(share_done * 100))
        self._bar.show()
