"""This module warns of changes to the columns that a template marks as reference only."""

from collections.abc import Sequence

from core.changes.differences import Difference
from core.model.fields import Field, fields_of, tables_of
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from core.rules.rule import UNCONFIRMED, WARNING, Breach, Breaches, rule


@rule(
    "change.reference-only",
    WARNING,
    UNCONFIRMED,
    "A change leaves alone the columns that an imported template marks as Reference Only. We take "
    "that mark to mean that CAISO takes no changes to them through the template.",
)
def reference_only(changes: Sequence[Difference], columns: TemplateColumns) -> Breaches:
    for change in changes:
        if field := _marked_field(change, columns):
            old, new = (text or "blank" for text in change.old_and_new_text)
            yield Breach(
                change.place,
                f"{change.subject} changes from {old} to {new}, but your template marks "
                f"{field.code} as Reference Only. Put it back, or ask CAISO how to change it.",
            )


def _marked_field(change: Difference, columns: TemplateColumns) -> Field | None:
    """Return the reference-only column that a change is in. A new record changes none."""
    place = change.place
    if not change.path.field or place.field is None:
        return None
    record_type = change.path.record_type
    fields = [place.field]
    if place.table:
        record_type = tables_of(Resource)[place.table].record_type
    if change.kind in ("row-added", "row-removed"):
        fields = list(fields_of(record_type).values())
    return next((field for field in fields if columns.is_reference_only(record_type, field)), None)
