"""Parts of the window that follow the session, and cost nothing until they are in view."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from core.costs.day_costs import PricedDay
from core.model.errors import StagecardError
from core.model.place import Place
from core.model.resource import Resource
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import STRETCH, column, panel, reveal, row
from desktopapp.widgets.notes import Note
from desktopapp.widgets.text import label

_HIDDEN_ON_PURPOSE = Qt.WidgetAttribute.WA_WState_ExplicitShowHide


class Follower(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._is_built, self._is_stale = False, True
        self._notice: QWidget | None = None
        self._covered: list[QWidget] = []
        session.changed.connect(self.invalidate)

    def build(self) -> None:
        """Makes its widgets: when it is first shown, if not before."""
        raise NotImplementedError

    def build_now(self) -> None:
        if not self._is_built:
            self._is_built = True
            self.build()

    def refresh(self, draft: Resource) -> None:
        raise NotImplementedError

    @property
    def day(self) -> PricedDay:
        assert self.session.priced is not None
        return self.session.priced

    @property
    def draft(self) -> Resource:
        assert self.session.draft is not None
        return self.session.draft

    def invalidate(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self._catch_up()

    def reconsider(self) -> None:
        """For a control that changes what is shown."""
        self.session.settle()
        self.invalidate()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_built:
            self.build_now()
            if layout := self.layout():
                layout.activate()
            for child in self.children():
                if isinstance(child, QWidget) and not child.testAttribute(_HIDDEN_ON_PURPOSE):
                    child.show()
        self._catch_up()

    def _catch_up(self) -> None:
        if self._is_stale and self._is_built and self.session.draft:
            self._is_stale = False
            self._uncover()
            try:
                self.refresh(self.session.draft)
            except StagecardError as error:
                self._cover(str(error))

    def _cover(self, cause: str) -> None:
        """What it still shows is of another day or resource, and must not be read or edited."""
        self._covered = [w for w in self.children() if isinstance(w, QWidget) and not w.isHidden()]
        for each in self._covered:
            each.hide()
        text = label(cause, wrap=True)
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        again = row(STRETCH, button("Try again", self.invalidate), STRETCH)
        self._notice = panel(column(STRETCH, text, again, STRETCH))
        self._notice.setParent(self)
        self._notice.setGeometry(self.rect())
        self._notice.show()

    def _uncover(self) -> None:
        if self._notice:
            self._notice.hide()
            self._notice.deleteLater()
        for each in self._covered:
            each.show()
        self._notice, self._covered = None, []


class Page(Follower):
    manual = "register.md"  # what F1 opens

    def holds(self, place: Place) -> bool:
        """Whether a finding with this place is mended here."""
        return False

    def notes(self) -> list[Note]:
        return [note for note in self.session.notes if self.holds(note.place)]

    def turn_to(self, place: Place) -> None:
        """Sets whatever decides if the place's cell is among those shown."""

    def go_to(self, place: Place) -> None:
        reveal(self)
        self.turn_to(place)
        grids = [each for each in self.findChildren(Grid) if each.isVisible()]
        if grids and not any(each.go_to(place) for each in grids):
            grids[0].setFocus(Qt.FocusReason.TabFocusReason)

    def minimumSizeHint(self) -> QSize:
        """So that the roomiest page does not decide how small the others may be."""
        return super().minimumSizeHint() if self.isVisible() else QSize(0, 0)

    def showEvent(self, event: QShowEvent) -> None:
        self.session.page = self
        self.session.pointed.emit()
        super().showEvent(event)
        self.updateGeometry()
