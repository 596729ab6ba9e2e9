"""This module records what the user has said that unfamiliar sheets and columns hold."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Self

from core.model.document import Document
from core.model.fields import Column, FieldKind

IGNORE = "IGNORE"


@dataclass(frozen=True, slots=True)
class MappingEntry:
    """An entry names the table that a sheet holds, or the column that a heading stands for."""

    sheet: Annotated[str, Column("SHEET", "Sheet", help="The sheet's name in your workbook.")] = ""
    table: Annotated[
        str,
        Column(
            "MAPS_TO_TABLE",
            "Table",
            help=f"The table that the sheet holds, or {IGNORE} to skip the sheet.",
            kind=FieldKind.CODE,
            allows_other_codes=True,
        ),
    ] = ""
    heading: Annotated[
        str, Column("HEADING", "Heading", help="The heading as your file has it.")
    ] = ""
    column: Annotated[
        str,
        Column(
            "MAPS_TO_COLUMN",
            "Column",
            help=f"Stagecard's code for the column, or {IGNORE} to skip the column.",
            kind=FieldKind.CODE,
            allows_other_codes=True,
        ),
    ] = ""
    row: Annotated[
        int | None,
        Column(
            "HEADER_ROW",
            "Header row",
            help="The number of the sheet's row of headings. Leave it blank to have Stagecard find "
            "it.",
        ),
    ] = None

    @property
    def lookup_key(self) -> tuple[str, str]:
        """Return what the entry maps: (table, heading), or ("", sheet), ignoring case."""
        if self.heading:
            return self.table, self.heading.casefold()
        return "", self.sheet.casefold()


@dataclass(frozen=True, kw_only=True)
class ColumnMapping(Document):
    """This document holds all of a store's mapping entries."""

    kind = "mapping"
    noun = "column mappings"

    entries: tuple[MappingEntry, ...] = ()

    def with_entries(self, entries: Iterable[MappingEntry]) -> Self:
        """Return a copy with these entries, which replace any for the same sheet or heading."""
        latest = {entry.lookup_key: entry for entry in (*self.entries, *entries)}
        return replace(self, entries=tuple(latest.values()))
