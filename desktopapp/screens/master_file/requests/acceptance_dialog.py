"""This module asks which of a request's changes CAISO accepted."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from core.changes.partial_acceptance import RequestedChange, is_partly_downloaded
from core.changes.value_texts import value_text
from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails, RequestState
from core.model.trade_day import today
from core.model.wording import pluralize
from desktopapp.session.session import Session
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.inputs import DropDown, text_box
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import hint, label, tooltip

_HEADINGS = ("Change", "Old", "New", "CAISO's copy")
_VALUE_WIDTH = 170  # pixels
_REST_OPTIONS = ((False, "Were rejected"), (True, "Still wait for an answer"))


class PartialAcceptance(NamedTuple):
    """This is CAISO's answer to a request, as the user entered it."""

    accepted: Sequence[RequestedChange]
    effective: date
    reference: str
    rest_waits: bool


class PartialAcceptanceDialog(TaskDialog):
    """This dialog has a tick for each change, each plant, and each set that goes together."""

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        details: RequestDetails,
        changes: Sequence[RequestedChange],
        record: Callable[[PartialAcceptance], None],
    ) -> None:
        heading = f"CAISO accepted part of {details.label.lower()}"
        super().__init__(parent, heading, "Record", lambda: record(self._answer()))
        self.resize(860, 480)
        self._requests = session.workspace.requests
        self._changes = changes
        self._follows_copy = is_partly_downloaded(changes)
        # What a copy already has took effect by its date, whatever date was asked for.
        copies = [item.missing_from for item in changes if self._follows_copy]
        days = [details.expected or today(), *(copy.effective for copy in copies if copy)]
        self._effective = DateBox("Effective from", min(days))
        self._reference = text_box("CAISO's reference", details.reference)
        is_waiting = details.state is RequestState.SUBMITTED
        self._rest = DropDown("The other changes", _REST_OPTIONS[: 2 if is_waiting else 1])
        self._tree = _make_tree()
        self._items: list[tuple[RequestedChange, QTreeWidgetItem]] = []
        self._add_rows()
        # One click on a plant changes many ticks, so they are checked together afterwards.
        check_soon = QTimer(self, singleShot=True, interval=0)
        check_soon.timeout.connect(self._warn_of_separation)
        self._tree.itemChanged.connect(lambda: check_soon.start())
        check_soon.start()

    def ask(self) -> None:
        instruction = "Leave ticked only the changes that CAISO accepted."
        if self._follows_copy:
            instruction += " Those that its later copy lacks have been unticked for you."
        self.run(
            label(instruction, wrap=True),
            (self._tree, 1),
            form(self._effective, self._reference, self._rest),
            hint("The other changes move to a new request. One Undo joins the two again."),
        )

    def _answer(self) -> PartialAcceptance:
        accepted = [
            change for change, item in self._items if item.checkState(0) == Qt.CheckState.Checked
        ]
        reference = self._reference.text()
        return PartialAcceptance(accepted, self._effective.day, reference, self._rest.value)

    def _warn_of_separation(self) -> None:
        accepted = self._answer().accepted
        if findings := self._requests.partial_acceptance_findings(self._changes, accepted):
            self.banner.show_message(findings[0].message, NoteLevel.WARNING)
        else:
            self.banner.clear()

    def _add_rows(self) -> None:
        plants: dict[str, dict[object, list[RequestedChange]]] = {}
        for change in self._changes:
            plants.setdefault(change.resource_id, {}).setdefault(change.group, []).append(change)
        root = self._tree.invisibleRootItem()
        for resource_id, groups in plants.items():
            plant = _heading_item(root, resource_id) if len(plants) > 1 else root
            for group in groups.values():
                text = f"{pluralize(len(group), 'change')} that go together"
                parent = _heading_item(plant, text) if len(group) > 1 else plant
                self._items += [(change, self._change_item(parent, change)) for change in group]
        self._tree.expandAll()

    def _change_item(self, parent: QTreeWidgetItem, requested: RequestedChange) -> QTreeWidgetItem:
        change, copy = requested.change, requested.missing_from
        old, new = (value_text(change.path, value) for value in (change.old, change.new))
        if change.path == WHOLE_REGISTRATION:
            old, new = "none", "registered"
        elif change.path.field:
            old, new = old or "blank", new or "blank"
        else:
            old, new = old or "none", new or "removed"
        texts = [requested.subject, old, new, f"Lacks it on {copy.effective}" if copy else ""]
        item = QTreeWidgetItem(parent, texts)
        for column, text in enumerate(texts):
            item.setToolTip(column, tooltip(text))
        is_ticked = not (copy and self._follows_copy)
        item.setCheckState(0, Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        return item


def _make_tree() -> QTreeWidget:
    tree = QTreeWidget()
    tree.setAccessibleName("Accepted changes")
    tree.setHeaderLabels(list(_HEADINGS))
    tree.setUniformRowHeights(True)
    tree.setRootIsDecorated(False)
    tree.setItemsExpandable(False)
    header = tree.header()
    header.setStretchLastSection(False)
    header.setDefaultSectionSize(_VALUE_WIDTH)
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    header.setSectionResizeMode(len(_HEADINGS) - 1, QHeaderView.ResizeMode.ResizeToContents)
    return tree


def _heading_item(parent: QTreeWidgetItem, text: str) -> QTreeWidgetItem:
    """Return a new row whose tick sets, and follows, those of the rows under it."""
    item = QTreeWidgetItem(parent, [text])
    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsAutoTristate)
    item.setCheckState(0, Qt.CheckState.Checked)
    return item
