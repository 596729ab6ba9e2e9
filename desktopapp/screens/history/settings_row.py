"""This module asks which resource a fit is for, and at what ratio of net to gross output."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QWidget

from core.exchange.reading.values import match_key, tidy_text
from core.fitting.history import History
from core.model.errors import InputError
from core.model.resource import FleetEntry, distinct_labels
from desktopapp.screens.history.number_box import NumberBox
from desktopapp.widgets.inputs import DropDown, text_box
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import tooltip

_RATIO_HELP = (
    "Net output as a share of gross. EPA's output is gross, and CAISO registers net. "
    "0.963 is NREL's figure for combined cycles."
)


class SettingsRow(QWidget):
    """This row holds the choice of a new or a registered resource, and the net ratio."""

    resource_chosen = Signal()
    id_edited = Signal()
    ratio_entered = Signal()

    def __init__(
        self, fleet: Sequence[FleetEntry], history: History, new_id: str, net_ratio: Decimal
    ) -> None:
        super().__init__()
        self._fleet = fleet
        options = [(None, "A new resource"), *distinct_labels(fleet).items()]
        self.resource_box = DropDown("Apply to", options, width=16)
        self.resource_box.value = _namesake(fleet, history.plant_name)
        self.id_box = text_box("Resource ID", new_id)
        self.id_box.setFixedWidth(self.fontMetrics().averageCharWidth() * 26)
        self.ratio_box = NumberBox("Net ratio", net_ratio)
        self.ratio_box.setFixedWidth(self.fontMetrics().averageCharWidth() * 10)
        self.ratio_box.setEnabled(not history.is_net)
        self.ratio_box.setToolTip(
            "The output is net already." if history.is_net else tooltip(_RATIO_HELP)
        )

        layout = row()
        for text, box in (
            ("Apply &to", self.resource_box),
            ("Resource &ID", self.id_box),
            ("&Net ratio", self.ratio_box),
        ):
            box_label = QLabel(text)
            box_label.setBuddy(box)
            layout.addSpacing(10)
            layout.addLayout(row(box_label, box))
        self.setLayout(layout)

        self._new_id = new_id
        self._show_id()
        self.resource_box.activated.connect(self._show_id)
        self.resource_box.activated.connect(self.resource_chosen)
        self.id_box.textEdited.connect(self._note_new_id)
        self.ratio_box.editingFinished.connect(self._report_ratio)

    def resource_id(self) -> str:
        """Return the chosen resource's ID. Raise InputError if a new one's ID is in use."""
        if self.resource_box.value is not None:
            return str(self.resource_box.value)
        new_id = tidy_text(self._new_id)
        for entry in self._fleet:
            if entry.id.casefold() == new_id.casefold():
                raise InputError(
                    f"{entry.id} is in the fleet already. Type another ID, or choose it under "
                    "Apply to."
                )
        return new_id

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Keep Enter in the ratio's box from applying a fit that the user has not seen yet."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        event.setAccepted(is_enter and not (self.id_box.hasFocus() or self.resource_box.hasFocus()))

    def _show_id(self) -> None:
        self.id_box.setText(self.resource_box.value or self._new_id)
        self.id_box.setEnabled(self.resource_box.value is None)

    def _note_new_id(self, text: str) -> None:
        self._new_id = text
        self.id_edited.emit()

    def _report_ratio(self) -> None:
        # Qt also finishes the editing when a progress dialog takes the keys, and on closing.
        if self.ratio_box.isModified() and self.isVisible():
            self.ratio_box.setModified(False)
            self.ratio_entered.emit()


def _namesake(fleet: Sequence[FleetEntry], plant_name: str) -> str | None:
    """Return the ID of the one resource that has the plant's name, or else None."""
    key = match_key(plant_name)
    ids = [entry.id for entry in fleet if key in (match_key(entry.label), match_key(entry.id))]
    return ids[0] if key and len(ids) == 1 else None
