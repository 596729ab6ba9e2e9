"""One record down the page: a row for each field, under its section."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from core.model.fields import Field
from core.model.place import Place
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Spot


class FormSheet(Sheet):
    columns, wrapping = (Heading(""),), (0,)

    def __init__(
        self,
        record: Any,
        fields: Iterable[Field],
        save: Callable[[str, Any], object],
        owns: Callable[[Place], bool] = lambda _: False,
    ) -> None:
        self.record, self._save, self._owns = record, save, owns
        self._fields: list[Field | None] = []
        self.rows: list[Heading] = []
        sections = [(s, list(some)) for s, some in groupby(fields, lambda field: field.section)]
        for section, some in sections:
            if len(sections) > 1:
                self._fields.append(None)
                self.rows.append(Heading(section.value, is_section=True))
            self._fields += some
            self.rows += map(Heading.of, some)

    def cell(self, row: int, column: int) -> Cell:
        field = self._fields[row]
        return Cell.of(field, getattr(self.record, field.name)) if field else Cell()

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        changes = {f.name: value for (row, _), value in values.items() if (f := self._fields[row])}
        self._save(label, replace(self.record, **changes))

    def locate(self, place: Place) -> Iterable[Spot]:
        if place.field and place.field in self._fields and self._owns(place):
            yield self._fields.index(place.field), 0

    def name(self, row: int, column: int) -> str:
        return self.rows[row].text
