"""This module adds up the fleet's MW out a few plants at a time, so that the window never waits."""

from collections.abc import Sequence
from functools import partial
from time import perf_counter

from PySide6.QtCore import QObject, Signal

from core.model.document import Document
from core.model.edit import Edit
from core.model.outage import Outage
from core.model.resource import Resource
from core.outages.losses import Loss
from core.outages.mw_out import FleetLosses
from core.outages.query import OutageQuery
from desktopapp.screens.outages.reads import ReadKind, ReadQueue
from desktopapp.screens.outages.timeline_layout import ShownDays
from desktopapp.session.session import Session

_BATCH_SECONDS = 0.04
_SECONDS_BETWEEN_SIGNALS = 1.0


class FleetLine(QObject):
    """This keeps each plant's losses in one period, and reads them again only after an edit."""

    progressed = Signal(object, float)  # It carries the losses so far, and the share of plants.

    def __init__(self, session: Session, reads: ReadQueue, parent: QObject) -> None:
        super().__init__(parent)
        self._outages = session.workspace.outages
        self._reads = reads
        self._period: ShownDays | None = None
        self._scope: tuple[str, ...] = ()
        self._losses_by_plant: dict[str, list[Loss]] = {}
        self._total = FleetLosses()
        self._pending_ids: list[str] = []
        self._plant_count = 0
        self._last_signal_time = 0.0
        session.saved.connect(self._forget_edited_plants)
        session.changed_elsewhere.connect(self._forget_all)

    def start(self, resource_ids: tuple[str, ...], period: ShownDays) -> None:
        """Begin to count these plants, or the whole fleet if there are none."""
        if (resource_ids, period) != (self._scope, self._period):
            self._forget_all()
            self.progressed.emit([], 0)
        self._scope, self._period = resource_ids, period
        self._last_signal_time = perf_counter()
        query = OutageQuery(resource_ids=resource_ids, first=period.first, last=period.last)
        read = partial(self._outages.count_by_resource, query)
        self._reads.add(ReadKind.MW_OUT, read, self._queue_plants)

    def _queue_plants(self, counts: dict[str, int]) -> None:
        for resource_id in self._losses_by_plant.keys() - counts.keys():
            self._forget(resource_id)
        self._plant_count = len(counts)
        self._pending_ids = sorted(counts.keys() - self._losses_by_plant.keys())
        self._add_batch({})

    def _add_batch(self, batch: dict[str, list[Loss]]) -> None:
        assert self._period is not None
        self._losses_by_plant.update(batch)
        for losses in batch.values():
            self._total.add(losses)
        self._pending_ids = self._pending_ids[len(batch) :]
        if not self._pending_ids:
            self.progressed.emit(self._total.total(), 1)
            return
        if perf_counter() - self._last_signal_time > _SECONDS_BETWEEN_SIGNALS:
            share = 1 - len(self._pending_ids) / self._plant_count
            self.progressed.emit(self._total.total(), share)
            self._last_signal_time = perf_counter()
        read = partial(self._read_batch, self._pending_ids, self._period)
        self._reads.add(ReadKind.MW_OUT, read, self._add_batch)

    def _read_batch(self, resource_ids: Sequence[str], period: ShownDays) -> dict[str, list[Loss]]:
        """Return the losses of the first few plants. This runs off the GUI thread."""
        began = perf_counter()
        batch = {}
        for resource_id in resource_ids:
            batch[resource_id] = self._outages.losses(resource_id, period.first, period.last)
            if perf_counter() - began > _BATCH_SECONDS:
                break
        return batch

    def _forget_edited_plants(self, edit: Edit) -> None:
        self._reads.drop(ReadKind.MW_OUT)
        for value in (*edit.befores, *edit.afters):
            match value:
                case Resource(id=owner) | Outage(resource_id=owner) | Document(owner=owner):
                    self._forget(owner)

    def _forget(self, resource_id: str) -> None:
        self._total.remove(self._losses_by_plant.pop(resource_id, ()))

    def _forget_all(self) -> None:
        self._reads.drop(ReadKind.MW_OUT)
        self._losses_by_plant = {}
        self._total = FleetLosses()
