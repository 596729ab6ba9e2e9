"""This module creates menu items and buttons in one call each."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton, QToolButton

from desktopapp.widgets.icons import icon

Shortcut = str | QKeySequence.StandardKey  # A shortcut is text such as "Ctrl+D", or a standard key.


def action(
    owner: QObject, text: str, run: Callable[[], object], *shortcuts: Shortcut, icon_name: str = ""
) -> QAction:
    """Return an action that calls `run` with no arguments. Its tooltip names its first shortcut."""
    new_action = QAction(text, owner)
    new_action.triggered.connect(lambda: run())
    new_action.setShortcuts(_key_sequences(shortcuts))
    if icon_name:
        new_action.setIcon(icon(icon_name))
    if shortcuts:
        shortcut_text = new_action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        new_action.setToolTip(f"{new_action.toolTip()} ({shortcut_text})")
    return new_action


def button(text: str, run: Callable[[], object]) -> QPushButton:
    """Return a button that calls `run` with no arguments, and never becomes a dialog's default."""
    widget = QPushButton(text, autoDefault=False)
    widget.clicked.connect(lambda: run())
    return widget


def tool_button(button_action: QAction, *, with_text: bool = False) -> QToolButton:
    """Return a flat button that shows an action's icon and triggers it."""
    widget = QToolButton(autoRaise=True)
    widget.setDefaultAction(button_action)
    widget.setAccessibleName(button_action.iconText())
    if with_text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return widget


def _key_sequences(shortcuts: Iterable[Shortcut]) -> list[QKeySequence]:
    """Return the shortcuts' key sequences without repeats. A standard key may have several."""
    sequences = []
    for shortcut in shortcuts:
        if isinstance(shortcut, str):
            sequences.append(QKeySequence(shortcut))
        else:
            sequences.extend(QKeySequence.keyBindings(shortcut))
    sequences_by_text = {sequence.toString(): sequence for sequence in sequences}
    return list(sequences_by_text.values())
