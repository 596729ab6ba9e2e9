"""Boxes for a dialog, which read what is typed as a cell of the same field would."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import Field, Kind
from desktopapp.widgets.decimal_mark import decimal_mark, localised
from desktopapp.widgets.text import tooltip

_LONGEST_TEXT = 1000


class Choice(QComboBox):
    """A drop-down list of values, each with its name."""

    def __init__(self, name: str, options: Iterable[tuple[Any, str]] = (), width: int = 0) -> None:
        super().__init__(maxVisibleItems=25)
        self.setAccessibleName(name)
        policy = QComboBox.SizeAdjustPolicy
        self.setMinimumContentsLength(width)
        self.setSizeAdjustPolicy(
            policy.AdjustToMinimumContentsLengthWithIcon if width else policy.AdjustToContents
        )
        self._options: list[tuple[Any, str]] = []
        self.offer(options)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self._options else None

    @value.setter
    def value(self, chosen: Any) -> None:
        values = [value for value, _ in self._options]
        self.setCurrentIndex(values.index(chosen) if chosen in values else 0)

    def offer(self, options: Iterable[tuple[Any, str]]) -> None:
        """Keeps the chosen value if it is still among them."""
        chosen, options = self.value, list(options)
        if options != self._options:
            self._options = options
            self.clear()
            self.addItems([text for _, text in options])
            self.value = chosen


class Entries(QWidget):
    """A labelled box for each field."""

    edited = Signal()

    def __init__(self, fields: Iterable[Field], values: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self._fields = list(fields)
        self.boxes = {
            f.name: self._box(f, (values or {}).get(f.name, f.blank)) for f in self._fields
        }
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for field in self._fields:
            box = self.boxes[field.name]
            box.setAccessibleName(field.heading)
            box.setToolTip(tooltip(field.help))
            layout.addRow("" if field.kind is Kind.FLAG else field.heading, box)

    def values(self) -> dict[str, Any]:
        """Raises InputError, naming the box that cannot be read."""
        return {field.name: self._read(field) for field in self._fields}

    def clear(self, name: str) -> None:
        if isinstance(box := self.boxes[name], QLineEdit):
            box.clear()

    def suggest(self, texts: Mapping[str, str]) -> None:
        """Shows, faintly, what each box stands for while it is blank."""
        for name, box in self.boxes.items():
            if isinstance(box, QLineEdit):
                box.setPlaceholderText(texts.get(name, ""))

    def _box(self, field: Field, value: Any) -> QWidget:
        if field.kind is Kind.FLAG:
            flag = QCheckBox(field.heading)
            flag.setChecked(bool(value))
            flag.toggled.connect(self.edited)
            return flag
        if field.choices:
            choice = Choice(field.heading, {field.blank: "", **field.choices}.items())
            choice.value = value
            choice.activated.connect(self.edited)
            return choice
        line = QLineEdit((localised if field.kind is Kind.NUMBER else str)(field.text(value)))
        line.textEdited.connect(self.edited)
        return line

    def _read(self, field: Field) -> Any:
        box = self.boxes[field.name]
        if isinstance(box, QCheckBox):
            return box.isChecked()
        if isinstance(box, Choice):
            return box.value
        assert isinstance(box, QLineEdit)
        try:
            return parse_entry(field, box.text(), Conventions(usual_mark=decimal_mark()))
        except ValueError as error:
            raise InputError(f"{field.heading}: {error}.") from error


def text_box(name: str, text: str = "", placeholder: str = "") -> QLineEdit:
    box = QLineEdit(text, placeholderText=placeholder, maxLength=_LONGEST_TEXT)
    box.setAccessibleName(name)
    return box
