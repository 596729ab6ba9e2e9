"""The same look for errors and runaway sizes, in .xls and .ods workbooks."""

import io
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from core.exchange.reading.sheet import MAX_GRID_CELLS, Faults, Unreadable, read_part
from core.model.errors import InputError

ODS_PART = "content.xml"


def xls_faults(data: bytes) -> dict[str, Faults]:
    import xlrd

    try:
        workbook = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except Exception:  # it raises all sorts; the main reader says what is wrong with the file
        return {}
    return {
        sheet.name: {
            (row, column): Unreadable(
                f"it shows the error {xlrd.error_text_from_code.get(cell.value)}"
            )
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        for sheet in workbook.sheets()
    }


def ods_faults(file: str, archive: ZipFile) -> dict[str, Faults]:
    found: dict[str, Faults] = {}
    faults: Faults = {}
    row = widest = 0
    for _, element in iterparse(io.BytesIO(read_part(archive, ODS_PART))):
        tag = element.tag.rpartition("}")[2]
        if tag == "table":
            found[_attribute(element, "name")], faults, row, widest = faults, {}, 0, 0
        elif tag == "table-row":
            column, rows = 0, int(_attribute(element, "number-rows-repeated") or 1)
            for cell in element:
                if "error" in (
                    value for name, value in cell.items() if name.endswith("}value-type")
                ):
                    faults[row, column] = Unreadable(
                        f"it shows the error {''.join(cell.itertext())}"
                    )
                column += int(_attribute(cell, "number-columns-repeated") or 1)
                if len(cell) or _attribute(cell, "value-type"):
                    widest = max(widest, column)
                    if (row + rows) * widest > MAX_GRID_CELLS:
                        raise InputError(
                            f"{file} has values as far out as row {row + rows:,}. Delete the "
                            "stray cells."
                        )
            row += rows
            element.clear()
    return found


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")
