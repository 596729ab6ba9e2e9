"""This module keeps the results of reads from a store, until an edit could have changed them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from core.model.edit import Edit, JournalEntry
from core.model.resource import FleetEntry, Resource

T = TypeVar("T")
_MAX_READS_PER_TYPE = 32


@dataclass(frozen=True)
class ReadCache:
    """A read cache holds what was read from the tables while one journal entry was the latest.

    Only a read fills it. An edit drops results and never adds any, so a value that the tables
    failed to keep cannot seem to be saved.
    """

    latest_entry: JournalEntry | None = None
    _results_by_type: dict[type, dict[Hashable, Any]] = field(default_factory=dict)

    @property
    def latest_entry_id(self) -> int:
        """Return the latest journal entry's number, or 0 for a store that was never edited."""
        return self.latest_entry.id if self.latest_entry else 0

    def get_or_read(self, value_type: type, key: Hashable, read: Callable[[], T]) -> T:
        """Return the cached result for `key`, calling `read` on first use.

        Only an edit to values of `value_type` may be able to change what `read` returns.
        """
        results = self._results_by_type.setdefault(value_type, {})
        result: T | None = results.get(key)
        if result is None:
            if len(results) >= _MAX_READS_PER_TYPE:
                results.clear()
            result = read()
            results[key] = result
        return result

    def valid_at(self, latest_entry: JournalEntry | None) -> "ReadCache":
        """Return this cache if the journal's latest entry is still its own, or else a new one."""
        return self if latest_entry == self.latest_entry else ReadCache(latest_entry)

    def after_edit(self, edit: Edit, entry: JournalEntry) -> "ReadCache":
        """Return a cache without the results that the edit could have changed.

        `entry` is the edit's journal entry, and must be the very next after this cache's own.
        """
        edited_types: set[type] = {type(change.value) for change in edit.changes}
        if any(
            _fleet_entry(change.before) != _fleet_entry(change.after) for change in edit.changes
        ):
            edited_types.add(FleetEntry)
        results_by_type = self._results_by_type.copy()  # Another thread may be adding to it.
        for edited_type in edited_types:
            results_by_type.pop(edited_type, None)
        return ReadCache(entry, results_by_type)


def _fleet_entry(value: object) -> FleetEntry | None:
    """Return a resource's entry in the fleet list, or None for any other value."""
    return FleetEntry.from_resource(value) if isinstance(value, Resource) else None
