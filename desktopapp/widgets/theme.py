"""Every colour in the window, light and dark."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from enum import StrEnum
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


class Appearance(StrEnum):
    SYSTEM = "System"
    LIGHT = "Light"
    DARK = "Dark"


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    locked: str  # behind a cell that cannot be typed in
    line: str
    text: str
    muted: str
    accent: str
    good: str
    error: str
    warning: str
    change: str
    series: tuple[str, ...]

    def of_series(self, number: int) -> str:
        return self.series[number % len(self.series)]


LIGHT = Colours(
    window="#F1F3F6",
    base="#FFFFFF",
    locked="#F5F7F9",
    line="#D8DDE4",
    text="#1C2430",
    muted="#626D7E",
    accent="#1B6AC0",
    good="#1B7F4B",
    error="#C62828",
    warning="#9A6400",
    change="#7445C8",
    series=(
        *("#1B6AC0", "#D1620A", "#16865A", "#9B45B5", "#0C8599"),
        *("#C2255C", "#6B7A12", "#8A5A33", "#5152D6", "#56616F"),
    ),
)
DARK = Colours(
    window="#262A31",
    base="#191C21",
    locked="#21252B",
    line="#3A404A",
    text="#E4E8EE",
    muted="#9AA4B2",
    accent="#62A8F5",
    good="#55C78C",
    error="#FF7B72",
    warning="#E8B341",
    change="#B896FA",
    series=(
        *("#62A8F5", "#F79A4B", "#55C78C", "#D18CE8", "#4CCBDD"),
        *("#F57FA8", "#BACB55", "#C99B72", "#9A9BFA", "#AEB7C3"),
    ),
)
HIGHLIGHTER = "#FFE9A8"  # on paper
TOOL_ICON = "#4688D1"  # clear on both, so a button's icon need not change with the theme

# Only what a palette cannot say, or what Fusion draws too faintly on a dark one.
_STYLE = Template("""
    QTabWidget::pane { border: 0; border-top: 1px solid $line; }
    QTabBar::tab { padding: 4px 8px 4px 4px; color: $muted; border: 0; background: transparent; }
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
    QCheckBox::indicator:unchecked { border: 1px solid $muted; background: $base; }
    QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
    QSplitter::handle { background: transparent; }
""")


_on_paper = ContextVar("on_paper", default=False)
_on_screen = LIGHT  # asking the palette is too slow, for every cell


@contextmanager
def on_paper() -> Iterator[None]:
    """Charts made within are in the light colours, whatever the window's."""
    token = _on_paper.set(True)
    try:
        yield
    finally:
        _on_paper.reset(token)


def colours() -> Colours:
    return LIGHT if _on_paper.get() else _on_screen


def tint(colour: str, strength: float = 0.14) -> QColor:
    faint = QColor(colour)
    faint.setAlphaF(strength)
    return faint


def apply_appearance(appearance: Appearance) -> None:
    global _on_screen
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = system_is_dark if appearance is Appearance.SYSTEM else appearance is Appearance.DARK
    chosen = _on_screen = DARK if dark else LIGHT
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if (style := _STYLE.substitute(asdict(chosen))) != application.styleSheet():
        application.setPalette(_palette(chosen))
        application.setStyleSheet(style)


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for colour, roles in (
        (chosen.base, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (chosen.locked, (role.AlternateBase,)),
        (chosen.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.accent, (role.Highlight, role.Link, role.Accent)),
        (chosen.line, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(chosen.muted, 0.7))
    return palette
