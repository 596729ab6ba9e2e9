"""This module says what would be lost if a draft were replaced by another registration."""

from collections.abc import Iterator

from core.changes.field_changes import changes_between, means_the_same, value_at
from core.changes.value_texts import path_subject
from core.model.field_change import FieldChange
from core.model.fields import fields_of, tables_of
from core.model.resource import Resource
from core.model.wording import first_few, pluralize

_MAX_NAMED = 6


def erasure_warnings(sent: Resource | None, draft: Resource, new: Resource) -> Iterator[str]:
    """Yield a sentence on the values that `new` lacks, and one on the unsent changes it undoes."""
    changes = sorted(changes_between(draft, new), key=_largest_first)
    if erased := [path_subject(change.path, draft) for change in changes if _erases(change)]:
        yield (
            f"Replacing {draft.id} erases what the file does not give: "
            f"{first_few(erased, _MAX_NAMED)}. An update (--update) would keep that."
        )
    unsent = changes_between(sent, draft) if sent and changes else []
    undone = [
        path_subject(change.path, draft, sent)
        for change in unsent
        if not means_the_same(change.path, value_at(new, change.path), change.new)
    ]
    if undone:
        yield (
            f"Replacing {draft.id} erases {pluralize(len(undone), 'unsent change')}: "
            f"{first_few(undone, _MAX_NAMED)}. To keep your changes beside CAISO's, reconcile a "
            "download (--as-caiso)."
        )


def _largest_first(change: FieldChange) -> tuple[bool, bool]:
    """Return a key that puts whole records first, then tables, and then single values."""
    path = change.path
    return bool(path.field), path.field not in tables_of(path.record_type)


def _erases(change: FieldChange) -> bool:
    """Return whether a change blanks a value or a table's cell, or removes a record or a row."""
    if _is_blank(change.new):
        return True
    if change.path.field not in tables_of(change.path.record_type):
        return False
    return _filled_cells(change.new) < _filled_cells(change.old)


def _filled_cells(rows: tuple[object, ...]) -> int:
    return sum(not _is_blank(getattr(row, name)) for row in rows for name in fields_of(type(row)))


def _is_blank(value: object) -> bool:
    return value in (None, "", ())
