"""Tabs for the plant and its configurations, in step with the fleet list."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabBar

from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.session.session import Session
from desktopapp.widgets.icons import BADGE, blank_icon
from desktopapp.widgets.notes import Note, weightiest
from desktopapp.widgets.text import caption
from desktopapp.widgets.theme import colours


class StageBar(QTabBar):
    def __init__(self, session: Session) -> None:
        super().__init__(expanding=False, drawBase=False)
        self.setAccessibleName("Plant or configuration")
        self.setIconSize(BADGE)
        self._session = session
        self._configs: list[str | None] = []
        self._shown: object = None
        self.currentChanged.connect(self._chosen)
        session.stayed.connect(self._stay)

    def present(self, resource: Resource, stages: Sequence[Stage], notes: Sequence[Note]) -> Stage:
        """Gives the stage in view: the session's if it is one of these, or else the first."""
        self._configs = [stage.config_id for stage in stages]
        current = self._in_view
        with QSignalBlocker(self):
            while self.count() > len(stages):
                self.removeTab(self.count() - 1)
            while self.count() < len(stages):
                self.addTab("")
            tabs = [
                (resource.label_of(c), weightiest(n for n in notes if n.place.config == c))
                for c in self._configs
            ]
            for index, (text, level) in enumerate(tabs if (tabs, colours()) != self._shown else ()):
                self.setTabText(index, caption(text))
                self.setTabIcon(index, level.icon if level else blank_icon())
            self._shown = tabs, colours()
            self.setCurrentIndex(current)
        self.setVisible(self._configs != [None])
        return stages[current]

    @property
    def _in_view(self) -> int:
        wanted = self._session.focus.config
        return self._configs.index(wanted) if wanted in self._configs else 0

    def _stay(self) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self._in_view)

    def _chosen(self, index: int) -> None:
        self._session.turn_to(config=self._configs[index])
