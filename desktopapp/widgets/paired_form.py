"""This module lays out a form with two labelled inputs to a row, for a dialog that has many."""

from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

_COLUMN_COUNT = 4  # There is a label and an input on the left, and the same on the right.


class PairedForm(QWidget):
    """A paired form labels each input with its accessible name. Tab follows the rows."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnStretch(3, 1)
        self._grid.setHorizontalSpacing(10)
        self._labels: dict[QWidget, QLabel] = {}

    def add_row(self, *inputs: QWidget) -> None:
        """Add one or two inputs side by side."""
        row = self._grid.rowCount()
        for index, box in enumerate(inputs):
            self._grid.addWidget(self._label_for(box), row, 2 * index)
            self._grid.addWidget(box, row, 2 * index + 1)

    def add_wide_row(self, widget: QWidget) -> None:
        """Add a widget that takes the width of two inputs."""
        row = self._grid.rowCount()
        self._grid.addWidget(self._label_for(widget), row, 0)
        self._grid.addWidget(widget, row, 1, 1, _COLUMN_COUNT - 1)

    def set_shown(self, box: QWidget, is_shown: bool) -> None:
        """Show or hide an input with its label."""
        box.setVisible(is_shown)
        self._labels[box].setVisible(is_shown)

    def set_enabled(self, box: QWidget, is_enabled: bool) -> None:
        """Enable or grey out an input with its label."""
        box.setEnabled(is_enabled)
        self._labels[box].setEnabled(is_enabled)

    def _label_for(self, box: QWidget) -> QLabel:
        label = QLabel(box.accessibleName())
        label.setBuddy(box)
        self._labels[box] = label
        return label
