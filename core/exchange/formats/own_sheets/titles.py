"""This module reads what a sheet says above its table, or in its tab's name."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.times import dates_in
from core.exchange.reading.units import parse_unit
from core.exchange.reading.values import as_text, match_key, parse_value
from core.model.errors import InputError
from core.model.fields import Field, FieldKind

# These labels serve above a table, besides the headings that a column may have.
_CODE_BY_EXTRA_LABEL = {
    **dict.fromkeys(("PLANT", "UNIT"), "RES_ID"),
    **dict.fromkeys(("DAY", "FOR"), "TRADE_DATE"),
    **dict.fromkeys(("MODE", "LEVEL", "STAGE"), "CONFIG_ID"),
}
# A date after one of these words is when the sheet was made, and not its trade date.
_BEFORE_ANOTHER_DATE = re.compile(
    r"\b(printed|prepared|updated|created|revised|issued|saved|generated|sent|as of)\b", re.I
)
_SHORTEST_NAME = 3
_POWER_UNITS = ("kW", "MW", "GW", "%")


class _LabelledCell(NamedTuple):
    """A labelled cell holds an unparsed value for the field that its label names."""

    row: int
    column: int
    field: Field
    raw: Any


class SheetTitles:
    """A sheet's titles are the rows above its header, and the name of its tab."""

    def __init__(self, sheet: RawSheet, header: Header) -> None:
        self._sheet = sheet
        self._header = header
        rows_above = islice(enumerate(sheet.rows()), header.row)
        self._rows = [sheet.without_merged_copies(index, cells) for index, cells in rows_above]
        self.lines: list[str] = []  # the text of each row that has any, and then the tab's name
        for cells in self._rows:
            if texts := [_text(cell) for cell in cells if _text(cell)]:
                self.lines.append(" ".join(texts))
        self.lines.append(sheet.name)

    def labelled_values(self, wanted: Sequence[Field]) -> dict[str, Any]:
        """Return the wanted fields' values that stand after or under their labels, by code."""
        wanted_by_code = {field.code: field for field in wanted}
        return {cell.field.code: self._parse(cell) for cell in self._labelled_cells(wanted_by_code)}

    def trade_dates(self) -> list[date]:
        """Return the distinct dates in the titles, except such as the date of printing."""
        lines = (_BEFORE_ANOTHER_DATE.split(line)[0] for line in self.lines)
        return list(dict.fromkeys(day for line in lines for day in dates_in(line)))

    def resources_mentioned(self, names_by_id: Mapping[str, str]) -> list[str]:
        """Return the IDs of the resources that the titles mention by ID or by name.

        A name that is only part of a longer one that is mentioned does not count. If there is no
        mention, the tab's name is tried as the start of a resource's name.
        """
        text = "\n".join(self.lines).casefold()
        mentions = [
            (phrase, resource_id)
            for resource_id, name in names_by_id.items()
            for phrase in (resource_id.casefold(), name.casefold())
            if self._is_mentioned(phrase, text)
        ]
        resource_ids = [
            resource_id
            for phrase, resource_id in mentions
            if not any(phrase in other and phrase != other for other, _ in mentions)
        ]
        return list(dict.fromkeys(resource_ids)) or self._resources_starting_with_tab(names_by_id)

    def _is_mentioned(self, phrase: str, text: str) -> bool:
        """Return whether the text has the phrase as whole words. A short one must be the tab."""
        if not phrase or phrase not in text:
            return False
        if len(phrase) < _SHORTEST_NAME and phrase != self._sheet.name.casefold():
            return False
        return re.search(rf"(?<!\w){re.escape(phrase)}(?!\w)", text) is not None

    def _resources_starting_with_tab(self, names_by_id: Mapping[str, str]) -> list[str]:
        """Return the IDs of the resources whose names begin with the tab's name.

        A tab has room for little more than a name's first word.
        """
        tab_name = self._sheet.name.strip().casefold()
        if len(tab_name) < _SHORTEST_NAME:
            return []
        return [
            resource_id
            for resource_id, name in names_by_id.items()
            if name.casefold().startswith(f"{tab_name} ")
        ]

    def _parse(self, cell: _LabelledCell) -> Any:
        """Return a cell's value, or raise InputError. A date may have other words around it."""
        try:
            conventions = Conventions(dates_from_1904=self._sheet.dates_from_1904)
            return parse_value(cell.field, cell.raw, conventions)
        except ValueError as error:
            if cell.field.kind is FieldKind.DATE and (days := dates_in(as_text(cell.raw))):
                return days[0]
            where = self._sheet.cell_name(cell.row, cell.column)
            raise InputError(f"{where} ({cell.field.code}): {error}.") from error

    def _labelled_cells(self, wanted_by_code: Mapping[str, Field]) -> Iterator[_LabelledCell]:
        """Yield each label's value: after its colon, or else to its right, or else under it."""

        def field_labelled_by(cell: Any) -> Field | None:
            label = _text(cell).partition(":")[0]
            field = self._header.field_for(label)
            if field and field.code in wanted_by_code:
                return wanted_by_code[field.code]
            return wanted_by_code.get(_CODE_BY_EXTRA_LABEL.get(match_key(label), ""))

        for row, cells in enumerate(self._rows):
            cells_below = self._rows[row + 1] if row + 1 < len(self._rows) else ()
            filled_columns = [column for column, cell in enumerate(cells) if _text(cell)]
            for column, next_column in zip_longest(filled_columns, filled_columns[1:]):
                field = field_labelled_by(cells[column])
                if field is None:
                    continue
                after_colon = _text(cells[column]).partition(":")[2].strip()
                right = "" if next_column is None else cells[next_column]
                below = cells_below[column] if column < len(cells_below) else ""
                if parse_unit(after_colon or _text(right)) in _POWER_UNITS:
                    continue  # "Unit: kW" names no resource.
                if after_colon:
                    yield _LabelledCell(row, column, field, after_colon)
                elif _text(right) and not (field_labelled_by(right) or _text(right).endswith(":")):
                    yield _LabelledCell(row, next_column, field, right)
                elif _text(below) and not field_labelled_by(below):
                    yield _LabelledCell(row + 1, column, field, below)


def _text(cell: Any) -> str:
    return as_text(cell).strip()
