"""This module asks what an import should do with the registrations in its files."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from core.model.import_mode import ImportMode
from core.model.trade_day import today
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import hint, label

_NAMES = {
    ImportMode.UPDATE: "&Update the draft",
    ImportMode.REPLACE: "Re&place the draft",
    ImportMode.RECONCILE: "&Reconcile with CAISO's copy",
}
_EXPLANATIONS = {
    ImportMode.UPDATE: "Only the values that the file gives will change. A blank cell, or a "
    "missing row, column or sheet, leaves its value alone.",
    ImportMode.REPLACE: "The draft will be just what the file says. Whatever the file does not "
    "give is erased.",
    ImportMode.RECONCILE: "The file is a download from CAISO. The draft takes CAISO's changes and "
    "keeps yours. The base is what Stagecard has in effect on the download's date.",
}


class ImportModeRow(QWidget):
    """This row has a button for each mode, the download's date, and what the chosen mode does."""

    changed = Signal()

    def __init__(self, parent: QWidget, mode: ImportMode) -> None:
        super().__init__(parent)
        self.mode = mode
        self._group = QButtonGroup(self)
        self.buttons = [QRadioButton(name) for name in _NAMES.values()]
        for option, radio_button in zip(_NAMES, self.buttons, strict=True):
            radio_button.setChecked(option is mode)
            self._group.addButton(radio_button, option.value)
        self._date_label = label("downloaded on")
        self.date_box = DateBox("Date of the download", today())
        self._explanation = hint()
        choices = row(*self.buttons, self._date_label, self.date_box, STRETCH)
        self.setLayout(column(choices, self._explanation))
        self._show_mode()
        self._group.idClicked.connect(self._on_clicked)
        self.date_box.day_chosen.connect(self.changed)

    def _on_clicked(self, value: int) -> None:
        if ImportMode(value) is not self.mode:
            self.mode = ImportMode(value)
            self._show_mode()
            self.changed.emit()

    def _show_mode(self) -> None:
        self._explanation.setText(_EXPLANATIONS[self.mode])
        for widget in (self._date_label, self.date_box):
            widget.setEnabled(self.mode is ImportMode.RECONCILE)
