"""This module shows a list of records as a table, with a spare row for adding another."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from core.model.fields import Field, fields_of
from core.model.other_columns import value_of, with_values
from core.model.place import Place
from core.model.wording import pluralize
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Sheet

# A record before and after an edit. The first is None if it is new, and the second if removed.
RecordChange = tuple[Any, Any]


class RecordsSheet(Sheet):
    """A records sheet has a row for each record and a column for each field.

    A subclass defines `new_record` and `save`.
    """

    has_spare_row = True
    key_field_names: Collection[str] = ("id",)  # These fields identify the record in a pasted row.

    def __init__(self, fields: Iterable[Field], records: Sequence[Any]) -> None:
        self.fields = list(fields)
        self.records = records
        self.columns = [Heading.for_field(field) for field in self.fields]
        self.key_columns = [
            column for column, field in enumerate(self.fields) if field.name in self.key_field_names
        ]
        record_headings = [Heading(self.row_name(row)) for row in range(len(records))]
        self.rows = [*record_headings, Heading("+", "Type or paste here to add rows.")]

    def new_record(self, others: Sequence[Any]) -> Any:
        """Return the record that a new row starts as, given the records that it joins."""
        raise NotImplementedError

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        """Save one undo step, given every record before and after it, in row order."""
        raise NotImplementedError

    def row_name(self, row: int) -> str:
        return str(row + 1)

    def cell(self, row: int, column: int) -> Cell:
        field = self.fields[column]
        is_spare = row >= len(self.records)
        return Cell.for_field(field, None if is_spare else value_of(self.records[row], field.name))

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the values, adding records for new rows and removing any that is left all blank."""
        values_by_row: dict[int, dict[str, Any]] = {}
        for (row, column), value in sorted(values.items()):
            values_by_row.setdefault(row, {})[self.fields[column].name] = value
        changes = self._unchanged_records()
        for row, row_values in values_by_row.items():
            if row < len(self.records):
                edited = with_values(self.records[row], row_values)
                changes[row] = (self.records[row], None if self._is_blank(edited) else edited)
            elif filled_values := self._without_blanks(row_values):
                others = [after for _, after in changes if after]
                changes.append((None, with_values(self.new_record(others), filled_values)))
        self.save(label, changes)

    def insert_row(self, before: int) -> None:
        changes = self._unchanged_records()
        changes.insert(before, (None, self.new_record(self.records)))
        self.save("Insert a row", changes)

    def remove_rows(self, rows: Collection[int]) -> None:
        changes = [
            (record, None if row in rows else record) for row, record in enumerate(self.records)
        ]
        removed_count = sum(after is None for _, after in changes)
        self.save(f"Delete {pluralize(removed_count, 'row')}", changes)

    def position_of(self, row: int | None, field: Field | None) -> CellPosition:
        """Return the cell of a row and field, falling back on the spare row and first column."""
        names = [column_field.name for column_field in self.fields]
        column = names.index(field.name) if field and field.name in names else 0
        spare_row = len(self.records)
        if row is None:
            return spare_row, column
        return min(row, spare_row), column

    def _unchanged_records(self) -> list[RecordChange]:
        """Return a before-and-after pair for each record, with the two the same."""
        return [(record, record) for record in self.records]

    def _is_blank(self, record: Any) -> bool:
        return all(value_of(record, field.name) == field.blank_value for field in self.fields)

    def _without_blanks(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values, by field name, that are not their field's blank value."""
        return {
            field.name: values[field.name]
            for field in self.fields
            if field.name in values and values[field.name] != field.blank_value
        }


class ListSheet(RecordsSheet):
    """A list sheet edits records of one type, which are saved as a whole list.

    `save` is called with the undo step's label and the new list. `owns_place` says whether the
    place of a finding is in this list. `leading_fields` are columns ahead of the type's own.
    """

    def __init__(
        self,
        record_type: type,
        records: Sequence[Any],
        save: Callable[[str, tuple[Any, ...]], object],
        owns_place: Callable[[Place], bool] = lambda _: False,
        leading_fields: Sequence[Field] = (),
    ) -> None:
        self._record_type = record_type
        self._save = save
        self._owns_place = owns_place
        super().__init__([*leading_fields, *fields_of(record_type).values()], records)

    def new_record(self, others: Sequence[Any]) -> Any:
        return self._record_type()

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        self._save(label, tuple(after for _, after in changes if after))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of the place's row and field, if the place is in this list."""
        if self._owns_place(place):
            yield self.position_of(place.row, place.field)
