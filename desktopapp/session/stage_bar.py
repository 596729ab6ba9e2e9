"""This module holds the row of tabs that chooses between the plant and its configurations."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabBar

from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.session.session import Session
from desktopapp.widgets.icons import BADGE_SIZE, blank_icon
from desktopapp.widgets.notes import Note, NoteLevel, most_severe_level
from desktopapp.widgets.text import escape_ampersands


class StageBar(QTabBar):
    """A stage bar has a tab for each stage, and keeps in step with the session's configuration."""

    def __init__(self, session: Session) -> None:
        super().__init__(expanding=False, drawBase=False)
        self.setAccessibleName("Plant or configuration")
        self.setIconSize(BADGE_SIZE)
        self._session = session
        self._config_ids: list[str | None] = []  # There is one for each tab. The plant's is None.
        self.currentChanged.connect(self._focus_on_tab)
        session.focus_change_refused.connect(self._select_focused_tab)

    def present(self, resource: Resource, stages: Sequence[Stage], notes: Sequence[Note]) -> Stage:
        """Show a tab for each stage, badged by its most severe note, and return the current stage.

        That is the session's stage if it is one of these, and otherwise the first. The bar is
        hidden if the plant is the only stage.
        """
        self._config_ids = [stage.config_id for stage in stages]
        with QSignalBlocker(self):
            while self.count() > len(stages):
                self.removeTab(self.count() - 1)
            while self.count() < len(stages):
                self.addTab("")
            for index, config_id in enumerate(self._config_ids):
                level = most_severe_level(note for note in notes if note.place.config == config_id)
                self._set_tab(index, resource.level_label(config_id), level)
        self._select_focused_tab()
        self.setVisible(self._config_ids != [None])
        return stages[self._focused_index]

    @property
    def _focused_index(self) -> int:
        """Return the tab of the session's configuration, or 0 if it has no tab."""
        config_id = self._session.focus.config
        return self._config_ids.index(config_id) if config_id in self._config_ids else 0

    def _set_tab(self, index: int, name: str, level: NoteLevel | None) -> None:
        """Set a tab's text and badge if they differ, since each call lays the whole bar out."""
        if self.tabText(index) != escape_ampersands(name):
            self.setTabText(index, escape_ampersands(name))
        badge = level.icon if level else blank_icon()
        if self.tabIcon(index).cacheKey() != badge.cacheKey():
            self.setTabIcon(index, badge)

    def _select_focused_tab(self) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self._focused_index)

    def _focus_on_tab(self, index: int) -> None:
        self._session.change_focus(config=self._config_ids[index])
