"""Asks what the sheets and columns that an import did not recognise are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from PySide6.QtWidgets import QWidget

from core.exchange.formats.catalog import LAYOUTS
from core.exchange.reading.layout import Header, Layout, find_header
from core.exchange.reading.sheet import Sheet as FileSheet
from core.exchange.reading.units import wrong_unit
from core.exchange.reading.values import as_text
from core.model.errors import InputError
from core.model.fields import Field, Kind, fields_of
from core.model.mapping import IGNORE, ColumnMapping, MappingEntry
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Spot, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.text import label

_BY_NAME = {each.name: each for each in LAYOUTS}
_TABLE = Field(
    "", "Table", name="table", kind=Kind.CODE, blank="", choices={n: n for n in _BY_NAME}
)
_ROW = fields_of(MappingEntry)["row"]


def ask_mapping(session: Session, parent: QWidget, unfamiliar: Sequence[FileSheet]) -> bool:
    stored = session.workspace.setup.mapping()
    grid = Grid(session, "Mapping")
    sheet = _MappingSheet([_Source(each, stored) for each in unfamiliar], grid)
    grid.present(sheet)

    def remember() -> None:
        if not session.settle():
            raise InputError("Mend the open cell first.")
        entries = (entry for source in sheet.sources for entry in source.entries())
        session.file("Map columns", stored, stored.with_entries(entries))

    dialog = TaskDialog(parent, "Sheets and columns not recognised", "Remember and go on", remember)
    session.announced.connect(dialog.banner.say)
    dialog.resize(900, 520)
    advice = (
        "Choose what each one is (Alt+Down lists the choices). One left blank is not read, and is "
        "kept when you export into this workbook. Edit › Settings changes this later."
    )
    return dialog.run(label(advice, wrap=True), (grid, 1))


class _Source:
    """One sheet of the file, and what has been said of it so far."""

    def __init__(self, sheet: FileSheet, mapping: ColumnMapping) -> None:
        self.sheet, self._mapping, self.rows = sheet, mapping, list(sheet.rows())
        self._found = found = find_header(sheet, LAYOUTS, mapping)
        texts = [sum(isinstance(cell, str) and bool(cell) for cell in row) for row in self.rows]
        self.layout: Layout | None = found.layout if found else None
        self.row = found.row if found else texts.index(max(texts))
        self.columns: dict[str, str] = {}

    def unknown(self) -> list[tuple[int, str]]:
        return (
            Header(self.layout, self.row, self.rows[self.row], self._mapping).unknown()
            if self.layout
            else []
        )

    def examples(self, column: int) -> str:
        cells = (as_text(row[column]) for row in self.rows[self.row + 1 :] if column < len(row))
        return ", ".join(islice(filter(None, cells), 3))

    def entries(self) -> list[MappingEntry]:
        table, found = self.layout.name if self.layout else IGNORE, self._found
        entries = [
            MappingEntry("", table, text, self.columns.get(text) or IGNORE)
            for _, text in self.unknown()
        ]
        if self.sheet.name and not (found and (found.layout, found.row) == (self.layout, self.row)):
            entries.insert(
                0, MappingEntry(self.sheet.name, table, row=self.row + 1 if self.layout else None)
            )
        return entries


class _MappingSheet(Sheet):
    columns = (Heading("It is"), Heading(_ROW.label), Heading("It holds"))

    def __init__(self, sources: Sequence[_Source], grid: Grid) -> None:
        self.sources, self._grid = sources, grid
        self._lines = [(s, each) for s in sources for each in (None, *s.unknown())]
        self.rows = [
            Heading(
                f"    {each[1][:60]}" if each else f"Sheet {source.sheet.name or source.sheet.file}"
            )
            for source, each in self._lines
        ]

    def cell(self, row: int, column: int) -> Cell:
        source, heading = self._lines[row]
        if heading is None:
            held = ", ".join(filter(None, map(as_text, source.rows[source.row])))
            table = Cell.of(_TABLE, source.layout.name if source.layout else "", "not read")
            return (table, Cell.of(_ROW, source.row + 1), Cell(held, tone=Tone.MUTED))[column]
        assert source.layout is not None
        choices = {each.code: f"{each.heading}: {each.code}" for each in source.layout.fields}
        chosen = Cell.of(
            replace(_TABLE, choices=choices), source.columns.get(heading[1], ""), "not read"
        )
        return (chosen, Cell(), Cell(source.examples(heading[0]), tone=Tone.MUTED))[column]

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        for (row, column), value in values.items():
            source, heading = self._lines[row]
            field = self.cell(row, column).field
            allowed = (
                range(1, len(source.rows) + 1)
                if column
                else ("", *(field.choices if field else ()))
            )
            if value not in allowed:
                raise InputError(f"{self.name(row, column)}: '{value}' is not among the choices.")
            if heading:
                target = source.layout.field_for(value) if source.layout and value else None
                if target and (unit := wrong_unit(heading[1], target)):
                    raise InputError(
                        f"'{heading[1]}' is in {unit}, and {target.code} in {target.unit}. Convert "
                        "the column in Excel first."
                    )
                source.columns[heading[1]] = value
            elif column:
                source.row = value - 1
            else:
                source.layout, source.columns = _BY_NAME.get(value), {}
        self._grid.present(_MappingSheet(self.sources, self._grid))
