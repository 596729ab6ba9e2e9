"""This module records what imported templates have shown about their columns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from core.model.document import Document
from core.model.fields import Field, tables_of
from core.model.other_columns import heading_key, other_field
from core.model.resource import Resource

RESOURCE_SHEET = "RESOURCE"
_SHEET_BY_TYPE = {table.record_type: table.sheet for table in tables_of(Resource).values()}


class SheetColumn(NamedTuple):
    """This names a column of a template. The sheet has the name that Stagecard's exports use."""

    sheet: str
    code: str

    @classmethod
    def of(cls, record_type: type, code: str) -> Self:
        """Return the column with this code, on the sheet that has such records in its rows."""
        return cls(_SHEET_BY_TYPE.get(record_type, RESOURCE_SHEET), code)


@dataclass(frozen=True, kw_only=True)
class TemplateColumns(Document):
    """These are the unknown columns that a store has met, and the reference-only ones."""

    kind = "template_columns"
    noun = "template columns"

    others: tuple[SheetColumn, ...] = ()  # They are in the order in which they were met.
    reference_only: tuple[SheetColumn, ...] = ()

    def other_fields(self, record_type: type, *records: Any) -> list[Field]:
        """Return a field for each unknown column of a sheet, and for any more that records have."""
        in_records = {heading for record in records for heading, _ in record.other_values}
        headings = dict.fromkeys([*self._other_headings(record_type), *sorted(in_records)])
        return [other_field(heading) for heading in headings]

    def spelling_of(self, record_type: type, heading: str) -> str | None:
        """Return an unknown column's heading as it was first spelled, or None if it is new."""
        key = heading_key(heading)
        known = self._other_headings(record_type)
        return next((spelling for spelling in known if heading_key(spelling) == key), None)

    def is_reference_only(self, record_type: type, field: Field) -> bool:
        """Return whether a template has marked a column as one that CAISO takes no changes to."""
        return SheetColumn.of(record_type, field.code) in self.reference_only

    def with_other(self, record_type: type, heading: str) -> Self:
        return replace(self, others=(*self.others, SheetColumn.of(record_type, heading)))

    def without_other(self, record_type: type, heading: str) -> Self:
        gone = SheetColumn.of(record_type, heading)
        return replace(self, others=tuple(column for column in self.others if column != gone))

    def with_marks(
        self, reference_only: Iterable[SheetColumn], modifiable: Iterable[SheetColumn]
    ) -> Self:
        """Return a copy with a template's marks. A column that is in neither keeps its own."""
        marked = set(self.reference_only).difference(modifiable).union(reference_only)
        return replace(self, reference_only=tuple(sorted(marked)))

    def _other_headings(self, record_type: type) -> list[str]:
        sheet = SheetColumn.of(record_type, "").sheet
        return [column.code for column in self.others if column.sheet == sheet]
