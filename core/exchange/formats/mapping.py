"""A column mapping as a file, to share with colleagues or give to a command."""

from collections.abc import Sequence
from pathlib import Path

from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.fields import fields_of
from core.model.mapping import IGNORE, ColumnMapping, MappingEntry
from core.model.wording import listed

_FIELDS = list(fields_of(MappingEntry).values())
MAPPING_LAYOUT = Layout(
    "MAPPING", "a column mapping", _FIELDS, needs=[["MAPS_TO_TABLE"]], telltales=["MAPS_TO_TABLE"]
)


def read_mapping(table: Table, layouts: Sequence[Layout]) -> list[MappingEntry]:
    entries, by_name = [], {each.name: each for each in layouts}

    def add(row: Row) -> None:
        entry = MappingEntry(**row.attributes(_FIELDS))
        layout = by_name.get(row.needed("MAPS_TO_TABLE"))
        if layout is None and (entry.heading or entry.table != IGNORE):
            raise CellError("MAPS_TO_TABLE", f"it is none of {listed(by_name, 'or')}")
        if not entry.heading:
            row.needed("SHEET")
        elif (
            layout and entry.column != IGNORE and not layout.field_for(row.needed("MAPS_TO_COLUMN"))
        ):
            raise CellError("MAPS_TO_COLUMN", f"{entry.table} has no column {entry.column}")
        row.claim_record(("mapping", entry.subject), _FIELDS)
        entries.append(entry)

    table.for_each_row(add)
    return entries


def write_mapping(path: Path, mapping: ColumnMapping) -> None:
    rows = [[getattr(entry, field.name) for field in _FIELDS] for entry in mapping.entries]
    write_tables(path, [OutputTable("MAPPING", "Column mapping", _FIELDS, rows)], [".xlsx", ".csv"])
