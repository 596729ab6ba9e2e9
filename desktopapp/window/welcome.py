"""This module builds the page that an empty store shows."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from desktopapp.widgets.actions import button
from desktopapp.widgets.icons import icon
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import hint, label, title


class Welcome(QWidget):
    """The welcome page offers the ways to begin, each as a button with a line about it."""

    def __init__(
        self,
        import_files: QAction,
        new_resource: QAction,
        wizard: QAction,
        fit_history: QAction,
        open_demo: QAction,
    ) -> None:
        super().__init__()
        choices = QGridLayout()
        choices.setHorizontalSpacing(16)
        choices.setVerticalSpacing(14)
        ways_to_begin = (
            (
                "Import…",
                import_files,
                "A resource data template, cards or prices. Or drop files here.",
            ),
            ("New resource…", new_resource, "Register a plant from scratch."),
            (
                "New multi-stage plant…",
                wizard,
                "Have its configurations proposed from its turbines.",
            ),
            (
                "Fit a plant to its history…",
                fit_history,
                "Have its limits and heat rates proposed from EPA's files or your historian.",
            ),
            ("Open the demo", open_demo, "Three fictional plants, kept apart from your own data."),
        )
        for position, (text, action, description) in enumerate(ways_to_begin):
            choice = button(text, action.trigger)
            choice.setMinimumSize(170, 38)
            choices.addWidget(choice, position, 0)
            choices.addWidget(label(description), position, 1)
        logo = QLabel(pixmap=icon("stagecard").pixmap(48))
        purpose = hint("Registrations, outage cards and minimum load costs, checked as you type.")
        content = column(row(logo, title("Stagecard", 2), STRETCH), purpose)
        content.addSpacing(18)
        content.addLayout(choices)
        content.addSpacing(18)
        content.addWidget(hint("Every edit is saved as you make it."), 0, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column((STRETCH, 2), row(STRETCH, content, STRETCH), (STRETCH, 3)))
