"""This module holds input widgets for dialogs, which parse text as a cell of that field would."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QTextCursor
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from desktopapp.widgets.decimal_mark import decimal_mark, localised
from desktopapp.widgets.text import tooltip

_MAX_TEXT_LENGTH = 1000
_LINES_IN_FORM = 3


class DropDown(QComboBox):
    """A drop-down list offers options, each of which is a value and the text that stands for it."""

    def __init__(self, name: str, options: Iterable[tuple[Any, str]] = (), width: int = 0) -> None:
        """The width is in characters. If it is 0, the list is as wide as its longest option."""
        super().__init__(maxVisibleItems=25)
        self.setAccessibleName(name)
        policy = QComboBox.SizeAdjustPolicy
        self.setMinimumContentsLength(width)
        self.setSizeAdjustPolicy(
            policy.AdjustToMinimumContentsLengthWithIcon if width else policy.AdjustToContents
        )
        self._options: list[tuple[Any, str]] = []
        self.set_options(options)

    @property
    def value(self) -> Any:
        """Return the chosen option's value, or None if there are no options."""
        if not self._options:
            return None
        value, _text = self._options[self.currentIndex()]
        return value

    @value.setter
    def value(self, chosen: Any) -> None:
        """Choose the option that has this value, or the first option if none has."""
        values = [value for value, _ in self._options]
        self.setCurrentIndex(values.index(chosen) if chosen in values else 0)

    def widen_to_options(self, least: int, most: int) -> None:
        """Make the list as wide as its longest option, within these numbers of characters."""
        metrics = self.fontMetrics()
        pixels = max((metrics.horizontalAdvance(text) for _, text in self._options), default=0)
        needed = pixels // metrics.horizontalAdvance("X") + 1  # Qt counts in this letter's width.
        self.setMinimumContentsLength(min(max(needed, least), most))

    def set_options(self, options: Iterable[tuple[Any, str]]) -> None:
        """Replace the options, keeping the chosen value if it is still among them."""
        chosen = self.value
        new_options = list(options)
        if new_options != self._options:
            self._options = new_options
            self.clear()
            self.addItems([text for _, text in new_options])
            self.value = chosen


class LongTextBox(QPlainTextEdit):
    """A long text box begins a new line at Alt+Enter or Shift+Enter. Enter goes to its dialog."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, tabChangesFocus=True)

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        self.setPlainText(text)
        self.moveCursor(QTextCursor.MoveOperation.End)

    def height_for_lines(self, line_count: int) -> int:
        margin = self.frameWidth() + round(self.document().documentMargin())
        return line_count * self.fontMetrics().lineSpacing() + 2 * margin + 2

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_line_break(event):
            self.insertPlainText("\n")
        elif _is_enter(event):
            event.ignore()
        else:
            super().keyPressEvent(event)


def is_line_break(event: QKeyEvent) -> bool:
    """Return whether a key is Alt+Enter, as in Excel, or Shift+Enter."""
    modifiers = Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ShiftModifier
    return _is_enter(event) and bool(event.modifiers() & modifiers)


def _is_enter(event: QKeyEvent) -> bool:
    return event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class FieldForm(QWidget):
    """A field form has a labelled check box, drop-down list or text box for each field."""

    edited = Signal()

    def __init__(self, fields: Iterable[Field], values: Mapping[str, Any] | None = None) -> None:
        """`values` gives the initial values by field name. Any other field starts blank."""
        super().__init__()
        self._fields = list(fields)
        initial_values = values or {}
        self.boxes: dict[str, QWidget] = {}
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for field in self._fields:
            box = self._create_box(field, initial_values.get(field.name, field.blank_value))
            box.setAccessibleName(field.heading)
            box.setToolTip(tooltip(field.help))
            # A check box carries its own label.
            layout.addRow("" if field.kind is FieldKind.FLAG else field.heading, box)
            self.boxes[field.name] = box

    def values(self) -> dict[str, Any]:
        """Return the values by field name, or raise an InputError that names an invalid box."""
        return {field.name: self._parse_box(field) for field in self._fields}

    def clear(self, name: str) -> None:
        """Empty the named field's box, if it is a text box."""
        box = self.boxes[name]
        if isinstance(box, QLineEdit | LongTextBox):
            box.clear()

    def set_placeholders(self, texts: Mapping[str, str]) -> None:
        """Set, by field name, the faint text that says what each blank text box stands for."""
        for name, box in self.boxes.items():
            if isinstance(box, QLineEdit | LongTextBox):
                box.setPlaceholderText(texts.get(name, ""))

    def _create_box(self, field: Field, value: Any) -> QWidget:
        """Return the kind of input that suits a field, showing `value`."""
        if field.kind is FieldKind.FLAG:
            check_box = QCheckBox(field.heading)
            check_box.setChecked(bool(value))
            check_box.toggled.connect(self.edited)
            return check_box
        if field.choices:
            drop_down = DropDown(field.heading, {field.blank_value: "", **field.choices}.items())
            drop_down.value = value
            drop_down.activated.connect(self.edited)
            return drop_down
        text = field.format_value(value)
        if field.multiline:
            long_box = LongTextBox()
            long_box.setText(text)
            long_box.setFixedHeight(long_box.height_for_lines(_LINES_IN_FORM))
            long_box.textChanged.connect(self.edited)
            return long_box
        line_edit = QLineEdit(localised(text) if field.kind is FieldKind.NUMBER else text)
        line_edit.textEdited.connect(self.edited)
        return line_edit

    def _parse_box(self, field: Field) -> Any:
        """Return the value in a field's box, or raise InputError."""
        box = self.boxes[field.name]
        if isinstance(box, QCheckBox):
            return box.isChecked()
        if isinstance(box, DropDown):
            return box.value
        assert isinstance(box, QLineEdit | LongTextBox)
        return parse_typed_value(field, box.text())


def parse_typed_value(field: Field, text: str) -> Any:
    """Return text that was typed in a dialog as a field's value, or raise InputError."""
    try:
        return parse_entry(field, text, Conventions(default_decimal_mark=decimal_mark()))
    except ValueError as error:
        raise InputError(f"{field.heading}: {error}.") from error


def text_box(name: str, text: str = "", placeholder: str = "") -> QLineEdit:
    """Return a box for one line of free text, with `name` as its accessible name."""
    box = QLineEdit(text, placeholderText=placeholder, maxLength=_MAX_TEXT_LENGTH)
    box.setAccessibleName(name)
    return box
