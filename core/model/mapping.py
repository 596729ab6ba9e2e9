"""What the user has said that unfamiliar sheets and columns are."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Self

from core.model.document import Document
from core.model.fields import Column, Kind

IGNORE = "IGNORE"


@dataclass(frozen=True, slots=True)
class MappingEntry:
    """Names the table that a sheet holds, or the column that a heading in a table stands for."""

    sheet: Annotated[str, Column("SHEET", "Sheet", help="Its name in the user's workbook.")] = ""
    table: Annotated[
        str,
        Column("MAPS_TO_TABLE", "Table", help=f"Or {IGNORE}.", kind=Kind.CODE, other_codes=True),
    ] = ""
    heading: Annotated[str, Column("HEADING", "Heading", help="As the user's file has it.")] = ""
    column: Annotated[
        str,
        Column(
            "MAPS_TO_COLUMN",
            "Column",
            help=f"A code, or {IGNORE}.",
            kind=Kind.CODE,
            other_codes=True,
        ),
    ] = ""
    row: Annotated[
        int | None, Column("HEADER_ROW", "Header row", help="Of a sheet; blank to search for it.")
    ] = None

    @property
    def subject(self) -> tuple[str, str]:
        return (
            (self.table, self.heading.casefold()) if self.heading else ("", self.sheet.casefold())
        )


@dataclass(frozen=True, kw_only=True)
class ColumnMapping(Document):
    kind, noun = "mapping", "column mappings"

    entries: tuple[MappingEntry, ...] = ()

    def with_entries(self, entries: Iterable[MappingEntry]) -> Self:
        """A later entry replaces an earlier one on the same sheet or heading."""
        latest = {each.subject: each for each in (*self.entries, *entries)}
        return replace(self, entries=tuple(latest.values()))
