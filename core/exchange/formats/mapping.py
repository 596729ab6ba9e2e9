"""This module reads and writes a column mapping as a file, to share or to give to a command."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.tables import write_tables
from core.model.fields import fields_of
from core.model.mapping import IGNORE, ColumnMapping, MappingEntry
from core.model.wording import list_text

_COLUMNS = list(fields_of(MappingEntry).values())
MAPPING_LAYOUT = Layout(
    "MAPPING",
    "a column mapping",
    _COLUMNS,
    required_groups=[["MAPS_TO_TABLE"]],
    identifying_headings=["MAPS_TO_TABLE"],
)


def read_mapping(table: Table, layouts: Sequence[Layout]) -> list[MappingEntry]:
    """Return a mapping file's entries. `layouts` are the tables that an entry may map to."""
    entries = []
    layouts_by_name = {layout.name: layout for layout in layouts}

    def add_row(row: Row) -> None:
        entry = MappingEntry(**row.values_by_attribute(_COLUMNS))
        _check_entry(row, entry, layouts_by_name)
        row.claim_record(("mapping", entry.lookup_key), _COLUMNS)
        entries.append(entry)

    table.for_each_row(add_row)
    return entries


def _check_entry(row: Row, entry: MappingEntry, layouts_by_name: Mapping[str, Layout]) -> None:
    """Raise CellError unless the entry maps a sheet or a heading to something that exists.

    An entry with no heading is about a whole sheet. A sheet or a heading may also be ignored.
    """
    layout = layouts_by_name.get(row.required("MAPS_TO_TABLE"))
    ignores_sheet = not entry.heading and entry.table == IGNORE
    if layout is None and not ignores_sheet:
        raise CellError("MAPS_TO_TABLE", f"it is none of {list_text(layouts_by_name, 'or')}")
    if not entry.heading:
        row.required("SHEET")
    elif layout and entry.column != IGNORE and not layout.field_for(row.required("MAPS_TO_COLUMN")):
        raise CellError("MAPS_TO_COLUMN", f"{entry.table} has no column {entry.column}")


def write_mapping(path: Path, mapping: ColumnMapping) -> None:
    """Write a mapping to an .xlsx or .csv file that imports back."""
    rows = [[getattr(entry, column.name) for column in _COLUMNS] for entry in mapping.entries]
    table = OutputTable("MAPPING", "Column mapping", _COLUMNS, rows)
    write_tables(path, [table], [".xlsx", ".csv"])
