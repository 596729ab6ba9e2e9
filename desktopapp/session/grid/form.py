"""This module shows one record as a form, with a row for each field."""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from typing import Any

from core.model.fields import Field
from core.model.other_columns import value_of, with_values
from core.model.place import Place
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Sheet


class FormSheet(Sheet):
    """A form sheet lists a record's fields down one column, under any section titles.

    `save` is called with the undo step's label and the changed record. `owns_place` says whether
    the place of a finding is in this record.
    """

    columns = (Heading(""),)
    wrapped_columns = (0,)

    def __init__(
        self,
        record: Any,
        fields: Iterable[Field],
        save: Callable[[str, Any], object],
        owns_place: Callable[[Place], bool] = lambda _: False,
    ) -> None:
        self.record = record
        self._save = save
        self._owns_place = owns_place
        self._row_fields: list[Field | None] = []  # A section's title row has None.
        self.rows: list[Heading] = []
        sections = [
            (section, list(section_fields))
            for section, section_fields in groupby(fields, lambda field: field.section)
        ]
        for section, section_fields in sections:
            if len(sections) > 1:
                self._row_fields.append(None)
                self.rows.append(Heading(section.value, is_section=True))
            for field in section_fields:
                self._row_fields.append(field)
                self.rows.append(Heading.for_field(field))

    def cell(self, row: int, column: int) -> Cell:
        field = self._row_fields[row]
        return Cell.for_field(field, value_of(self.record, field.name)) if field else Cell()

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save a copy of the record that has the entered values."""
        changes = {}
        for (row, _), value in values.items():
            if field := self._row_fields[row]:
                changes[field.name] = value
        self._save(label, with_values(self.record, changes))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of the place's field, if the place is in this record."""
        if place.field and place.field in self._row_fields and self._owns_place(place):
            yield self._row_fields.index(place.field), 0

    def cell_name(self, row: int, column: int) -> str:
        return self.rows[row].text
