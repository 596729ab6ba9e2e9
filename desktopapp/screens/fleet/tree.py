"""The fleet as a tree. Findings and tooltips are worked out while idle, for the rows in view."""

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPaintEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from core.model.card import Card
from core.model.edit import Edit
from core.model.place import Area
from core.model.resource import FleetEntry, Resource, distinct_labels
from core.rules.finding import Finding, tally
from desktopapp.session.grid.model import Index
from desktopapp.session.session import Session
from desktopapp.widgets.names import shortened
from desktopapp.widgets.notes import Level, level_of
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_ID, _SHOWN = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_TEXT_MARGINS = 8
_COUNT_COLUMNS = {Level.ERROR: 1, Level.WARNING: 2}


class FleetTree(QTreeWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(columnCount=3)
        self.setAccessibleName("Fleet")
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.setItemDelegateForColumn(0, _NamePainter(self))
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(1)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setResizeContentsPrecision(0)
        self._session, self._wanted, self._counted_for = session, "", session.focus.day
        self._items: dict[str, QTreeWidgetItem] = {}
        self._open_id: str | None = None
        self._described: object = None  # what the open resource's rows were made from
        self._counted: set[str] = set()
        self._counter = QTimer(self, singleShot=True, interval=0)
        self._counter.timeout.connect(self._count_next)
        self.currentItemChanged.connect(self._chosen)
        session.saved.connect(self._absorb)
        session.outdated.connect(self._list_fleet)
        session.changed.connect(self._follow)
        session.stayed.connect(self._follow)
        self._list_fleet()
        self._follow()

    def search(self, text: str) -> None:
        self._wanted = text
        words = text.casefold().split()
        for resource_id, item in self._items.items():
            names = f"{resource_id} {item.text(0)}".casefold()
            item.setHidden(not all(word in names for word in words))

    def choose_first_match(self) -> None:
        if match := next((item for item in self._items.values() if not item.isHidden()), None):
            self.setCurrentItem(match)
            self.setFocus()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Choosing moves the rows, and Qt would go on to select the one now under the pointer."""
        if item := self.itemAt(event.position().toPoint()):
            self.setCurrentItem(item)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Left unhandled for the same reason, as is the second half of a double click."""

    mouseDoubleClickEvent = mouseReleaseEvent = mouseMoveEvent

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self._counter.start()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._counted.clear()  # so that the icons are drawn again

    def _absorb(self, edit: Edit) -> None:
        relist, counted = False, self._counted.copy()
        for change in edit.changes:
            match change.value:
                case Resource(id=resource_id):
                    self._counted.discard(resource_id)
                    relist |= _listed_as(change.before) != _listed_as(change.after)
                case Card(resource_id=resource_id):
                    self._counted.discard(resource_id)
                case _:
                    self._counted.clear()
        if relist:
            self._list_fleet()
        if counted - self._counted - {self._open_id}:  # that one is counted as it is shown
            self._counter.start()

    def _list_fleet(self) -> None:
        with self._session.reporting():
            self._list(sorted(self._session.workspace.fleet(), key=lambda e: e.label.casefold()))

    def _list(self, fleet: list[FleetEntry]) -> None:
        with QSignalBlocker(self):
            self.clear()
            self._described = None
            self._items = {key: _item(key, name) for key, name in distinct_labels(fleet).items()}
            self.addTopLevelItems(list(self._items.values()))
        self._counted.clear()
        if self._wanted:
            self.search(self._wanted)

    def _follow(self) -> None:
        """Opens the resource in view to show its configurations, and selects what is chosen."""
        session, draft = self._session, self._session.draft
        if self._counted_for != session.focus.day:
            self._counted_for = session.focus.day
            self._counted.clear()
            self._counter.start()
        if draft is None:
            return
        if draft.id not in self._items:
            self._list_fleet()
        if not (item := self._items.get(draft.id)):
            return
        found = [(each.place, each.severity) for each in session.findings]
        with QSignalBlocker(self):
            if (described := (draft, found, colours())) != self._described:
                self._described = described
                self._open(item, draft)
            chosen = (n for n, c in enumerate(draft.configurations) if c.id == session.focus.config)
            self.setCurrentItem(item.child(next(chosen, -1)) or item)
        self._counted.add(draft.id)

    def _open(self, item: QTreeWidgetItem, draft: Resource) -> None:
        findings = self._session.findings
        if self._open_id != draft.id and self._open_id in self._items:
            self._items[self._open_id].takeChildren()
        self._open_id = draft.id
        while item.childCount() > len(draft.configurations):
            item.takeChild(item.childCount() - 1)
        for position, each in enumerate(draft.configurations):
            child = item.child(position) or QTreeWidgetItem(item)
            _name(child, each.label, each.id)
            _show_counts(child, [f for f in findings if f.place.config == each.id])
        item.setExpanded(True)
        _name(item, item.text(0), draft.id)
        _show_counts(item, findings)

    def _chosen(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            parent = item.parent()
            config = item.data(0, _ID) if parent else None
            self._session.turn_to(resource_id=(parent or item).data(0, _ID), config=config)

    def _count_next(self) -> None:
        can_count = (
            self.isVisible() and not self._session.cannot_save
        )  # or each row would wait in turn
        item = self.itemAt(QPoint(1, 1)) if can_count else None
        while item and self.visualItemRect(item).top() < self.viewport().height():
            if not item.parent() and (resource_id := item.data(0, _ID)) not in self._counted:
                self._counted.add(resource_id)
                _name(item, item.text(0), resource_id)
                with self._session.reporting():
                    _show_counts(
                        item, self._session.workspace.check([resource_id], self._counted_for)
                    )
                    self._counter.start()
                return
            item = self.itemBelow(item)


class _NamePainter(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        room, metrics = option.rect.width() - _TEXT_MARGINS, option.fontMetrics
        neighbours = (index.sibling(index.row() + n, 0).data() or "" for n in (-1, 1))
        if room > 0:
            option.text = shortened(
                option.text, neighbours, lambda text: metrics.horizontalAdvance(text) <= room
            )


def _listed_as(value: object) -> tuple[str, str] | None:
    return (value.id, value.name) if isinstance(value, Resource) else None


def _item(resource_id: str, label: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem([label])
    item.setData(0, _ID, resource_id)
    return item


def _name(item: QTreeWidgetItem, label: str, identifier: str) -> None:
    item.setText(0, label)
    item.setData(0, _ID, identifier)
    item.setToolTip(0, tooltip("\n".join(dict.fromkeys((label, identifier)))))


def _show_counts(item: QTreeWidgetItem, findings: list[Finding]) -> None:
    findings = [f for f in findings if f.place.table != Area.PRICES]  # those are the fleet's
    shown = f"{tally(findings)} {colours().error}"
    if item.data(0, _SHOWN) == shown:
        return
    item.setData(0, _SHOWN, shown)
    if not item.parent() and item.isFirstColumnSpanned() == bool(findings):  # it is slow to set
        item.setFirstColumnSpanned(not findings)
    for level, column in _COUNT_COLUMNS.items():
        count = sum(level_of(finding) is level for finding in findings)
        item.setText(column, str(count or ""))
        item.setData(column, Qt.ItemDataRole.DecorationRole, level.icon if count else None)
        item.setToolTip(column, tally(findings) if count else "")
