"""This module shows the fleet as a tree of resources, with counts of their errors and warnings."""

from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPaintEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from core.model.card import Card
from core.model.document import ResourceDocument
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.ordering import natural_order
from core.model.place import WindowTable
from core.model.resource import FleetEntry, Resource, distinct_labels
from core.rules.finding import Finding, severity_counts_text
from desktopapp.session.grid.model import Index
from desktopapp.session.session import Session
from desktopapp.widgets.names import shorten_name
from desktopapp.widgets.notes import NoteLevel, level_of_finding
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_ID_ROLE = Qt.ItemDataRole.UserRole  # It holds a row's resource ID or configuration ID.
_SHOWN_COUNTS_ROLE = Qt.ItemDataRole.UserRole + 1
_TEXT_MARGINS_PX = 8
_ROW_PADDING_PX = 6
_COUNT_ROOM_PX = 80
_COUNT_COLUMNS = {NoteLevel.ERROR: 1, NoteLevel.WARNING: 2}


class FleetTree(QTreeWidget):
    """This tree has a row for each resource, and expands the one in view into its configurations.

    Other resources are checked for findings while the window is idle, one at a time, and only once
    their rows are on screen.
    """

    names_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(columnCount=3)
        self.setAccessibleName("Fleet")
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.setItemDelegate(_EvenRowDelegate(self))
        self.setItemDelegateForColumn(0, _ShortNameDelegate(self))
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(1)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setResizeContentsPrecision(0)
        self._session = session
        self._search_text = ""
        self._items_by_id: dict[str, QTreeWidgetItem] = {}
        self._expanded_id: str | None = None
        self._expanded_inputs: object = None  # The expanded rows were last made from these.
        self._checked_ids: set[str] = set()  # These resources' counts are up to date.
        self._checked_day = session.focus.day
        self._is_checking = False
        self._check_timer = QTimer(self, singleShot=True, interval=0)
        self._check_timer.timeout.connect(self._check_next_resource)
        self.currentItemChanged.connect(self._open_item)
        session.saved.connect(self._on_edit_saved)
        session.changed_elsewhere.connect(self._reload_fleet)
        session.changed.connect(self._show_resource_in_view)
        session.focus_change_refused.connect(self._show_resource_in_view)
        self._reload_fleet()
        self._show_resource_in_view()

    def width_for_names(self) -> int:
        """Return the width that shows the longest name whole, beside the counts of its findings."""
        longest = max((item.text(0) for item in self._items_by_id.values()), key=len, default="")
        return self.fontMetrics().horizontalAdvance(longest) + _TEXT_MARGINS_PX + _COUNT_ROOM_PX

    def filter_rows(self, text: str) -> None:
        """Show only the resources whose ID and name contain every word of the text."""
        self._search_text = text
        words = text.casefold().split()
        for resource_id, item in self._items_by_id.items():
            names = f"{resource_id} {item.text(0)}".casefold()
            item.setHidden(not all(word in names for word in words))

    def select_first_match(self) -> None:
        """Select the first resource that the search leaves, and take the keyboard focus."""
        for item in self._items_by_id.values():
            if not item.isHidden():
                self.setCurrentItem(item)
                self.setFocus()
                return

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Select the row under the pointer, in place of Qt's own handling.

        Selecting a resource moves the rows, and Qt would go on to select the row that is then
        under the pointer.
        """
        if item := self.itemAt(event.position().toPoint()):
            self.setCurrentItem(item)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Ignore the event, since the press may have moved another row under the pointer."""

    mouseDoubleClickEvent = mouseMoveEvent
    mouseReleaseEvent = mouseMoveEvent

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self._check_timer.start()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._checked_ids.clear()  # The icons must be drawn again in the new colours.

    def _on_edit_saved(self, edit: Edit) -> None:
        """Mark the counts that an edit may have changed, and list the fleet again if need be."""
        needs_reload = False
        previously_checked = self._checked_ids.copy()
        for change in edit.changes:
            match change.value:
                case Resource(id=resource_id):
                    self._checked_ids.discard(resource_id)
                    if _id_and_name(change.before) != _id_and_name(change.after):
                        needs_reload = True
                case Card(resource_id=resource_id) | ResourceDocument(resource_id=resource_id):
                    self._checked_ids.discard(resource_id)
                case _:
                    self._checked_ids.clear()
        if needs_reload:
            self._reload_fleet()
        # The expanded resource needs no check here, as it takes its counts from the session.
        if previously_checked - self._checked_ids - {self._expanded_id}:
            self._check_timer.start()

    def _reload_fleet(self) -> None:
        """Read the fleet from the store, and list it by name."""
        with self._session.reporting_errors():
            fleet = self._session.workspace.fleet()
            self._replace_rows(sorted(fleet, key=lambda entry: natural_order(entry.label)))

    def _replace_rows(self, fleet: list[FleetEntry]) -> None:
        with QSignalBlocker(self):
            self.clear()
            self._expanded_inputs = None
            self._items_by_id = {
                resource_id: _new_item(resource_id, label)
                for resource_id, label in distinct_labels(fleet).items()
            }
            self.addTopLevelItems(list(self._items_by_id.values()))
        self._checked_ids.clear()
        if self._search_text:
            self.filter_rows(self._search_text)
        self.names_changed.emit()

    def _show_resource_in_view(self) -> None:
        """Expand the resource in view, and select its row or that of the configuration in view."""
        session = self._session
        draft = session.draft
        if self._checked_day != session.focus.day:
            self._checked_day = session.focus.day
            self._checked_ids.clear()
            self._check_timer.start()
        if draft is None:
            return
        if draft.id not in self._items_by_id:
            self._reload_fleet()
        item = self._items_by_id.get(draft.id)
        if item is None:
            return
        severities = [(finding.place, finding.severity) for finding in session.findings]
        inputs = (draft, severities, colours())
        config_ids = [configuration.id for configuration in draft.configurations]
        with QSignalBlocker(self):
            if inputs != self._expanded_inputs:
                self._expanded_inputs = inputs
                self._expand(item, draft)
            child = None
            if session.focus.config in config_ids:
                child = item.child(config_ids.index(session.focus.config))
            self.setCurrentItem(child or item)
        self._checked_ids.add(draft.id)

    def _expand(self, item: QTreeWidgetItem, draft: Resource) -> None:
        """Give a resource's row a child for each configuration, and collapse the previous one."""
        findings = self._session.findings
        if self._expanded_id != draft.id and self._expanded_id in self._items_by_id:
            self._items_by_id[self._expanded_id].takeChildren()
        self._expanded_id = draft.id
        while item.childCount() > len(draft.configurations):
            item.takeChild(item.childCount() - 1)
        for index, configuration in enumerate(draft.configurations):
            child = item.child(index) or QTreeWidgetItem(item)
            _label_item(child, configuration.label, configuration.id)
            config_findings = [
                finding for finding in findings if finding.place.config == configuration.id
            ]
            _show_counts(child, config_findings)
        item.setExpanded(True)
        _label_item(item, item.text(0), draft.id)
        _show_counts(item, findings)

    def _open_item(self, item: QTreeWidgetItem | None) -> None:
        """Bring the resource or configuration of a newly selected row into view."""
        if item is None:
            return
        if parent := item.parent():
            config_id = item.data(0, _ID_ROLE)
            self._session.change_focus(resource_id=parent.data(0, _ID_ROLE), config=config_id)
        else:
            self._session.change_focus(resource_id=item.data(0, _ID_ROLE), config=None)

    def _check_next_resource(self) -> None:
        """Fill in the counts and tooltip of one more resource on screen, and schedule the next."""
        if not self.isVisible() or self._is_checking:
            return
        item = self._first_unchecked_item_on_screen()
        if item is None:
            return
        resource_id = item.data(0, _ID_ROLE)
        self._checked_ids.add(resource_id)
        _label_item(item, item.text(0), resource_id)
        self._is_checking = True
        check = partial(self._session.workspace.check, [resource_id], self._checked_day)
        self._session.read_later(check, partial(self._show_checked, resource_id))

    def _show_checked(self, resource_id: str, answer: Future[list[Finding]]) -> None:
        """Show a resource's counts, unless they went out of date on the way, and go on."""
        self._is_checking = False
        is_wanted = resource_id in self._checked_ids and resource_id != self._expanded_id
        with self._session.reporting_errors():
            with suppress(InputError):  # Someone has deleted it, and its row is about to go.
                findings = answer.result()
                if is_wanted:
                    _show_counts(self._items_by_id[resource_id], findings)
            self._check_timer.start()

    def _first_unchecked_item_on_screen(self) -> QTreeWidgetItem | None:
        item = self.itemAt(QPoint(1, 1))
        while item and self.visualItemRect(item).top() < self.viewport().height():
            if not item.parent() and item.data(0, _ID_ROLE) not in self._checked_ids:
                return item
            item = self.itemBelow(item)
        return None


class _EvenRowDelegate(QStyledItemDelegate):
    """This delegate leaves room for an icon in every row, so that none moves when one appears."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        height = max(option.fontMetrics.height(), option.decorationSize.height()) + _ROW_PADDING_PX
        width = super().sizeHint(option, index).width() if index.data() else 0
        return QSize(width, height)


class _ShortNameDelegate(_EvenRowDelegate):
    """This delegate shortens a name to fit, keeping what tells it from the names next to it."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        width = option.rect.width() - _TEXT_MARGINS_PX
        metrics = option.fontMetrics
        neighbours = (index.sibling(index.row() + offset, 0).data() or "" for offset in (-1, 1))
        if width > 0:
            option.text = shorten_name(
                option.text,
                neighbours,
                # Measuring is slow for a very long text, and no letter is under a pixel wide.
                lambda text: len(text) <= width and metrics.horizontalAdvance(text) <= width,
            )


def _id_and_name(value: object) -> tuple[str, str] | None:
    """Return a resource's ID and name, or None for the missing side of a creation or deletion."""
    return (value.id, value.name) if isinstance(value, Resource) else None


def _new_item(resource_id: str, label: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem([label])
    item.setData(0, _ID_ROLE, resource_id)
    return item


def _label_item(item: QTreeWidgetItem, label: str, identifier: str) -> None:
    """Set a row's text and ID, and a tooltip that gives both if they differ."""
    item.setText(0, label)
    item.setData(0, _ID_ROLE, identifier)
    item.setToolTip(0, tooltip(label if label == identifier else f"{label}\n{identifier}"))


def _show_counts(item: QTreeWidgetItem, findings: list[Finding]) -> None:
    """Show a row's numbers of errors and warnings, unless it already shows them in this theme."""
    # A finding on prices belongs to the fleet, and not to any one resource.
    findings = [finding for finding in findings if finding.place.table != WindowTable.PRICES]
    counts_and_theme = f"{severity_counts_text(findings)} {colours().error}"
    if item.data(0, _SHOWN_COUNTS_ROLE) == counts_and_theme:
        return
    item.setData(0, _SHOWN_COUNTS_ROLE, counts_and_theme)
    # With no counts, a name takes the whole row. Setting that is slow, so check first.
    spans_row = not findings
    if item.isFirstColumnSpanned() != spans_row:
        item.setFirstColumnSpanned(spans_row)
    for level, column in _COUNT_COLUMNS.items():
        count = sum(level_of_finding(finding) is level for finding in findings)
        item.setText(column, str(count) if count else "")
        item.setData(column, Qt.ItemDataRole.DecorationRole, level.icon if count else None)
        item.setToolTip(column, severity_counts_text(findings) if count else "")
