"""This module shows messages that stay in view until the next action, and need no click."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from desktopapp.widgets.actions import action, button, tool_button
from desktopapp.widgets.layouts import row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label
from desktopapp.widgets.theme import tint

_OFFER_KEY = "F7"


class BannerOffer(NamedTuple):
    """An offer is a next step, shown as a button beside a message for as long as that stays."""

    text: str
    accept: Callable[[], object]


class Banner(QWidget):
    """A banner shows one message with its level's icon and tint, and is hidden when it has none."""

    def __init__(self, margin: int = 5) -> None:
        super().__init__()
        self._level = NoteLevel.DONE
        self._icon_label = QLabel()
        self._text_label = label(wrap=True)
        dismiss = tool_button(action(self, "Dismiss", self.clear, icon_name="close"))
        self._offer: BannerOffer | None = None
        self._offer_button = button("", self._accept_offer)
        self._offer_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # Typing stays where it was.
        self._offer_button.addAction(action(self, "", self._accept_offer, _OFFER_KEY))
        parts = self._icon_label, (self._text_label, 1), self._offer_button, dismiss
        self.setLayout(row(*parts, margin=margin))
        self._offer_button.hide()
        self.hide()

    @property
    def text(self) -> str:
        return self._text_label.text()

    def show_message(self, text: str, level: NoteLevel) -> None:
        """Show a message in place of the last one, or hide the banner if `text` is empty."""
        if not text and not self.text:
            return
        self._level = level
        self._offer = None
        self._offer_button.hide()
        self._icon_label.setPixmap(level.icon.pixmap(16))
        self._text_label.setText(text)
        self.setAccessibleName(text)
        self.setVisible(bool(text))
        self.update()

    def show_offer(self, offer: BannerOffer) -> None:
        """Add a button to the present message."""
        self._offer = offer
        self._offer_button.setText(f"{offer.text} ({_OFFER_KEY})")
        self._offer_button.show()

    def _accept_offer(self) -> None:
        if self._offer:
            self._offer.accept()

    def clear(self) -> None:
        self.show_message("", NoteLevel.DONE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(self._level.colour, 0.18))


class FloatingBanner(Banner):
    """A floating banner lies over the bottom of a window, so that nothing moves when it appears."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(margin=1)
        self.setParent(window)
        self.setAutoFillBackground(True)
        self.setContentsMargins(6, 0, 0, 0)
        self._window = window
        window.installEventFilter(self)

    def show_message(self, text: str, level: NoteLevel) -> None:
        super().show_message(text, level)
        self._move_to_bottom()

    def show_offer(self, offer: BannerOffer) -> None:
        super().show_offer(offer)
        self._move_to_bottom()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Stay at the bottom of the window when that is resized."""
        if event.type() == QEvent.Type.Resize:
            self._move_to_bottom()
        return False

    def _move_to_bottom(self) -> None:
        if self.text:
            width = self._window.width()
            height = self.heightForWidth(width)
            self.setGeometry(0, self._window.height() - height, width, height)
            self.raise_()
