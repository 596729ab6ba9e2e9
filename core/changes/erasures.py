"""This module says what would be lost if a draft were replaced or updated from a file."""

from core.changes.field_changes import changes_between
from core.changes.value_texts import path_subject
from core.model.field_change import FieldChange
from core.model.fields import fields_of, tables_of
from core.model.resource import Resource
from core.model.wording import first_few, pluralize

_MAX_NAMED = 6


def erased_values_warning(draft: Resource, new: Resource) -> str:
    """Return a sentence that names the draft's values that `new` lacks, or "" if there are none."""
    changes = sorted(filter(_erases, changes_between(draft, new)), key=_largest_first)
    if not changes:
        return ""
    subjects = [path_subject(change.path, draft) for change in changes]
    return (
        f"Replacing {draft.id} erases what the file does not give: "
        f"{first_few(subjects, _MAX_NAMED)}. An update (--update) would keep that."
    )


def erased_unsent_warning(sent: Resource | None, draft: Resource, new: Resource) -> str:
    """Return a sentence that names the unsent changes that `new` undoes, or "" if it keeps all."""
    if sent is None:
        return ""
    unsent_paths = [change.path for change in changes_between(sent, draft)]
    subjects = [
        path_subject(change.path, draft, new)
        for change in changes_between(draft, new)
        # To fill in a blank of a row that is still to be sent takes nothing away from it.
        if change.path in unsent_paths
        or (not _is_blank(change.old) and any(map(change.path.overlaps, unsent_paths)))
    ]
    if not subjects:
        return ""
    return (
        f"The import overwrites {pluralize(len(subjects), 'unsent change')} of {draft.id}: "
        f"{first_few(subjects, _MAX_NAMED)}. If the file is a download from CAISO, reconciling "
        "(--as-caiso) keeps your changes."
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
