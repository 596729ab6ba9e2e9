"""This module leaves out the fields and tables for which the plant in view has no use."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from core.model.applicability import applies
from core.model.fields import Field, TableField
from core.model.other_columns import value_of
from core.model.place import Place
from core.model.resource import Resource
from desktopapp.session.grid.sheet import Heading, Sheet, TextBlock


class ShownFields:
    """This decides which fields and tables a page shows.

    One that does not apply is shown if it has a value or a finding, or is pasted. It then stays
    until another resource is chosen, so that clearing a cell never moves another under the cursor.
    """

    def __init__(self) -> None:
        self._draft = Resource()
        self._kept_codes: set[str] = set()
        self._kept_tables: set[str] = set()

    def follow(self, draft: Resource, places: Iterable[Place]) -> None:
        """Take the draft that is to be shown, and the places of its findings and changes."""
        if draft.id != self._draft.id:
            self._kept_codes.clear()
            self._kept_tables.clear()
        self._draft = draft
        for place in places:
            if place.table:
                self._kept_tables.add(place.table)
            if place.field:
                self.keep([place.field])

    def keep(self, fields: Iterable[Field]) -> None:
        """Show these fields whether or not they apply."""
        self._kept_codes.update(field.code for field in fields)

    def among(self, fields: Iterable[Field], records: Sequence[Any]) -> list[Field]:
        """Return those of the fields that are to be shown for these records."""
        return [field for field in fields if self._has_field(field, records)]

    def has_table(self, table: TableField) -> bool:
        """Return whether one of the tables that every stage carries is to be shown."""
        if any(getattr(stage, table.name) for stage in (self._draft, *self._draft.configurations)):
            self._kept_tables.add(table.name)
        return applies(table, self._draft) or table.name in self._kept_tables

    def _has_field(self, field: Field, records: Sequence[Any]) -> bool:
        if applies(field, self._draft):
            return True
        if any(value_of(record, field.name) != field.blank_value for record in records):
            self.keep([field])
        return field.code in self._kept_codes


class SheetWithHiddenFields(Sheet):
    """This sheet leaves some fields out, and has them shown if a pasted block names them."""

    hidden_fields: Sequence[Field] = ()
    # The page sets this. It shows the given fields, pastes again, and returns the remarks on that.
    show_and_paste: Callable[[Sequence[Field]], str]

    def save_block(self, block: TextBlock) -> str | None:
        if (remarks := super().save_block(block)) is not None:
            return remarks
        named = _fields_named_in(block, self.hidden_fields)
        return self.show_and_paste(named) if named else None


def _fields_named_in(block: TextBlock, fields: Sequence[Field]) -> list[Field]:
    """Return the fields that a block names, in a column's heading or in a row's label."""
    # These imports are late so that a start need not load the file formats.
    from core.exchange.formats.pasted.labels import is_named
    from core.exchange.formats.pasted.paste import grid_layout
    from core.exchange.reading.layout import ROWS_SEARCHED

    if not fields:
        return []
    cells = [text for row in block[:ROWS_SEARCHED] for text in row] + [row[0] for row in block]
    if len(block[0]) == 1:  # The block may be the text of a CSV file.
        cells += [part for text in cells for part in text.split(",")]
    texts = {text for text in cells if any(map(str.isalpha, text))}
    layout = grid_layout(fields)
    codes = {field.code for text in texts if (field := layout.field_for(text))}
    return [
        field
        for field in fields
        if field.code in codes
        or any(is_named(text, Heading.for_field(field).matches) for text in texts)
    ]
