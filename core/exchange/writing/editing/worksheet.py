"""This module edits one sheet's rows, cells and formulas. Rows and columns count from 1.

In a sheet's XML, a cell <c> has an address `r`, a type `t` and a style `s`. It may hold a formula
<f>, and a value <v> or inline text <is>.
"""

import re
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from core.exchange.writing.editing.areas import CellRange, RowShift, address, column_number
from core.exchange.writing.editing.formulas import copied_formula
from core.exchange.writing.editing.package import Element, Package, add_child, detach, local_name
from core.model.wording import number_text

CellValue = str | Decimal | int | float | bool | None
_DIGITS = "0123456789"
_FORMULA_TAGS = (re.compile(rb"<f[ >/]"), re.compile(rb":f[ >/]"))
# Excel would read text such as _x000A_ as an escaped character, unless its underscore is escaped.
_ESCAPE_LOOKALIKE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


@dataclass(eq=False)
class SheetFormula:
    """A sheet formula is the formula in one cell, with its full text."""

    sheet: "Worksheet"
    cell: Element
    text: str
    area: CellRange  # its cell, or all those that an array formula fills
    shared_group: str | None  # the ID of the formulas that the file stores as one text, if any

    def __str__(self) -> str:
        return f"{self.sheet.name}!{self.cell.get('r')}"


class Worksheet:
    """A worksheet is one sheet of a workbook that is being edited. It is parsed on first use."""

    def __init__(self, package: Package, name: str, part: str) -> None:
        self._package = package
        self.name = name
        self.part = part  # the path of its XML in the package

    @cached_property
    def root(self) -> Element:
        return self._package.xml(self.part, _add_missing_addresses)

    def sections(self) -> list[Element]:
        """Return the sheet's top-level elements, except the one that holds its cells."""
        return [section for section in self.root if local_name(section) != "sheetData"]

    @cached_property
    def formulas(self) -> dict[Element, SheetFormula]:
        """Return the sheet's formulas by cell. A shared formula has the text for its own cell."""
        xml = self._package.parts[self.part]
        if not any(pattern.search(xml) for pattern in _FORMULA_TAGS):
            return {}  # This spares parsing the sheet.
        formulas = [self._read_formula(element) for element in self._sheet_data.iter("{*}f")]
        _fill_in_shared_texts(formulas)
        return {formula.cell: formula for formula in formulas}

    def _read_formula(self, element: Element) -> SheetFormula:
        cell = element.getparent()
        assert cell is not None
        text = element.text or ""
        cell_address = cell.get("r", "")
        if element.get("t") == "shared":
            return SheetFormula(self, cell, text, CellRange.parse(cell_address), element.get("si"))
        return SheetFormula(
            self, cell, text, CellRange.parse(element.get("ref") or cell_address), None
        )

    @cached_property
    def merges(self) -> list[CellRange]:
        """Return the merged ranges, as they were before any row moved."""
        elements = self.root.iterfind("{*}mergeCells/{*}mergeCell")
        return [CellRange.parse(element.get("ref", "")) for element in elements]

    def formula_at(self, row: int, column: int) -> SheetFormula | None:
        """Return the formula in a cell, or the array formula that fills it, or None."""
        if cell_formula := self._formula_in_cell(row, column):
            return cell_formula
        for formula in self._array_formulas:
            if formula.cell in self.formulas and formula.area.contains(row, column):
                return formula
        return None

    def put(self, row: int, column: int, value: CellValue) -> None:
        """Set a cell's value, replacing any formula and keeping its format. None empties it."""
        cell = self._find_or_add_cell(row, column)
        if formula := self.formula_at(row, column):
            self.replace_with_value(formula)
        _clear_contents(cell)
        if isinstance(value, str):
            cell.set("t", "inlineStr")
            text = add_child(add_child(cell, "is", position=0), "t")
            text.text = _ESCAPE_LOOKALIKE.sub("_x005F_", value)
            if value != value.strip() or "\n" in value:
                text.set(_XML_SPACE, "preserve")
        elif value is not None:
            number = value + 0  # This turns True into 1, and -0 into 0.
            add_child(cell, "v", position=0).text = number_text(Decimal(str(number)))
            if isinstance(value, bool):
                cell.set("t", "b")

    def replace_with_value(self, formula: SheetFormula) -> None:
        """Remove a formula, leaving its last calculated result in its place."""
        self._unshare(formula.shared_group)
        del self.formulas[formula.cell]
        for element in formula.cell.findall("{*}f"):
            detach(element)
        formula.cell.attrib.pop("cm", "")  # It marks a dynamic array.
        if formula.cell.get("t") == "str":  # Only a formula's result may have this type.
            self.put(formula.area.top, formula.area.left, formula.cell.findtext("{*}v") or None)

    def set_formula_text(self, formula: SheetFormula, text: str) -> None:
        if text != formula.text:
            self._unshare(formula.shared_group)
            formula.text = text
            _formula_element(formula.cell).text = text

    def copy_cell(self, source: tuple[int, int], target: tuple[int, int]) -> None:
        """Copy the stored value, but no formula or format, from one row and column to another."""
        source_cell = self._find_or_add_cell(*source)
        target_cell = self._find_or_add_cell(*target)
        _clear_contents(target_cell)
        if source_cell.get("t") == "str":  # Only a formula's result may have this type.
            self.put(*target, source_cell.findtext("{*}v"))
            return
        target_cell.extend(deepcopy(child) for child in source_cell.iterchildren("{*}v", "{*}is"))
        if cell_type := source_cell.get("t"):
            target_cell.set("t", cell_type)

    def copy_formula(self, source_row: int, target_row: int, column: int) -> bool:
        """Copy a formula up or down a column, adjusting its references as Excel does.

        Return False, and do nothing, if the source cell has none, or one that fills several rows.
        """
        formula = self._formula_in_cell(source_row, column)
        if formula is None or formula.area.top != formula.area.bottom:
            return False
        cell = self._find_or_add_cell(target_row, column)
        _clear_contents(cell)
        element = add_child(cell, "f", position=0)
        element.text = copied_formula(formula.text, target_row - source_row)
        if _formula_element(formula.cell).get("t") == "array":
            target_area = formula.area.with_rows((target_row, target_row))
            element.attrib.update({"t": "array", "ref": str(target_area)})
        return True

    def columns_in(self, row: int) -> list[int]:
        """Return the columns in which a row has a cell, even one with only a format."""
        return [_column_of(cell) for cell in self._rows.get(row, ()) if cell.get("r")]

    def move_rows(self, shift: RowShift) -> None:
        """Remove, renumber and insert rows. A new row copies another's formats, and is empty."""
        model_rows = {
            new_row.format_source: deepcopy(self._rows.get(new_row.format_source))
            for new_row in shift.added
        }
        self._move_formulas(shift)
        moved_rows = {}
        for old_number, row in self._rows.items():
            if not shift.keeps(old_number):
                detach(row)
                continue
            new_number = shift.new_number(old_number)
            moved_rows[new_number] = row
            if new_number != old_number:
                _renumber(row, new_number)
        self._rows = moved_rows
        for number, new_row in shift.new_rows():
            model_row = model_rows[new_row.format_source]
            if model_row is not None:
                self._insert_row(_empty_copy(model_row, number), number)

    @cached_property
    def _sheet_data(self) -> Element:
        return next(self.root.iterchildren("{*}sheetData"))

    @cached_property
    def _rows(self) -> dict[int, Element]:
        return {int(row.get("r", "")): row for row in self._sheet_data.iterchildren("{*}row")}

    @cached_property
    def _array_formulas(self) -> list[SheetFormula]:
        """Return the formulas that fill several cells. It still lists any removed since."""
        return [formula for formula in self.formulas.values() if ":" in str(formula.area)]

    @cached_property
    def _shared_groups(self) -> dict[str | None, list[SheetFormula]]:
        groups: dict[str | None, list[SheetFormula]] = {}
        for formula in self.formulas.values():
            if formula.shared_group:
                groups.setdefault(formula.shared_group, []).append(formula)
        return groups

    def _unshare(self, shared_group: str | None) -> None:
        """Give each formula of a shared group its own text, so that one can change alone."""
        for formula in self._shared_groups.pop(shared_group, ()):
            formula.shared_group = None
            element = _formula_element(formula.cell)
            element.text = formula.text
            for name in ("t", "si", "ref"):
                element.attrib.pop(name, "")

    def _move_formulas(self, shift: RowShift) -> None:
        """Update the cells that each formula fills, and forget those whose rows are removed."""
        for formula in list(self.formulas.values()):
            new_rows = shift.moved_span(formula.area.rows)
            if new_rows == formula.area.rows:
                continue
            self._unshare(formula.shared_group)
            if new_rows is None:
                del self.formulas[formula.cell]
                continue
            formula.area = formula.area.with_rows(new_rows)
            element = _formula_element(formula.cell)
            if element.get("ref"):
                element.set("ref", str(formula.area))

    def _find_or_add_row(self, number: int) -> Element:
        if number not in self._rows:
            row = add_child(self._sheet_data, "row")
            row.set("r", str(number))
            self._insert_row(row, number)
        return self._rows[number]

    def _insert_row(self, row: Element, number: int) -> None:
        """Put a row's element in its place, after the nearest row above it."""
        rows_above = (
            self._rows[above] for above in range(number - 1, 0, -1) if above in self._rows
        )
        nearest_above = next(rows_above, None)
        if nearest_above is None:
            self._sheet_data.insert(0, row)
        else:
            nearest_above.addnext(row)
        self._rows[number] = row

    def _formula_in_cell(self, row: int, column: int) -> SheetFormula | None:
        """Return the formula that is written in this very cell, or None."""
        if not self.formulas:
            return None
        cell = self._find_cell(row, column)
        return None if cell is None else self.formulas.get(cell)

    def _find_cell(self, row: int, column: int) -> Element | None:
        wanted = address(row, column)
        return next((cell for cell in self._rows.get(row, ()) if cell.get("r") == wanted), None)

    def _find_or_add_cell(self, row_number: int, column: int) -> Element:
        """Return a cell's element, adding it in its row's or column's style if there is none."""
        cell = self._find_cell(row_number, column)
        if cell is not None:
            return cell
        row = self._find_or_add_row(row_number)
        cells_to_the_left = sum(other < column for other in self.columns_in(row_number))
        cell = add_child(row, "c", position=cells_to_the_left)
        cell.set("r", address(row_number, column))
        row.attrib.pop("spans", "")  # This hint at the row's columns may now be wrong.
        if style := self._default_style(row, column):
            cell.set("s", style)
        return cell

    def _default_style(self, row: Element, column: int) -> str | None:
        """Return the style that a new cell inherits: its row's, or else its column's, or None."""
        if row.get("customFormat") in ("1", "true") and row.get("s"):
            return row.get("s")
        for columns in self.root.iterfind("{*}cols/{*}col"):
            if int(columns.get("min", 0)) <= column <= int(columns.get("max", 0)):
                return columns.get("style")
        return None


def _fill_in_shared_texts(formulas: list[SheetFormula]) -> None:
    """Give each shared formula its text, which the file stores for only one of its group."""
    masters: dict[str | None, SheetFormula] = {
        formula.shared_group: formula
        for formula in formulas
        if formula.shared_group and formula.text
    }
    for formula in formulas:
        master = masters.get(formula.shared_group)
        if master and not formula.text:
            down = formula.area.top - master.area.top
            across = formula.area.left - master.area.left
            formula.text = copied_formula(master.text, down, across)


def _add_missing_addresses(root: Element) -> None:
    """Give every row and cell its address, which a file may omit for one that follows the last."""
    if not root.xpath("*/*[local-name()='row'][not(@r) or *[not(@r)]]"):
        return
    row_number = 0
    for row in root.iterfind("{*}sheetData/{*}row"):
        row_number = int(row.get("r") or row_number + 1)
        row.set("r", str(row_number))
        column = 0
        for cell in row.iterchildren("{*}c"):
            column = _column_of(cell) or column + 1
            cell.set("r", address(row_number, column))


def _column_of(cell: Element) -> int:
    """Return a cell's column number, or 0 if it has no address."""
    return column_number(cell.get("r", "").rstrip(_DIGITS))


def _formula_element(cell: Element) -> Element:
    return next(cell.iterchildren("{*}f"))


def _renumber(row: Element, number: int) -> None:
    """Give a row, and the addresses of its cells, a new row number."""
    digits = str(number)
    row.set("r", digits)
    for cell in row:
        if old_address := cell.get("r"):
            cell.set("r", old_address.rstrip(_DIGITS) + digits)


def _clear_contents(cell: Element) -> None:
    """Remove a cell's formula, value, type and metadata, and keep its format."""
    for child in list(cell.iterchildren("{*}f", "{*}v", "{*}is")):
        cell.remove(child)
    for name in ("t", "cm", "vm"):
        cell.attrib.pop(name, "")


def _empty_copy(model_row: Element, number: int) -> Element:
    """Return a visible row with this number, which has the model's formats and no values."""
    row = deepcopy(model_row)
    _renumber(row, number)
    for name in ("hidden", "collapsed"):
        row.attrib.pop(name, "")
    for cell in row:
        _clear_contents(cell)
    return row
