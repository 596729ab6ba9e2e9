"""Opens a workbook with openpyxl, keeping what can be kept and naming what cannot."""

import re
import warnings
from collections import Counter
from io import BytesIO
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring
from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import Cell
from openpyxl.worksheet.datavalidation import DataValidation

from core.exchange.formats.template.filling.rows import cells_of
from core.exchange.reading.xlsx_audit import sheet_parts

_PARTS = {
    "pictures": r"xl/media/",
    "charts": r"xl/charts/chart",
    "pivot tables": r"xl/pivotTables/pivot",
    "macros": r"vbaProject\.bin",
    "form controls": r"xl/(ctrlProps|activeX)/",
    "threaded comments' replies": r"xl/threadedComments/",
    "slicers": r"xl/slicers/",
    "embedded objects": r"xl/embeddings/",
    "data connections": r"xl/connections\.xml",
    "digital signatures": r"_xmlsignatures/",
    "custom XML": r"customXml/item\d",
}
_SETTINGS = set(DataValidation.__attrs__) - {"sqref"}


def opened(data: bytes) -> tuple[Workbook, list[str]]:
    """The workbook, and what openpyxl says that it will drop."""
    with ZipFile(BytesIO(data)) as archive, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        has_macros = any(name.endswith("vbaProject.bin") for name in archive.namelist())
        workbook = load_workbook(BytesIO(data), keep_vba=has_macros, rich_text=True)
        for name, part in sheet_parts(archive):
            for validation in _newer_drop_downs(archive.read(part)):
                workbook[name].add_data_validation(validation)
    said = (str(each.message) for each in caught if each.category is UserWarning)
    return workbook, [
        each for each in dict.fromkeys(said) if "remove" in each and "Data Validation" not in each
    ]


def saved_values(data: bytes, workbook: Workbook) -> dict[Cell, object]:
    """The value last saved with each of the workbook's formulas."""
    formulas = [
        c for sheet in workbook.worksheets for c in cells_of(sheet).values() if c.data_type == "f"
    ]
    if not formulas:
        return {}
    with warnings.catch_warnings(action="ignore"):
        values = load_workbook(BytesIO(data), data_only=True)
    return {cell: values[cell.parent.title][cell.coordinate].value for cell in formulas}


def lost_parts(before: bytes, after: bytes) -> list[str]:
    had, has = (_inventory(each) for each in (before, after))
    lost = [
        f"Its {what}: {has[what]} of {had[what]} kept." for what in had if has[what] < had[what]
    ]
    redrawn = "Its charts were redrawn: check their look, and their ranges if rows moved."
    return lost + ([redrawn] if has["charts"] else [])


def _inventory(data: bytes) -> Counter[str]:
    with ZipFile(BytesIO(data)) as archive:
        names = archive.namelist()
        found = Counter(
            what
            for what, pattern in _PARTS.items()
            for name in names
            if re.search(pattern, name) and "_rels" not in name
        )
        for name in (each for each in names if re.fullmatch(r"xl/drawings/drawing\d+\.xml", each)):
            found["shapes and text boxes"] += len(
                re.findall(rb"<(?:xdr:)?sp[ >]", archive.read(name))
            )
    return found


def _newer_drop_downs(xml: bytes) -> list[DataValidation]:
    """Excel keeps a list drawn from another sheet in an extension, which openpyxl would drop."""
    if b":dataValidation " not in xml:
        return []
    return [
        DataValidation(
            formula1=each.findtext("{*}formula1/{*}f"),
            formula2=each.findtext("{*}formula2/{*}f"),
            sqref=each.findtext("{*}sqref"),
            **{name: value for name, value in each.items() if name in _SETTINGS},
        )
        for each in fromstring(xml).iterfind("{*}extLst//{*}dataValidation")
    ]
