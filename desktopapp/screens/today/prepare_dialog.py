"""Prepares a day for the fleet, showing all that it would change before it does."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidgetItem, QWidget

from core.model.errors import ConflictError
from core.model.forecast import ZONES, Scale
from core.model.wording import counted, weekday_and_date
from core.workspace.preparing import Step, Supplies
from desktopapp.session.pending import PendingChanges, remarks_list
from desktopapp.session.session import Highlight, Session
from desktopapp.session.sources import edit_sources
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import TaskDialog, files_to_open
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import hint

_KINDS = "Prices and forecasts (*.csv *.txt *.json *.xlsx *.xls *.ods *.zip)"
_ADVICE = (
    "Download asks OASIS and the National Weather Service, and sends only fuel regions, nodes and "
    "coordinates. Nothing is stored until you choose Apply."
)
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class PrepareDialog(TaskDialog):
    def __init__(self, session: Session, parent: QWidget, scope: Highlight) -> None:
        self._ids, self._day, *_ = scope
        whom = counted(len(self._ids), "plant") if self._ids else "the fleet"
        super().__init__(
            parent, f"Prepare {weekday_and_date(self._day)} for {whom}", "Apply", self._apply
        )
        self.resize(1040, 640)
        self._session, self._preparing = session, session.workspace.preparing
        self._supplies, self._steps = Supplies(), list[Step]()
        self._ticks: dict[str, bool] = {}  # by subject, as the user has left them
        self._list, self._changes = remarks_list("Steps"), PendingChanges(session, "After")
        self._list.itemChanged.connect(self._note_tick)
        self._scale = Choice("Unit", [(None, "°F or °C?"), *((e, f"°{e}") for e in Scale)])
        self._zone = Choice(
            "Time zone", [(None, "Time zone?"), *((z, n) for n, z in ZONES.items())]
        )
        for each in (self._scale, self._zone):
            each.activated.connect(self.previewing(self._compute))

    def ask(self) -> None:
        download = button("Download", self.previewing(self._download))
        files = button("From files…", self.previewing(self._open_files))
        sources = button("Nodes and locations…", self.previewing(self._edit_sources))
        self.previewing(self._compute)()
        buttons = row(download, files, self._scale, self._zone, STRETCH, sources)
        self.run(buttons, hint(_ADVICE), (self._list, 2), (self._changes, 3), first=download)

    @property
    def _chosen(self) -> list[Step]:
        return [each for each in self._steps if self._ticks.get(each.subject, each.is_usual)]

    def _download(self) -> None:
        fetch = partial(self._preparing.downloaded, self._supplies, self._ids, self._day)
        self._supplies = in_background("Downloading", fetch)
        self._compute()

    def _open_files(self) -> None:
        if paths := files_to_open(self, "Prices and forecasts", _KINDS, several=True):
            read = partial(self._preparing.opened, self._supplies, self._ids, paths)
            self._supplies = in_background("Reading", lambda _: read(), can_cancel=False)
            self._compute()

    def _edit_sources(self) -> None:
        edit_sources(self._session, self)
        self._compute()

    def _compute(self) -> None:
        self.ok.setEnabled(False)
        supplies = replace(self._supplies, scale=self._scale.value, zone=self._zone.value)
        self._scale.setHidden(not supplies.lacks_scale)
        self._zone.setHidden(not supplies.lacks_zone)
        steps = partial(self._preparing.steps, supplies, self._ids, self._day)
        self._steps = in_background("Drafting cards", steps)
        with QSignalBlocker(self._list):
            self._list.clear()
            for step in self._steps:
                level = Level.WARNING if step.is_flawed else Level.DONE
                text = ": ".join(filter(None, (step.subject, step.text)))
                item = QListWidgetItem(level.icon, text, self._list)
                if step.edit.changes:
                    is_ticked = self._ticks.get(step.subject, step.is_usual)
                    item.setCheckState(_TICKED if is_ticked else _UNTICKED)
        self._show_changes()

    def _note_tick(self, item: QListWidgetItem) -> None:
        self._ticks[self._steps[self._list.row(item)].subject] = item.checkState() == _TICKED
        self._show_changes()

    def _show_changes(self) -> None:
        edit = self._preparing.edit(self._chosen, self._day)
        self._changes.present(edit)
        self.ok.setEnabled(bool(edit.changes))
        if edit.changes and not self._list.hasFocus():
            self.ok.setFocus()

    def _apply(self) -> None:
        try:
            self._session.make(self._preparing.edit(self._chosen, self._day))
        except ConflictError as error:
            self._compute()
            raise ConflictError("The store has just changed. Look again, and apply.") from error
        made = counted(sum(bool(each.edit.changes) for each in self._chosen), "step")
        failed = [each for each in self._steps if each.is_flawed and not each.edit.changes]
        rest = f" {len(failed)} could not be done." * bool(failed)
        self._session.announce(
            f"Prepared {self._day}: {made}.{rest}", Level.WARNING if rest else Level.DONE
        )
