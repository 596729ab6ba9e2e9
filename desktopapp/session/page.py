"""This module holds the base classes of the pages, which do no work until they are visible."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from core.costs.priced_day import PricedDay
from core.model.errors import StagecardError, StoreError
from core.model.place import Place
from core.model.resource import Resource
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import STRETCH, column, panel, reveal, row
from desktopapp.widgets.notes import Note
from desktopapp.widgets.text import label

_EXPLICITLY_SHOWN_OR_HIDDEN = Qt.WidgetAttribute.WA_WState_ExplicitShowHide
_GAP_UNDER_TABS = 4  # pixels, besides the margin of the page's own layout


class SessionWidget(QWidget):
    """A session widget is built when first shown, and follows the session only while visible.

    A subclass defines `build` and `refresh`.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._is_built = False
        self._is_stale = True
        self._error_panel: QWidget | None = None
        self._hidden_by_error: list[QWidget] = []
        session.changed.connect(self.invalidate)

    def build(self) -> None:
        """Create the child widgets. This is called once, no later than when it is first shown."""
        raise NotImplementedError

    def ensure_built(self) -> None:
        """Create the child widgets, unless that has been done."""
        if not self._is_built:
            self._is_built = True
            self.build()

    def refresh(self, draft: Resource) -> None:
        """Show the session's current state. If this raises StagecardError, the error is shown."""
        raise NotImplementedError

    @property
    def priced_day(self) -> PricedDay:
        """Return the trade day in view, with its limits and costs."""
        assert self.session.priced_day is not None
        return self.session.priced_day

    @property
    def draft(self) -> Resource:
        """Return the draft registration of the resource in view."""
        assert self.session.draft is not None
        return self.session.draft

    def invalidate(self) -> None:
        """Refresh now if the widget is visible, and otherwise when it is next shown."""
        self._is_stale = True
        if self.isVisible():
            self._refresh_if_stale()

    def finish_editing_and_refresh(self) -> None:
        """Save any cell being edited and refresh, after a control has changed what is shown."""
        self.session.leave_cell()
        self.invalidate()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_built:
            self.ensure_built()
            self._show_new_children()
        self._refresh_once_store_answers()

    def _refresh_once_store_answers(self) -> None:
        """Refresh a widget that is out of date, without freezing if the store has gone silent."""
        if self._is_stale and self.session.draft:
            try:
                self.session.wait_for_store()
            except StoreError as error:
                self._hide_error_panel()
                self._show_error_panel(str(error))
                return
        with self.session.showing_last_read():
            self._refresh_if_stale()

    def _try_again(self) -> None:
        self._is_stale = True
        self._refresh_once_store_answers()

    def _child_widgets(self) -> list[QWidget]:
        return [child for child in self.children() if isinstance(child, QWidget)]

    def _show_new_children(self) -> None:
        """Lay out and show the children, which were created too late for Qt to show them itself."""
        if layout := self.layout():
            layout.activate()
        for child in self._child_widgets():
            if not child.testAttribute(_EXPLICITLY_SHOWN_OR_HIDDEN):
                child.show()

    def _refresh_if_stale(self) -> None:
        if self._is_stale and self._is_built and self.session.draft:
            self._is_stale = False
            self._hide_error_panel()
            try:
                self.refresh(self.session.draft)
            except StagecardError as error:
                self._show_error_panel(str(error))

    def _show_error_panel(self, message: str) -> None:
        """Replace the children with an error message and a button to try again.

        What they still show is of another day or resource, and must not be read or edited.
        """
        self._hidden_by_error = [child for child in self._child_widgets() if not child.isHidden()]
        for child in self._hidden_by_error:
            child.hide()
        message_label = label(message, wrap=True)
        message_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        retry_row = row(STRETCH, button("Try again", self._try_again), STRETCH)
        self._error_panel = panel(column(STRETCH, message_label, retry_row, STRETCH))
        self._error_panel.setParent(self)
        self._error_panel.setGeometry(self.rect())
        self._error_panel.show()

    def _hide_error_panel(self) -> None:
        """Remove any error message, and show the children that it replaced."""
        if self._error_panel:
            self._error_panel.hide()
            self._error_panel.deleteLater()
        for child in self._hidden_by_error:
            child.show()
        self._error_panel = None
        self._hidden_by_error = []


class Page(SessionWidget):
    """A page is one tab of the window. A finding or an undo step can take the user to it."""

    is_of_one_plant = True  # Otherwise the plant's name and findings are not shown with it.
    uses_trade_date = True  # Otherwise the trade date is not shown with it.
    manual_page = "register.md"  # F1 opens this page of the manual.

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setContentsMargins(0, _GAP_UNDER_TABS, 0, 0)

    def applies_to(self, resource: Resource) -> bool:
        """Return whether the page has a tab for this resource. It may not have been built yet."""
        return True

    def title_for(self, resource: Resource) -> str | None:
        """Return the tab's title for this resource, or None for the title that its screen gave."""
        return None

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding at this place is fixed on this page."""
        return False

    def notes(self) -> list[Note]:
        """Return the session's notes whose places are on this page."""
        return [note for note in self.session.notes if self.shows_place(note.place)]

    def key_views(self) -> list[QWidget]:
        """Return the page's views that F6 stops at, besides its grids and plain lists."""
        return []

    def start_search(self) -> bool:
        """Give the keyboard to the page's own Find box, and return whether it has one."""
        return False

    def prepare_to_show(self, place: Place) -> None:
        """Set the page's own controls so that a place's cell is among those shown."""

    def go_to(self, place: Place) -> None:
        """Show this page and select a place's cell or, if no grid has it, focus the first grid."""
        reveal(self)
        self.prepare_to_show(place)
        visible_grids = [grid for grid in self.findChildren(Grid) if grid.isVisible()]
        for grid in visible_grids:
            if grid.go_to(place):
                return
        if visible_grids:
            visible_grids[0].setFocus(Qt.FocusReason.TabFocusReason)

    def minimumSizeHint(self) -> QSize:
        """Ask for no room while hidden, so that the largest page does not constrain the others."""
        return super().minimumSizeHint() if self.isVisible() else QSize(0, 0)

    def showEvent(self, event: QShowEvent) -> None:
        """Tell the session that this is now the page in view."""
        self.session.page = self
        self.session.highlight_changed.emit()
        super().showEvent(event)
        self.updateGeometry()
