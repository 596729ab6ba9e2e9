"""This module asks what the sheets and columns that an import did not recognise are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from core.exchange.formats.catalog import LAYOUTS
from core.exchange.reading.layout import Header, Layout, find_header, mapped_heading
from core.exchange.reading.qualifying import why_not_applicable
from core.exchange.reading.sheet import RawSheet as FileSheet
from core.exchange.reading.values import as_text
from core.model.errors import InputError
from core.model.fields import Field, FieldKind, fields_of
from core.model.mapping import IGNORE, ColumnMapping, MappingEntry
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Sheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.text import label

_LAYOUT_BY_NAME = {layout.name: layout for layout in LAYOUTS}
_TABLE_FIELD = Field(
    "",
    "Table",
    name="table",
    kind=FieldKind.CODE,
    blank_value="",
    choices={name: name for name in _LAYOUT_BY_NAME},
)
_HEADER_ROW_FIELD = fields_of(MappingEntry)["row"]
_HEADER_ROW_COLUMN = 1  # of the dialog's grid
_MAX_EXAMPLES = 3
_MAX_HEADING_LENGTH = 60


def ask_mapping(session: Session, parent: QWidget, unfamiliar: Sequence[FileSheet]) -> bool:
    """Ask what these sheets and their columns are, and return whether the answers were stored."""
    stored = session.workspace.setup.mapping()
    grid = Grid(session, "Mapping")
    sheet_mappings = [_SheetMapping(sheet, stored) for sheet in unfamiliar]
    grid.present(_MappingSheet(sheet_mappings, grid))

    def store_answers() -> None:
        if not session.finish_editing():
            raise InputError("Mend the open cell first.")
        entries = (entry for mapping in sheet_mappings for entry in mapping.entries())
        session.save_document("Map columns", stored, stored.with_entries(entries))

    dialog = TaskDialog(
        parent, "Sheets and columns not recognised", "Remember and go on", store_answers
    )
    session.announced.connect(dialog.banner.show_message)
    dialog.resize(900, 520)
    advice = (
        "Choose what each one is (Alt+Down lists the choices). One left blank is not read, and is "
        "kept when you export into this workbook. Edit › Settings changes this later."
    )
    return dialog.run(label(advice, wrap=True), (grid, 1))


class _FileColumn(NamedTuple):
    """A file column is one column of an imported sheet, with the heading that it has there."""

    position: int
    heading: str


class _SheetMapping:
    """A sheet mapping holds one sheet of the file, and what the user has said of it so far."""

    def __init__(self, sheet: FileSheet, stored: ColumnMapping) -> None:
        self.sheet = sheet
        self.rows = list(sheet.rows())
        self._stored = stored
        self._detected = find_header(sheet, LAYOUTS, stored)
        self.layout: Layout | None = self._detected.layout if self._detected else None
        self.header_row = self._detected.row if self._detected else _row_with_most_text(self.rows)
        self.code_by_heading: dict[str, str] = {}

    def unknown_columns(self) -> list[_FileColumn]:
        """Return the columns whose headings name no field of the chosen table."""
        if not self.layout:
            return []
        header = Header(self.layout, self.header_row, self.rows[self.header_row], self._stored)
        return [_FileColumn(position, heading) for position, heading in header.columns_to_warn_of()]

    def examples(self, column: _FileColumn) -> str:
        """Return the first few values under a column's heading, joined by commas."""
        texts = (
            as_text(row[column.position])
            for row in self.rows[self.header_row + 1 :]
            if column.position < len(row)
        )
        return ", ".join(islice((text for text in texts if text), _MAX_EXAMPLES))

    def map_column(self, column: _FileColumn, code: str) -> None:
        """Read a column as the field with this code, unless its heading rules that out."""
        field = self.layout.field_for(code) if self.layout and code else None
        if field and (cause := why_not_applicable(mapped_heading(column.heading, field), field)):
            raise InputError(f"'{column.heading}' {cause}. Convert the column in Excel first.")
        self.code_by_heading[column.heading] = code

    def entries(self) -> list[MappingEntry]:
        """Return the entries to store: one for the sheet if it needs one, and one a column."""
        table = self.layout.name if self.layout else IGNORE
        entries = []
        detected = self._detected
        is_as_detected = (
            detected and detected.layout == self.layout and detected.row == self.header_row
        )
        if self.sheet.name and not is_as_detected:
            row_number = self.header_row + 1 if self.layout else None
            entries.append(MappingEntry(self.sheet.name, table, row=row_number))
        for column in self.unknown_columns():
            code = self.code_by_heading.get(column.heading) or IGNORE
            entries.append(MappingEntry("", table, column.heading, code))
        return entries


class _MappingSheet(Sheet):
    """This grid has a row for each of the file's sheets, and under it one an unknown column."""

    columns = (Heading("It is"), Heading(_HEADER_ROW_FIELD.label), Heading("It holds"))
    is_stored = False

    def __init__(self, mappings: Sequence[_SheetMapping], grid: Grid) -> None:
        self._mappings = mappings
        self._grid = grid
        # Each row is of a sheet and one of its columns, or of the sheet itself and None.
        self._subjects: list[tuple[_SheetMapping, _FileColumn | None]] = []
        headings = []
        for mapping in mappings:
            self._subjects.append((mapping, None))
            headings.append(Heading(f"Sheet {mapping.sheet.name or mapping.sheet.file}"))
            for file_column in mapping.unknown_columns():
                self._subjects.append((mapping, file_column))
                headings.append(Heading(f"    {file_column.heading[:_MAX_HEADING_LENGTH]}"))
        self.rows = headings

    def cell(self, row: int, column: int) -> Cell:
        mapping, file_column = self._subjects[row]
        if file_column is None:
            return _sheet_cells(mapping)[column]
        return _column_cells(mapping, file_column)[column]

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Note the user's choices, and show the grid again, since its rows may have changed."""
        for (row, column), value in values.items():
            mapping, file_column = self._subjects[row]
            if not self._is_allowed(row, column, value):
                raise InputError(
                    f"{self.cell_name(row, column)}: '{value}' is not among the choices."
                )
            if file_column:
                mapping.map_column(file_column, value)
            elif column == _HEADER_ROW_COLUMN:
                mapping.header_row = value - 1
            else:
                mapping.layout = _LAYOUT_BY_NAME.get(value)
                mapping.code_by_heading = {}
        self._grid.present(_MappingSheet(self._mappings, self._grid))

    def _is_allowed(self, row: int, column: int, value: Any) -> bool:
        """Return whether the value is a row of the file's sheet, or one of the cell's choices."""
        if column == _HEADER_ROW_COLUMN:
            mapping, _ = self._subjects[row]
            return value in range(1, len(mapping.rows) + 1)
        field = self.cell(row, column).field
        return value == "" or (field is not None and value in field.choices)


def _sheet_cells(mapping: _SheetMapping) -> tuple[Cell, ...]:
    """Return the cells of a sheet's row: its table, its header row's number, and its headings."""
    headings = [as_text(value) for value in mapping.rows[mapping.header_row]]
    return (
        Cell.for_field(_TABLE_FIELD, mapping.layout.name if mapping.layout else "", "not read"),
        Cell.for_field(_HEADER_ROW_FIELD, mapping.header_row + 1),
        Cell(", ".join(heading for heading in headings if heading), tone=Tone.MUTED),
    )


def _column_cells(mapping: _SheetMapping, column: _FileColumn) -> tuple[Cell, ...]:
    """Return the cells of an unknown column's row: its field, a blank, and some of its values."""
    assert mapping.layout is not None
    choices = {field.code: f"{field.heading}: {field.code}" for field in mapping.layout.fields}
    code = mapping.code_by_heading.get(column.heading, "")
    return (
        Cell.for_field(replace(_TABLE_FIELD, choices=choices), code, "not read"),
        Cell(),
        Cell(mapping.examples(column), tone=Tone.MUTED),
    )


def _row_with_most_text(rows: Sequence[Sequence[object]]) -> int:
    """Return the index of the first row that has the most cells of text, as a likely header."""
    counts = [sum(1 for value in row if isinstance(value, str) and value) for row in rows]
    return counts.index(max(counts))
