"""A message that stays in view until the next thing is done, and needs no click."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.layouts import row
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import label
from desktopapp.widgets.theme import tint


class Banner(QWidget):
    def __init__(self, margin: int = 5) -> None:
        super().__init__()
        self._level = Level.DONE
        self._picture, self._text = QLabel(), label(wrap=True)
        dismiss = tool_button(action(self, "Dismiss", self.clear, picture="close"))
        self.setLayout(row(self._picture, (self._text, 1), dismiss, margin=margin))
        self.hide()

    @property
    def text(self) -> str:
        return self._text.text()

    def say(self, text: str, level: Level) -> None:
        if not (text or self.text):
            return
        self._level = level
        self._picture.setPixmap(level.icon.pixmap(16))
        self._text.setText(text)
        self.setAccessibleName(text)
        self.setVisible(bool(text))
        self.update()

    def clear(self) -> None:
        self.say("", Level.DONE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(self._level.colour, 0.18))


class FloatingBanner(Banner):
    """Over the foot of a window, so that nothing moves when it appears."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(margin=1)
        self.setParent(window)
        self.setAutoFillBackground(True)
        self.setContentsMargins(6, 0, 0, 0)
        self._window = window
        window.installEventFilter(self)

    def say(self, text: str, level: Level) -> None:
        super().say(text, level)
        self._place()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        if self.text:
            width = self._window.width()
            height = self.heightForWidth(width)
            self.setGeometry(0, self._window.height() - height, width, height)
            self.raise_()
