"""This module shows an urgent deadline in the toolbar, and raises a desktop notice for it."""

from functools import partial

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QApplication, QPushButton, QSizePolicy, QSystemTrayIcon, QWidget

from core.model.trade_day import now
from core.workspace.due_items import DueItem
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action
from desktopapp.widgets.icons import icon
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import escape_ampersands, tooltip
from desktopapp.widgets.theme import colours, tint
from desktopapp.window.deadlines import DeadlineWatcher

_MARGIN = 12
_ICON_AND_PADDING = 44
_MAX_LISTED = 4
_NOTICE_MS = 20_000
_WITH_ALPHA = QColor.NameFormat.HexArgb


class DeadlineAlert(QWidget):
    """The alert fills the toolbar's spare room, so nothing moves when a deadline appears in it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.go_action = action(
            self,
            "Go to the &urgent deadline",
            session.handler_for(self._go_to_first),
            "Ctrl+Shift+D",
        )
        self.go_action.setEnabled(False)
        self._button = QPushButton(self, autoDefault=False)
        self._button.setAccessibleName("Urgent deadline")
        self._button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._button.clicked.connect(self.go_action.trigger)
        self._button.hide()
        self._text = ""
        self._tray_icon: QSystemTrayIcon | None = None
        self._noticed: set[object] = set()
        self._last_noticed: DueItem | None = None
        self._watcher = DeadlineWatcher(session, self)
        self._watcher.changed.connect(self._refresh)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_button()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._text:
            self._colour_button()

    def _refresh(self) -> None:
        urgent = self._watcher.urgent
        self.go_action.setEnabled(bool(urgent))
        self._button.setVisible(bool(urgent))
        self._text = ""
        if urgent:
            more = f" (+{len(urgent) - 1:,} more)" if len(urgent) > 1 else ""
            self._text = f"{_time_left(urgent[0])}{more} · {self._describe(urgent[0])}"
            self._button.setToolTip(
                tooltip(*self._lines(urgent), "Click, or press Ctrl+Shift+D, to go.")
            )
            self._button.setAccessibleDescription(self._text)
            self._colour_button()
            self._fit_button()
        self._notify(urgent)

    def _colour_button(self) -> None:
        first = self._watcher.urgent[0]
        level = NoteLevel.ERROR if first.due and first.due <= now() else NoteLevel.WARNING
        self._button.setIcon(level.icon)
        self._button.setStyleSheet(
            f"QPushButton {{ background: {tint(level.colour, 0.18).name(_WITH_ALPHA)}; "
            f"color: {colours().text}; border: 1px solid {level.colour}; border-radius: 3px; "
            "padding: 0 6px; text-align: left }"
        )

    def _fit_button(self) -> None:
        """Cut the text to the room that there is, and centre the button in it."""
        metrics = self._button.fontMetrics()
        room = max(0, self.width() - 2 * _MARGIN - _ICON_AND_PADDING)
        text = metrics.elidedText(self._text, Qt.TextElideMode.ElideRight, room)
        self._button.setText(escape_ampersands(text))
        width = metrics.horizontalAdvance(text) + _ICON_AND_PADDING
        self._button.setGeometry((self.width() - width) // 2, 0, width, self.height())

    def _describe(self, item: DueItem) -> str:
        plant = self._watcher.plant_names.get(item.resource) or item.resource
        return f"{plant} #{item.outage}: {item.message}"

    def _lines(self, items: list[DueItem]) -> list[str]:
        lines = [f"{_time_left(item)} · {self._describe(item)}" for item in items[:_MAX_LISTED]]
        if len(items) > _MAX_LISTED:
            lines.append(f"Today lists {len(items) - _MAX_LISTED:,} more.")
        return lines

    def _notify(self, urgent: list[DueItem]) -> None:
        """Raise one desktop notice for the deadlines that have just become urgent."""
        new_items = [item for item in urgent if _identity(item) not in self._noticed]
        self._noticed = {_identity(item) for item in urgent}
        if self._tray_icon and not urgent:
            self._tray_icon.hide()
        if not new_items:
            return
        self._last_noticed = new_items[0]
        QApplication.alert(self.window())
        if not QSystemTrayIcon.isSystemTrayAvailable():
            return
        if self._tray_icon is None:
            self._tray_icon = QSystemTrayIcon(icon("stagecard"), self)
            self._tray_icon.setToolTip("Stagecard: a deadline is near")
            self._tray_icon.messageClicked.connect(self._follow_notice)
            self._tray_icon.activated.connect(self._follow_notice)
        self._tray_icon.show()
        text = "\n".join(self._lines(new_items))
        warning = QSystemTrayIcon.MessageIcon.Warning
        self._tray_icon.showMessage("Tell CAISO", text, warning, _NOTICE_MS)

    def _follow_notice(self) -> None:
        """Bring the window forward and, unless a dialog is open, go to the last notice's card."""
        window = self.window()
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.raise_()
        window.activateWindow()
        is_free = not (QApplication.activeModalWidget() or self._session.worker.is_waiting)
        if self._last_noticed and is_free:
            go_to_card = partial(self._session.go_to_place, self._last_noticed.place)
            self._session.handler_for(go_to_card)()

    def _go_to_first(self) -> None:
        if self._watcher.urgent:
            self._session.go_to_place(self._watcher.urgent[0].place)


def _time_left(item: DueItem) -> str:
    return item.due_text.capitalize() if item.due_text.endswith("late") else f"Due {item.due_text}"


def _identity(item: DueItem) -> object:
    """Return what stays the same about a deadline while its card is edited."""
    return item.place.card, item.duty
