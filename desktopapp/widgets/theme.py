"""This module defines every colour in the window, and applies the light or the dark theme."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from enum import StrEnum
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from resources import icon_path


class Appearance(StrEnum):
    """An appearance is the user's choice of theme: light, dark, or whichever the system uses."""

    SYSTEM = "System"
    LIGHT = "Light"
    DARK = "Dark"


@dataclass(frozen=True)
class Colours:
    """These are one theme's colours, each written as "#RRGGBB"."""

    window: str
    base: str  # It is the background of editable cells, lists and plots.
    read_only: str  # It is the background of a read-only cell.
    line: str
    text: str
    muted: str
    accent: str
    good: str
    error: str
    warning: str
    change: str  # It marks a fundamental change to a registration.
    series: tuple[str, ...]  # They tell apart a chart's lines, or a day's cards.

    def series_colour(self, index: int) -> str:
        """Return the colour of a series, starting again from the first when they run out."""
        return self.series[index % len(self.series)]


LIGHT = Colours(
    window="#F1F3F6",
    base="#FFFFFF",
    read_only="#F5F7F9",
    line="#D8DDE4",
    text="#1C2430",
    muted="#626D7E",
    accent="#1B6AC0",
    good="#1B7F4B",
    error="#C62828",
    warning="#9A6400",
    change="#7445C8",
    series=(
        "#1B6AC0",
        "#D1620A",
        "#16865A",
        "#9B45B5",
        "#0C8599",
        "#C2255C",
        "#6B7A12",
        "#8A5A33",
        "#5152D6",
        "#56616F",
    ),
)
DARK = Colours(
    window="#262A31",
    base="#191C21",
    read_only="#21252B",
    line="#3A404A",
    text="#E4E8EE",
    muted="#9AA4B2",
    accent="#62A8F5",
    good="#55C78C",
    error="#FF7B72",
    warning="#E8B341",
    change="#B896FA",
    series=(
        "#62A8F5",
        "#F79A4B",
        "#55C78C",
        "#D18CE8",
        "#4CCBDD",
        "#F57FA8",
        "#BACB55",
        "#C99B72",
        "#9A9BFA",
        "#AEB7C3",
    ),
)
HIGHLIGHTER = "#FFE9A8"  # It highlights text in a PDF.
# This is clear in both themes, so that a button's icon need not change with the theme.
TOOL_ICON_COLOUR = "#4688D1"

# This holds only what a palette cannot set, or what the Fusion style draws too faintly when dark.
_STYLE_SHEET = Template("""
    QTabWidget::pane { border: 0; border-top: 1px solid $line; }
    QTabBar::tab { padding: 4px 15px; color: $muted; border: 0; background: transparent; }
    QTabBar::tab { border-bottom: 2px solid transparent; }
    QTabBar::tab:hover { color: $text; }
    QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
    QTabBar::tab:selected:focus { background: $line; }
    QTableView { gridline-color: $line; border: 1px solid $line; }
    QHeaderView { background: $base; }
    QHeaderView::section, QTableCornerButton::section {
        background: $window; color: $text; padding: 0 4px;
        border: 0; border-right: 1px solid $line; border-bottom: 1px solid $line;
    }
    QTreeView, QListView { border: 1px solid $line; }
    QTreeView:focus, QListView:focus { border-color: $accent; }
    QTreeView::item { padding: 2px 0; }
    QCheckBox::indicator:unchecked, QTreeView::indicator:unchecked,
    QListView::indicator:unchecked, QTableView::indicator:unchecked {
        border: 1px solid $muted; background: $base;
    }
    QCheckBox::indicator:checked, QTreeView::indicator:checked,
    QListView::indicator:checked, QTableView::indicator:checked {
        border: 1px solid $ticked; background: $ticked; image: url("$tick_path");
    }
    QCheckBox::indicator:checked:disabled { border-color: $muted; background: $muted; }
    QCheckBox::indicator, QTreeView::indicator, QListView::indicator, QTableView::indicator {
        width: 12px; height: 12px;
    }
    QRadioButton::indicator {
        width: 12px; height: 12px; border: 1px solid $muted; border-radius: 7px; background: $base;
    }
    QRadioButton::indicator:checked {
        border-color: $accent;
        background: qradialgradient(
            cx: 0.5, cy: 0.5, radius: 0.5, fx: 0.5, fy: 0.5, stop: 0.55 $accent, stop: 0.7 $base
        );
    }
    QToolButton[autoRaise="false"][toolButtonStyle="2"] { padding: 1px 0 1px 5px; }
    QToolBar QToolButton::menu-indicator { image: none; }
    QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
    QSplitter::handle { background: transparent; }
""")


_is_printing = ContextVar("on_paper", default=False)
_window_colours = LIGHT


@contextmanager
def printing_colours() -> Iterator[None]:
    """Use the light colours within the `with` block, whatever the window's theme, as for a PDF."""
    token = _is_printing.set(True)
    try:
        yield
    finally:
        _is_printing.reset(token)


def colours() -> Colours:
    """Return the window's colours, or the light ones while printing."""
    return LIGHT if _is_printing.get() else _window_colours


def tint(colour: str, opacity: float = 0.14) -> QColor:
    """Return a colour made translucent. An opacity of 1 leaves it solid."""
    translucent = QColor(colour)
    translucent.setAlphaF(opacity)
    return translucent


def apply_appearance(appearance: Appearance) -> None:
    """Switch the whole application to the light or the dark theme."""
    global _window_colours
    if appearance is Appearance.SYSTEM:
        is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    else:
        is_dark = appearance is Appearance.DARK
    _window_colours = DARK if is_dark else LIGHT
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    style_sheet = _STYLE_SHEET.substitute(
        asdict(_window_colours), ticked=TOOL_ICON_COLOUR, tick_path=icon_path("tick").as_posix()
    )
    if style_sheet != application.styleSheet():
        application.setPalette(_palette_for(_window_colours))
        application.setStyleSheet(style_sheet)


def _palette_for(theme: Colours) -> QPalette:
    """Return the Qt palette that gives standard widgets a theme's colours."""
    roles = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for colour, colour_roles in (
        (theme.base, (roles.Base, roles.ToolTipBase, roles.HighlightedText)),
        (theme.read_only, (roles.AlternateBase,)),
        (theme.text, (roles.Text, roles.WindowText, roles.ButtonText, roles.ToolTipText)),
        (theme.muted, (roles.PlaceholderText,)),
        (theme.accent, (roles.Highlight, roles.Link, roles.Accent)),
        (theme.line, (roles.Mid,)),
    ):
        for role in colour_roles:
            palette.setColor(role, QColor(colour))
    for role in (roles.Text, roles.WindowText, roles.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, tint(theme.muted, 0.7))
    return palette
