"""This module lists the unsent changes, the requests and CAISO's copies, newest first."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget

from core.model.request import ChangeRequest, RequestDetails, RequestState
from core.model.revision import CaisoCopy
from core.model.trade_day import today
from core.model.wording import first_few, pluralize
from desktopapp.screens.master_file.requests.contents import CopyKey, ListKey, PageContents
from desktopapp.widgets.icons import BADGE_SIZE, blank_icon
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import tooltip

_MAX_PLANTS_NAMED = 2
_STATE_LEVELS = {RequestState.SUBMITTED: NoteLevel.SENT, RequestState.REJECTED: NoteLevel.WARNING}


class ListEntry(NamedTuple):
    """An entry is one item of the list: a title, and the lines under it."""

    key: ListKey
    lines: Sequence[str]
    level: NoteLevel | None


class RequestList(QListWidget):
    """This list has an item for the unsent changes, for each request, and for CAISO's copies."""

    key_chosen = Signal(object)  # It carries the ListKey that the user has selected.

    def __init__(self) -> None:
        super().__init__()
        self.setSpacing(4)
        self.setIconSize(BADGE_SIZE)
        self.setAccessibleName("Requests")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self._keys: list[ListKey] = []
        self.currentRowChanged.connect(lambda row: self.key_chosen.emit(self._keys[row]))

    def present(self, entries: Sequence[ListEntry], selected: ListKey) -> None:
        """Show the entries in the items that the list has, since one may be under the pointer."""
        self.blockSignals(True)
        self._keys = [entry.key for entry in entries]
        while self.count() > len(entries):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(entries) - self.count()))
        for row, entry in enumerate(entries):
            item = self.item(row)
            item.setText("\n".join(line for line in entry.lines if line))
            item.setToolTip(tooltip(*entry.lines))
            item.setIcon(entry.level.icon if entry.level else blank_icon())
        self.setCurrentRow(self._keys.index(selected))
        self.blockSignals(False)


def list_entries(contents: PageContents) -> list[ListEntry]:
    """Return the list's entries, marking each one that makes up today's registration."""
    in_effect = _remarks_in_effect(contents, today())
    entries = [_request_entry(contents, request) for request in reversed(contents.requests)]
    entries += [_copy_entry(contents, key) for key in sorted(contents.copies, reverse=True)]
    return [_unsent_entry(contents)] + [
        ListEntry(entry.key, [*entry.lines, in_effect[entry.key]], NoteLevel.DONE)
        if entry.key in in_effect
        else entry
        for entry in entries
    ]


def _remarks_in_effect(contents: PageContents, day: date) -> dict[ListKey, str]:
    """Return a remark for each plant's latest copy by a day, and the accepted requests after it."""
    remarks: dict[ListKey, str] = {}
    for master_file in contents.master_files.values():
        is_amended = False
        for revision in reversed(master_file.accepted):
            source = revision.source
            if revision.effective > day:
                continue
            if isinstance(source, CaisoCopy):
                key = CopyKey(source.effective, source.download)
                if is_amended or key not in remarks:
                    remarks[key] = "Amended by later requests" if is_amended else "In effect today"
                break
            remarks[source.details.number] = "Its changes are in effect"
            is_amended = True
    return remarks


def _unsent_entry(contents: PageContents) -> ListEntry:
    items = [item for unsent in contents.unsent.values() for item in unsent]
    if not items:
        return ListEntry(None, ["Unsent changes", "None"], None)
    summary = pluralize(sum(len(item.differences) for item in items), "change")
    if len(contents.drafts) > 1:
        summary += f" to {pluralize(len(contents.unsent), 'plant')}"
    is_fundamental = any(item.is_fundamental for item in items)
    level = NoteLevel.FUNDAMENTAL if is_fundamental else NoteLevel.ORDINARY
    return ListEntry(None, ["Unsent changes", summary], level)


def _request_entry(contents: PageContents, request: ChangeRequest) -> ListEntry:
    details = request.details
    lines = [
        f"{details.label} · {details.state.capitalize()}",
        " ".join(details.reason.split()),
        _dates_text(details),
        _plants_text(contents, request.resource_ids),
    ]
    return ListEntry(details.number, lines, _STATE_LEVELS.get(details.state))


def _dates_text(details: RequestDetails) -> str:
    if details.effective:
        return f"From {details.effective}"
    if details.submitted and details.state is RequestState.SUBMITTED:
        return f"Sent {details.submitted}, for {details.wanted}"
    return f"Wanted from {details.wanted}" if details.wanted else ""


def _copy_entry(contents: PageContents, key: CopyKey) -> ListEntry:
    resource_ids = list(dict.fromkeys(copy.resource_id for copy in contents.copies[key]))
    lines = [f"CAISO's copy · {key.effective}", key.download, _plants_text(contents, resource_ids)]
    return ListEntry(key, lines, None)


def _plants_text(contents: PageContents, resource_ids: Sequence[str]) -> str:
    """Return the plants' IDs, or "" if there is only the one that the page is about."""
    if len(contents.drafts) == len(resource_ids) == 1:
        return ""
    return first_few(resource_ids, _MAX_PLANTS_NAMED)
