"""This module holds the controls that choose a configuration, and a kind of curve."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QRadioButton, QWidget

from core.model.fields import TableField, tables_of
from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.icons import BADGE_SIZE
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.notes import Note, most_severe_level
from desktopapp.widgets.text import title

CURVES = [tables_of(Stage)[name] for name in ("heat", "starts", "ramp")]


class ConfigurationBar(StageBar):
    """This bar offers "All configurations" where another stage bar offers the plant."""

    def present(self, resource: Resource, stages: Sequence[Stage], notes: Sequence[Note]) -> Stage:
        stage = super().present(resource, stages, notes)
        self._label.setText("Configuration")
        self._choice.setItemText(0, "All configurations")
        return stage


class CurveButtons(QWidget):
    """These buttons choose which kind of curve is shown for all the configurations."""

    def __init__(self, on_click: Callable[[], object]) -> None:
        super().__init__()
        self._buttons = {table: _choice_button(table.label) for table in CURVES}
        heading = title("Curves")
        heading.setContentsMargins(0, 0, BADGE_SIZE.width(), 0)
        self.setLayout(row(heading, *self._buttons.values(), STRETCH))
        for button in self._buttons.values():
            button.clicked.connect(lambda: on_click())

    def choose(self, table_name: str | None) -> None:
        """Choose the curve that has this name, if there is one."""
        for table, button in self._buttons.items():
            if table.name == table_name:
                button.setChecked(True)

    def present(self, tables: Sequence[TableField], notes: Sequence[Note]) -> TableField:
        """Offer these curves, each badged by its most severe note, and return the chosen one."""
        for table, button in self._buttons.items():
            level = most_severe_level(note for note in notes if note.place.table == table.name)
            badge = level.icon if level else QIcon()
            if button.icon().cacheKey() != badge.cacheKey():
                button.setIcon(badge)
            button.setVisible(table in tables)
        chosen = next((table for table in tables if self._buttons[table].isChecked()), tables[0])
        self.choose(chosen.name)
        return chosen


def _choice_button(text: str) -> QRadioButton:
    """Return a button that has room for a badge, so that nothing moves when one appears."""
    button = QRadioButton(text)
    button.setIconSize(BADGE_SIZE)
    button.setFixedWidth(button.sizeHint().width() + 2 * BADGE_SIZE.width())
    return button
