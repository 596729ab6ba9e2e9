"""One sheet's rows, cells and formulas."""

import re
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from core.exchange.writing.editing.areas import Area, RowShift, address, column_number
from core.exchange.writing.editing.formulas import copied
from core.exchange.writing.editing.package import Element, Package, detach, new_child
from core.model.wording import plain

Value = str | Decimal | int | float | bool | None
_DIGITS = "0123456789"
_HAS_FORMULA = re.compile(rb"<f[ >/]"), re.compile(rb":f[ >/]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_KEEP_SPACES = "{http://www.w3.org/XML/1998/namespace}space"


@dataclass(eq=False)
class Formula:
    sheet: "Worksheet"
    cell: Element
    text: str
    area: Area  # its cell, or all those that an array formula fills
    group: str | None  # of those that share one text

    def __str__(self) -> str:
        return f"{self.sheet.name}!{self.cell.get('r')}"


class Worksheet:
    def __init__(self, package: Package, name: str, part: str) -> None:
        self._package, self.name, self.part = package, name, part

    @cached_property
    def root(self) -> Element:
        return self._package.xml(self.part, _give_addresses)

    @cached_property
    def formulas(self) -> dict[Element, Formula]:
        """By cell, each with its whole text, though it be shared."""
        if not any(each.search(self._package.parts[self.part]) for each in _HAS_FORMULA):
            return {}
        found, masters = {}, dict[str | None, Formula]()
        for element in self._data.iter("{*}f"):
            cell, kind = element.getparent(), element.get("t")
            assert cell is not None
            area = Area.of((kind != "shared" and element.get("ref")) or cell.get("r", ""))
            group = element.get("si") if kind == "shared" else None
            found[cell] = formula = Formula(self, cell, element.text or "", area, group)
            if group and element.text:
                masters[group] = formula
        for each in found.values():
            if not each.text and (master := masters.get(each.group)):
                down, across = each.area.top - master.area.top, each.area.left - master.area.left
                each.text = copied(master.text, down, across)
        return found

    @cached_property
    def merges(self) -> list[Area]:
        cells = self.root.iterfind("{*}mergeCells/{*}mergeCell")
        return [Area.of(each.get("ref", "")) for each in cells]

    def formula_at(self, row: int, column: int) -> Formula | None:
        own = self._own_formula(row, column)
        arrays = (each for each in self._arrays if each.cell in self.formulas)
        return own or next((each for each in arrays if each.area.holds(row, column)), None)

    def put(self, row: int, column: int, value: Value) -> None:
        """Keeps the cell's format."""
        cell = self._cell(row, column)
        if formula := self.formula_at(row, column):
            self.keep_only_value(formula)
        _empty(cell)
        if isinstance(value, str):
            cell.set("t", "inlineStr")
            text = new_child(new_child(cell, "is", 0), "t")
            text.text = _LIKE_AN_ESCAPE.sub("_x005F_", value)
            if value != value.strip() or "\n" in value:
                text.set(_KEEP_SPACES, "preserve")
        elif value is not None:
            new_child(cell, "v", 0).text = plain(Decimal(str(value + 0)))
            if isinstance(value, bool):
                cell.set("t", "b")

    def keep_only_value(self, formula: Formula) -> None:
        self._unshare(formula.group)
        del self.formulas[formula.cell]
        for each in formula.cell.findall("{*}f"):
            detach(each)
        formula.cell.attrib.pop("cm", "")
        if formula.cell.get("t") == "str":
            self.put(formula.area.top, formula.area.left, formula.cell.findtext("{*}v") or None)

    def rewrite(self, formula: Formula, text: str) -> None:
        if text != formula.text:
            self._unshare(formula.group)
            formula.text = _formula_of(formula.cell).text = text

    def copy_cell(self, source: tuple[int, int], target: tuple[int, int]) -> None:
        """Its value as it is stored, and not its formula or its format."""
        original, cell = self._cell(*source), self._cell(*target)
        _empty(cell)
        if original.get("t") == "str":
            self.put(*target, original.findtext("{*}v"))
            return
        cell.extend(deepcopy(each) for each in original.iterchildren("{*}v", "{*}is"))
        if kind := original.get("t"):
            cell.set("t", kind)

    def copy_formula(self, source: int, target: int, column: int) -> bool:
        """Down or up a column. False where the source has none of its own."""
        formula = self._own_formula(source, column)
        if formula is None or formula.area.top != formula.area.bottom:
            return False
        cell, text = self._cell(target, column), copied(formula.text, target - source)
        _empty(cell)
        element = new_child(cell, "f", 0)
        element.text = text
        if _formula_of(formula.cell).get("t") == "array":
            element.attrib.update({"t": "array", "ref": str(formula.area.on((target, target)))})
        return True

    def columns_in(self, row: int) -> list[int]:
        return [_column_of(cell) for cell in self._rows.get(row, ()) if cell.get("r")]

    def move_rows(self, shift: RowShift) -> None:
        """The rows that are added have their models' formats, and no values."""
        models = {new.model: deepcopy(self._rows.get(new.model)) for new in shift.added}
        self._move_formulas(shift)
        rows = {}
        for number, row in self._rows.items():
            if not shift.keeps(number):
                detach(row)
                continue
            rows[position := shift.position(number)] = row
            if position != number:
                _renumber(row, position)
        self._rows = rows
        for after in dict.fromkeys(new.after for new in shift.added):
            for position, new in shift.places(after):
                if (model := models[new.model]) is not None:
                    self._insert(_blank_like(model, position), position)

    @cached_property
    def _data(self) -> Element:
        return next(self.root.iterchildren("{*}sheetData"))

    @cached_property
    def _rows(self) -> dict[int, Element]:
        return {int(row.get("r", "")): row for row in self._data.iterchildren("{*}row")}

    @cached_property
    def _arrays(self) -> list[Formula]:
        return [each for each in self.formulas.values() if ":" in str(each.area)]

    @cached_property
    def _groups(self) -> dict[str | None, list[Formula]]:
        groups: dict[str | None, list[Formula]] = {}
        for each in (each for each in self.formulas.values() if each.group):
            groups.setdefault(each.group, []).append(each)
        return groups

    def _unshare(self, group: str | None) -> None:
        for formula in self._groups.pop(group, ()):
            element = _formula_of(formula.cell)
            element.text, formula.group = formula.text, None
            for name in ("t", "si", "ref"):
                element.attrib.pop(name, "")

    def _move_formulas(self, shift: RowShift) -> None:
        for formula in list(self.formulas.values()):
            if (rows := shift.moved(formula.area.rows)) != formula.area.rows:
                self._unshare(formula.group)
            if rows is None:
                del self.formulas[formula.cell]
            elif rows != formula.area.rows:
                formula.area = formula.area.on(rows)
                if (element := _formula_of(formula.cell)).get("ref"):
                    element.set("ref", str(formula.area))

    def _row(self, number: int) -> Element:
        if number not in self._rows:
            row = new_child(self._data, "row")
            row.set("r", str(number))
            self._insert(row, number)
        return self._rows[number]

    def _insert(self, row: Element, number: int) -> None:
        above = next((self._rows[n] for n in range(number - 1, 0, -1) if n in self._rows), None)
        if above is None:
            self._data.insert(0, row)
        else:
            above.addnext(row)
        self._rows[number] = row

    def _own_formula(self, row: int, column: int) -> Formula | None:
        cell = self._existing(row, column) if self.formulas else None
        return None if cell is None else self.formulas.get(cell)

    def _existing(self, row: int, column: int) -> Element | None:
        wanted = address(row, column)
        return next((cell for cell in self._rows.get(row, ()) if cell.get("r") == wanted), None)

    def _cell(self, number: int, column: int) -> Element:
        if (found := self._existing(number, column)) is not None:
            return found
        row = self._row(number)
        cell = new_child(row, "c", sum(each < column for each in self.columns_in(number)))
        cell.set("r", address(number, column))
        row.attrib.pop("spans", "")
        styles = (
            each.get("style")
            for each in self.root.iterfind("{*}cols/{*}col")
            if int(each.get("min", 0)) <= column <= int(each.get("max", 0))
        )
        if style := (row.get("customFormat") in ("1", "true") and row.get("s")) or next(styles, ""):
            cell.set("s", style)
        return cell


def _give_addresses(root: Element) -> None:
    """A row or a cell may leave its own out, when it is the one after the last."""
    if not root.xpath("*/*[local-name()='row'][not(@r) or *[not(@r)]]"):
        return
    number = 0
    for row in root.iterfind("{*}sheetData/{*}row"):
        number, column = int(row.get("r") or number + 1), 0
        row.set("r", str(number))
        for cell in row.iterchildren("{*}c"):
            column = _column_of(cell) or column + 1
            cell.set("r", address(number, column))


def _column_of(cell: Element) -> int:
    return column_number(cell.get("r", "").rstrip(_DIGITS))


def _formula_of(cell: Element) -> Element:
    return next(cell.iterchildren("{*}f"))


def _renumber(row: Element, number: int) -> None:
    row.set("r", digits := str(number))
    for cell in row:
        if name := cell.get("r"):
            cell.set("r", name.rstrip(_DIGITS) + digits)


def _empty(cell: Element) -> None:
    for each in list(cell.iterchildren("{*}f", "{*}v", "{*}is")):
        cell.remove(each)
    for name in ("t", "cm", "vm"):
        cell.attrib.pop(name, "")


def _blank_like(model: Element, number: int) -> Element:
    row = deepcopy(model)
    _renumber(row, number)
    for name in ("hidden", "collapsed"):
        row.attrib.pop(name, "")
    for cell in row:
        _empty(cell)
    return row
