"""Files past the stated limits, or that only claim to be."""

import gzip
import re
import struct
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

SHEET = "xl/worksheets/sheet1.xml"
_MEGABYTE = b" " * (1 << 20)


def price_workbook(change=lambda xml: xml, gas=4):
    made = Workbook()
    made.active.append(["DATE", "GAS"])
    made.active.append(["2025-07-15", gas])
    made.save(plain := BytesIO())
    with ZipFile(plain) as source, ZipFile(data := BytesIO(), "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == SHEET else source.read(name))
    return data.getvalue()


def with_rows(rows):
    return price_workbook(lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))


def huge_archive():
    with (
        ZipFile(data := BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.csv", "w") as part,
    ):
        for _ in range(600):
            part.write(_MEGABYTE)
    return data.getvalue()


def archive_that_understates_its_size():
    return huge_archive().replace(struct.pack("<I", 600 << 20), struct.pack("<I", 1000))


REFUSED = {
    "a small archive that unpacks huge": (huge_archive, "more than 200 MB"),
    "an archive that understates its size": (archive_that_understates_its_size, "damaged"),
    "a gzip that unpacks huge": (lambda: gzip.compress(_MEGABYTE) * 2000, "more than 200 MB"),
    "too many rows": (lambda: b"DATE,GAS\n" + b"1,2\n" * 2_000_001, "more than 2,000,000 rows"),
    "one endless line": (lambda: b"DATE,GAS\n" + b"," * (50 << 20), "a line of over"),
    "a cell too long": (lambda: b"DATE,GAS\n2025-07-15," + b"1" * 10_001, "longer than 10,000"),
    "1e999999 in a text file": (
        lambda: b"DATE,GAS\n2025-07-15,1e999999",
        "B2 .*out of any usable range",
    ),
    "1e999999 in a workbook": (
        lambda: price_workbook(lambda xml: xml.replace(b">4<", b">1e999999<")),
        "B2",
    ),
    "a value in the last cell": (
        lambda: with_rows(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
        "as far out as column XFD",
    ),
}
READ = {
    "a declared size that is too large": lambda: price_workbook(
        lambda xml: re.sub(rb"A1:B2", b"A1:XFD1048576", xml)
    ),
    "a declared size that is too small": lambda: price_workbook(
        lambda xml: re.sub(rb"A1:B2", b"A1", xml)
    ),
    "a million empty rows": lambda: with_rows(
        b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(3, 1_048_577))
    ),
}
