"""This module shows the About box, which gives the version, licence and data folder."""

from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from core.workspace.locations import data_folder
from desktopapp.widgets.icons import icon


def show_about(parent: QWidget) -> None:
    paragraphs = (
        f"Stagecard {version('stagecard')}",
        "Registrations, outage cards and minimum load costs for plants in the CAISO market.",
        "Its rules reflect CAISO's tariff and filings of 2006 to about 2018. It is not CAISO's, "
        "and submits nothing to CAISO.",
        "It is under the MIT licence, with no warranty. It uses Qt and PySide6, under the LGPL.",
        f"Data folder: {data_folder()}",
    )
    box = QMessageBox(parent, text="\n\n".join(paragraphs), textFormat=Qt.TextFormat.PlainText)
    box.setWindowTitle("About Stagecard")
    box.setIconPixmap(icon("stagecard").pixmap(48))
    box.exec()
    box.deleteLater()
