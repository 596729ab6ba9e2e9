"""This module lays widgets out in rows and columns, with the same spacing everywhere."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from desktopapp.widgets.preferences import Preferences

_SPLITTER_GAP = 10  # pixels
STRETCH = None  # As a part of a row or column, this is empty space that takes up the spare room.
LayoutPart = QWidget | QBoxLayout | None
WeightedPart = LayoutPart | tuple[LayoutPart, int]  # The number is its share of the spare room.


def row(*parts: WeightedPart, margin: int = 0) -> QBoxLayout:
    """Return a layout with the parts from left to right."""
    return _fill_layout(QHBoxLayout(), parts, margin)


def column(*parts: WeightedPart, margin: int = 0) -> QBoxLayout:
    """Return a layout with the parts from top to bottom."""
    return _fill_layout(QVBoxLayout(), parts, margin)


def panel(layout: QLayout) -> QWidget:
    """Return a plain widget that holds a layout."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scroll_area() -> QScrollArea:
    """Return an empty, frameless area that scrolls only if its widget does not fit."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def make_splitter(name: str, *parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Return a splitter of widgets that the user can resize, each given with its initial size.

    The user's sizes are remembered between runs under `name`.
    """
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setObjectName(name)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(_SPLITTER_GAP)
    for index, (widget, size) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, size)
    splitter.setSizes([size for _, size in parts])
    Preferences().restore_sizes(splitter)
    return splitter


def reveal(widget: QWidget) -> None:
    """Bring a widget into view by switching to each tab or stacked page that contains it."""
    while (parent := widget.parentWidget()) is not None:
        if isinstance(parent, QStackedWidget):
            grandparent = parent.parentWidget()
            if isinstance(grandparent, QTabWidget):
                grandparent.setCurrentWidget(widget)
            else:
                parent.setCurrentWidget(widget)
        widget = parent


def _fill_layout(layout: QBoxLayout, parts: tuple[WeightedPart, ...], margin: int) -> QBoxLayout:
    """Add the parts to an empty layout, and return it."""
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for weighted_part in parts:
        part, weight = weighted_part if isinstance(weighted_part, tuple) else (weighted_part, 0)
        if isinstance(part, QWidget):
            layout.addWidget(part, weight)
        elif isinstance(part, QBoxLayout):
            layout.addLayout(part, weight)
        else:
            layout.addStretch(weight or 1)
    return layout
