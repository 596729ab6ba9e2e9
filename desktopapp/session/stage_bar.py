"""This module holds the control that chooses between the plant and its configurations."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.icons import BADGE_SIZE, blank_icon
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.notes import Note, most_severe_level
from desktopapp.widgets.text import label

_LEAST_WIDTH = 18  # characters
_MOST_WIDTH = 32


class StageBar(QWidget):
    """A stage bar lists the stages, and keeps in step with the session's configuration."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._config_ids: list[str | None] = []  # There is one for each stage. The plant's is None.
        self._label = label()
        self._choice = DropDown("Plant or configuration", width=_LEAST_WIDTH)
        self._choice.setIconSize(BADGE_SIZE)
        self._choice.activated.connect(self._focus_on_stage)
        back = action(self, "Previous configuration", lambda: self.step(-1), icon_name="previous")
        forward = action(self, "Next configuration", lambda: self.step(1), icon_name="next")
        back.setToolTip("Previous configuration (Alt+PgUp)")
        forward.setToolTip("Next configuration (Alt+PgDown)")
        self.setLayout(
            row(self._label, self._choice, tool_button(back), tool_button(forward), STRETCH)
        )
        session.focus_change_refused.connect(self._select_focused_stage)

    def present(self, resource: Resource, stages: Sequence[Stage], notes: Sequence[Note]) -> Stage:
        """List the stages, each badged by its most severe note, and return the current stage.

        That is the session's stage if it is one of these, and otherwise the first. The bar is
        hidden if the plant is the only stage.
        """
        self._config_ids = [stage.config_id for stage in stages]
        has_plant = None in self._config_ids
        self._label.setText("Plant or configuration" if has_plant else "Configuration")
        self._choice.set_options(
            (config_id, resource.level_label(config_id)) for config_id in self._config_ids
        )
        self._choice.widen_to_options(_LEAST_WIDTH, _MOST_WIDTH)
        for index, config_id in enumerate(self._config_ids):
            level = most_severe_level(note for note in notes if note.place.config == config_id)
            self._choice.setItemIcon(index, level.icon if level else blank_icon())
        self._select_focused_stage()
        self.setVisible(self._config_ids != [None])
        return stages[self._focused_index]

    def step(self, step: int) -> None:
        """Move to the next (1) or previous (-1) stage, going round at either end."""
        if self._config_ids:
            self._focus_on_stage((self._focused_index + step) % len(self._config_ids))

    @property
    def _focused_index(self) -> int:
        """Return the position of the session's configuration, or 0 if it is not listed."""
        config_id = self._session.focus.config
        return self._config_ids.index(config_id) if config_id in self._config_ids else 0

    def _select_focused_stage(self) -> None:
        self._choice.setCurrentIndex(self._focused_index)

    def _focus_on_stage(self, index: int) -> None:
        self._session.change_focus(config=self._config_ids[index])
