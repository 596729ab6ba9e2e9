"""Menu items and buttons, made in one line."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton, QToolButton

from desktopapp.widgets.icons import icon

Keys = str | QKeySequence.StandardKey


def action(
    owner: QObject, text: str, run: Callable[[], object], *keys: Keys, picture: str = ""
) -> QAction:
    made = QAction(text, owner)
    made.triggered.connect(lambda: run())
    bound = [[QKeySequence(k)] if isinstance(k, str) else QKeySequence.keyBindings(k) for k in keys]
    made.setShortcuts(list({k.toString(): k for each in bound for k in each}.values()))
    if picture:
        made.setIcon(icon(picture))
    if keys:
        shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        made.setToolTip(f"{made.toolTip()} ({shortcut})")
    return made


def button(text: str, run: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: run())
    return made


def push_button(does: QAction) -> QPushButton:
    made = button(does.text().replace("&", ""), does.trigger)
    made.setToolTip(does.toolTip())
    return made


def tool_button(does: QAction, *, with_text: bool = False) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setDefaultAction(does)
    made.setAccessibleName(does.iconText())
    if with_text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made
