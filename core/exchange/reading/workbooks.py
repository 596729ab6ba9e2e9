"""This module reads a workbook's values with calamine, and adds the errors and merges it omits."""

from collections.abc import Mapping, Sequence
from functools import partial
from io import BytesIO
from itertools import chain
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.exchange.reading.number_formats import ShownUnit
from core.exchange.reading.sheet import Merge, Quantity, RawSheet, SheetAudit, Unreadable
from core.model.errors import InputError

_Grid = list[list[Any]]


def read_workbook(
    file: str, data: bytes, audits: Mapping[str, SheetAudit], dates_from_1904: bool = False
) -> list[RawSheet]:
    """Return the worksheets of an .xlsx, .xls or .ods file. `audits` is keyed by sheet name."""
    workbook = CalamineWorkbook.from_filelike(BytesIO(data))
    sheets = []
    for metadata in workbook.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        name = metadata.name
        audit = audits.get(name) or SheetAudit()
        cells = workbook.get_sheet_by_name(name, load_merged_cells=False)  # The audit has those.
        rows = _with_booleans_as_text(cells.to_python(skip_empty_area=False))
        _attach_shown_units(rows, audit.shown_units)
        _insert_unreadable_cells(rows, audit.unreadable_cells)
        merged_columns = _fill_merged_cells(f"{file}, sheet {name}", rows, audit.merges)
        sheet = RawSheet(
            file,
            name,
            rows=partial(iter, rows),
            row_count=len(rows),
            dates_from_1904=dates_from_1904,
            is_hidden=metadata.visible != SheetVisibleEnum.Visible,
            audit=audit,
            merged_columns=merged_columns,
        )
        sheets.append(sheet)
    return sheets


def _with_booleans_as_text(rows: _Grid) -> _Grid:
    """Return the rows with True and False as text, so that neither can pass for 1 or 0."""
    cell_types = set(map(type, chain.from_iterable(rows)))
    if bool not in cell_types:
        return rows
    return [[str(cell) if isinstance(cell, bool) else cell for cell in row] for row in rows]


def _attach_shown_units(rows: _Grid, units: Mapping[tuple[int, int], ShownUnit]) -> None:
    """Replace each number that is shown with a unit, such as 60%, by that quantity."""
    for (row, column), shown in units.items():
        if row < len(rows) and column < len(rows[row]):
            value = rows[row][column]
            if isinstance(value, int | float):
                rows[row][column] = Quantity(value * shown.scale, shown.unit)


def _insert_unreadable_cells(rows: _Grid, cells: Mapping[tuple[int, int], Unreadable]) -> None:
    """Put each unreadable cell's marker at its row and column, enlarging the grid if need be."""
    for (row, column), marker in cells.items():
        while len(rows) <= row:
            rows.append([])
        _pad(rows[row], column + 1)
        rows[row][column] = marker


def _fill_merged_cells(
    sheet_label: str, rows: _Grid, merges: Sequence[Merge]
) -> dict[int, set[int]]:
    """Copy each merged cell's value to every cell that it covers, within the grid.

    Return, by row, the columns that took their value from a cell to their left.
    """
    if not merges:
        return {}
    merged_columns: dict[int, set[int]] = {}
    width = max((len(row) for row in rows), default=0)
    cells_covered = 0
    for merge in merges:
        merge_rows = range(merge.rows.start, min(merge.rows.stop, len(rows)))
        columns = range(merge.columns.start, min(merge.columns.stop, width))
        cells_covered += len(merge_rows) * len(columns)
        if cells_covered > len(rows) * width:
            raise InputError(
                f"{sheet_label} has merged cells that overlap. Save it again from Excel."
            )
        if not columns:
            continue
        for row in merge_rows:
            _pad(rows[row], width)
            value = rows[merge_rows.start][columns.start]
            rows[row][columns.start : columns.stop] = [value] * len(columns)
            if len(columns) > 1:
                merged_columns.setdefault(row, set()).update(columns[1:])
    return merged_columns


def _pad(cells: list[Any], width: int) -> None:
    """Add blank cells to a row until it is at least this wide."""
    cells.extend([""] * (width - len(cells)))
