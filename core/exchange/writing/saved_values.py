"""Saves a workbook with its formulas' values, which openpyxl leaves out.

Without them a formula is blank in Excel's Protected View, and to any program that reads the file.
"""

import re
from datetime import date, time, timedelta
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.utils.datetime import to_excel

from core.exchange.reading.xlsx_audit import sheet_parts

SavedValues = dict[tuple[str, str], Any]  # by sheet and cell
_FORMULA = re.compile(r'<c r="(\w+)"([^>]*)>(<f[ >][^<]*</f>)<v ?(?:/>|></v>)')


def save_with_values(workbook: Workbook, path: Path, values: SavedValues) -> None:
    if not values:
        workbook.save(path)
        return

    def filled(sheet: str, found: re.Match[str]) -> str:
        address, attributes, formula = found.groups()
        value = values.get((sheet, address))
        if value is None:
            return found[0]
        if isinstance(value, date | time | timedelta):
            value = to_excel(value, workbook.epoch)
        kind = "b" if isinstance(value, bool) else "str" if isinstance(value, str) else "n"
        attributes = re.sub(r' t="\w+"', "", attributes)
        text = escape(str(int(value) if kind == "b" else value))
        return f'<c r="{address}"{attributes} t="{kind}">{formula}<v>{text}</v>'

    workbook.save(plain := BytesIO())
    with ZipFile(plain) as source, ZipFile(path, "w", ZIP_DEFLATED) as target:
        sheets = {part: name for name, part in sheet_parts(source)}
        for part in source.namelist():
            data = source.read(part)
            if part in sheets:
                data = _FORMULA.sub(partial(filled, sheets[part]), data.decode()).encode()
            target.writestr(part, data)
