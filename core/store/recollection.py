"""What has been read from a store. It holds for as long as the journal's last entry is the same."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from core.model.edit import Edit, Entry
from core.model.memory import Memory
from core.model.resource import FleetEntry, Resource

T = TypeVar("T")
_READS_OF_A_KIND = 32


@dataclass(frozen=True)
class Recollection:
    latest: Entry | None = None
    _by_kind: dict[type, Memory[Any]] = field(default_factory=dict)

    @property
    def as_of(self) -> int:
        return self.latest.id if self.latest else 0

    def recall(self, kind: type, asked: Hashable, read: Callable[[], T]) -> T:
        """For a read that only an edit to values of this kind could change."""
        found: T = self._by_kind.setdefault(kind, Memory(_READS_OF_A_KIND)).recall(asked, read)
        return found

    def at(self, latest: Entry | None) -> "Recollection":
        """Itself, unless someone has written since."""
        return self if latest == self.latest else Recollection(latest)

    def after(self, edit: Edit, entry: Entry) -> "Recollection":
        """For the very next edit, which leaves the other kinds of value as they were read."""
        touched: set[type] = {type(change.value) for change in edit.changes}
        if any(_entry(each.before) != _entry(each.after) for each in edit.changes):
            touched.add(FleetEntry)
        known = self._by_kind.copy()  # another thread may be adding to it
        return Recollection(entry, {kind: known[kind] for kind in known.keys() - touched})


def _entry(value: object) -> FleetEntry | None:
    return FleetEntry.of(value) if isinstance(value, Resource) else None
