"""Rows and columns of widgets, with the same spacing everywhere."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from desktopapp.widgets.preferences import Preferences

STRETCH = None
Part = QWidget | QBoxLayout | None
Weighted = Part | tuple[Part, int]  # with its share of the spare room


def row(*parts: Weighted, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: Weighted, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin)


def panel(layout: QBoxLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling() -> QScrollArea:
    """It scrolls only where the screen is too small for it."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def split(name: str, *parts: tuple[QWidget, int], down: bool = False) -> QSplitter:
    """Parts that the user can resize, each with its first size. It is remembered by its name."""
    splitter = QSplitter(Qt.Orientation.Vertical if down else Qt.Orientation.Horizontal)
    splitter.setObjectName(name)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(6)
    for index, (widget, size) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, size)
    splitter.setSizes([size for _, size in parts])
    Preferences().restore_sizes(splitter)
    return splitter


def reveal(widget: QWidget) -> None:
    """Turns to each tab that the widget is on."""
    while (parent := widget.parentWidget()) is not None:
        if isinstance(parent, QStackedWidget):
            tabs = parent.parentWidget()
            (tabs if isinstance(tabs, QTabWidget) else parent).setCurrentWidget(widget)
        widget = parent


def _filled(layout: QBoxLayout, parts: tuple[Weighted, ...], margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for each in parts:
        part, share = each if isinstance(each, tuple) else (each, 0)
        if isinstance(part, QWidget):
            layout.addWidget(part, share)
        elif isinstance(part, QBoxLayout):
            layout.addLayout(part, share)
        else:
            layout.addStretch(share or 1)
    return layout
