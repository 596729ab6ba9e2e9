"""This module saves a workbook with its formulas' values, which openpyxl leaves out.

Without them a formula is blank in Excel's Protected View, and to any program that reads the file.
"""

import re
from datetime import date, time, timedelta
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import gettempdir
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.utils.datetime import to_excel

from core.exchange.reading.xlsx_audit import sheet_parts

SavedValues = dict[tuple[str, str], Any]  # by sheet name and cell address
_FORMULA_WITHOUT_VALUE = re.compile(r'<c r="(\w+)"([^>]*)>(<f[ >][^<]*</f>)<v ?(?:/>|></v>)')


def save_with_values(workbook: Workbook, path: Path, values: SavedValues) -> None:
    """Save a workbook, with each of these values stored as the result of its cell's formula."""
    if not values:
        _save(workbook, path)
        return

    def with_value(sheet_name: str, cell: re.Match[str]) -> str:
        address, attributes, formula = cell.groups()
        value = values.get((sheet_name, address))
        if value is None:
            return cell[0]
        if isinstance(value, date | time | timedelta):
            value = to_excel(value, workbook.epoch)
        cell_type, text = _cell_type_and_text(value)
        attributes = re.sub(r' t="\w+"', "", attributes)
        return f'<c r="{address}"{attributes} t="{cell_type}">{formula}<v>{escape(text)}</v>'

    without_values = BytesIO()
    _save(workbook, without_values)
    with ZipFile(without_values) as source, ZipFile(path, "w", ZIP_DEFLATED) as target:
        sheet_names = {part: name for name, part in sheet_parts(source)}
        for part in source.namelist():
            data = source.read(part)
            if part in sheet_names:
                add_value = partial(with_value, sheet_names[part])
                data = _FORMULA_WITHOUT_VALUE.sub(add_value, data.decode()).encode()
            target.writestr(part, data)


def _save(workbook: Workbook, target: Path | BytesIO) -> None:
    """Save a workbook, and raise OSError for any failure to write.

    openpyxl has lxml write each sheet to a temporary file first, and lxml has an error of its own.
    """
    try:
        workbook.save(target)
    except SerialisationError as error:
        if not str(error).startswith("IO_"):
            raise
        raise OSError(
            f"its sheets could not be prepared in {gettempdir()}. Check that the disk is not full"
        ) from error


def _cell_type_and_text(value: object) -> tuple[str, str]:
    """Return the type code and the text with which a sheet's XML stores a formula's result."""
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "str", value
    return "n", str(value)
