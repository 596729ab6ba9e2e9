"""This module builds the page that an empty store shows."""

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
        groups = {
            "New to Stagecard?": [
                (
                    "Open the demo",
                    open_demo,
                    "Explore six made-up plants. Help › Tutorial then shows you around.",
                ),
            ],
            "Add your first plant": [
                (
                    "Import…",
                    import_files,
                    "Read CAISO's resource data template, or drop the file on this window.",
                ),
                ("New resource…", new_resource, "Type in a plant's limits and curves yourself."),
                (
                    "New multi-stage plant…",
                    wizard,
                    "Describe the turbines, and Stagecard proposes the configurations.",
                ),
                (
                    "Fit a plant to its history…",
                    fit_history,
                    "Get limits and heat rates from EPA's hourly files or your historian.",
                ),
            ],
        }
        choices = QGridLayout()
        choices.setHorizontalSpacing(16)
        choices.setVerticalSpacing(8)
        for heading, ways_to_begin in groups.items():
            heading_label = title(heading, 1.15)
            heading_label.setContentsMargins(0, 16, 0, 0)
            choices.addWidget(heading_label, choices.rowCount(), 0, 1, 2)
            for text, action, description in ways_to_begin:
                position = choices.rowCount()
                choice = button(text, action.trigger)
                choice.setMinimumSize(200, 36)
                choices.addWidget(choice, position, 0)
                choices.addWidget(label(description), position, 1)
        logo = QLabel(pixmap=icon("stagecard").pixmap(48))
        purpose = hint(
            "Keep your plants' CAISO outage cards, Master File data and costs, checked as you type."
        )
        content = column(row(logo, title("Stagecard", 2), STRETCH), purpose)
        content.addLayout(choices)
        self.setLayout(column((STRETCH, 2), row(STRETCH, content, STRETCH), (STRETCH, 3)))
