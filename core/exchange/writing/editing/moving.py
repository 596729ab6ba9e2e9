"""Adds and removes rows as Excel does: whatever refers to a row follows it."""

import re
from collections.abc import Iterator, Mapping
from functools import partial

from core.exchange.reading.xlsx_audit import WORKBOOK_PART
from core.exchange.writing.editing.anchored import move_anchored
from core.exchange.writing.editing.areas import Area, Rows, RowShift
from core.exchange.writing.editing.formulas import copied, is_anchored, with_rows_moved
from core.exchange.writing.editing.package import Element, local_name
from core.exchange.writing.editing.ranges import move_ranges, ranges_of
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.editing.worksheet import Formula, Worksheet
from core.model.wording import first_few

_RULES = ("{*}conditionalFormatting", "{*}dataValidation")
_TEXTS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2")
_IN_TABLES = ("{*}calculatedColumnFormula", "{*}totalsRowFormula")
_ATTRIBUTES = ("location", "textlink", "fmlaLink", "fmlaRange", "linkedCell", "listFillRange")
_CHART = re.compile(r"xl/charts/chart[^/]*\.xml")
_CELLS_NAMED = 8


def move_rows(workbook: Workbook, shifts: Mapping[Worksheet, RowShift]) -> list[str]:
    """Gives what could not be moved, a sentence each."""
    mover = _Mover(workbook, {sheet: shift for sheet, shift in shifts.items() if shift})
    return mover.move() if mover.shifts else []


class _Mover:
    def __init__(self, workbook: Workbook, shifts: Mapping[Worksheet, RowShift]) -> None:
        self._workbook, self._package, self.shifts = workbook, workbook.package, shifts
        self._broken: list[Formula | str] = []

    def move(self) -> list[str]:
        for sheet in self._workbook.sheets.values():
            if sheet in self.shifts or self._mentions(sheet.part):
                self._rewrite_sheet(sheet)
            self._rewrite_related(sheet)
        self._rewrite_names()
        self._rewrite_sources()
        lost = []
        for sheet, shift in self.shifts.items():
            move_ranges(self._package, sheet, shift)
            lost += move_anchored(self._package, sheet, shift)
            sheet.move_rows(shift)
        return [*lost, *self._not_moved()]

    def _not_moved(self) -> Iterator[str]:
        if broken := [*dict.fromkeys(map(str, self._broken))]:
            yield f"These used a removed row, and show #REF!: {first_few(broken, _CELLS_NAMED)}."
        formulas = (f for sheet in self._workbook.sheets.values() for f in sheet.formulas.values())
        if unsure := [
            str(f) for f in formulas if re.search(r"(?i)INDIRECT\(|:[^()!:,]+'?!", f.text)
        ]:
            yield (
                "References in text, or across several sheets, do not follow the rows that moved. "
                f"Check {first_few(unsure, _CELLS_NAMED)}."
            )
        if self._package.related(WORKBOOK_PART, "vbaProject"):
            yield "Rows moved. A macro that names cells by their address does not follow them."

    def _mentions(self, part: str) -> bool:
        """Errs towards yes. It spares parsing the sheets that have nothing to do with it."""
        data = self._package.parts[part].lower()
        words = (re.findall(r"[a-z\d_]*$", sheet.name.lower())[0] for sheet in self.shifts)
        return any(
            f"{word}{end}!".encode() in data
            for word in words
            for end in ("", "'", "&apos;", "&#39;")
        )

    def _rewritten(self, text: str, own: Worksheet | None, row: int = 0) -> str:
        """`row` is that of the formula's cell."""

        def move(written: str, area: str) -> Rows | None:
            sheet = self._workbook.sheets.get(written.casefold()) if written else own
            rows = Area.of(area).rows
            if sheet is None or sheet not in self.shifts:
                return rows
            is_running = sheet is own and row in rows and not is_anchored(area)  # =SUM($C$2:C9)
            return (
                self.shifts[sheet].moved(rows) if is_running else self.shifts[sheet].as_data(rows)
            )

        return with_rows_moved(text, move)

    def _rewrite_sheet(self, sheet: Worksheet) -> None:
        shift = self.shifts.get(sheet) or RowShift()
        for formula in [f for f in sheet.formulas.values() if shift.keeps(f.area.top)]:
            text = self._rewritten(formula.text, sheet, formula.area.top)
            self._note_if_broken(formula, formula.text, text)
            sheet.rewrite(formula, text)
        for section in (each for each in sheet.root if local_name(each) != "sheetData"):
            for rule in section.iter(*_RULES):
                self._rewrite_rule(rule, sheet, shift)
            for line in section.iter("{*}sparkline"):
                self._rewrite_texts(line, sheet, "{*}f")
            self._rewrite_attributes(section, sheet)

    def _rewrite_rule(self, rule: Element, sheet: Worksheet, shift: RowShift) -> None:
        """Its formulas are written for its first row, which may go, or have one put above it."""
        areas = ranges_of(rule)
        tops = [rows[0] for area in areas if (rows := shift.as_format(area.rows))]
        if not tops:
            return
        kept = top = min(area.top for area in areas)
        while not shift.keeps(kept):
            kept += 1
        for each in (each for each in rule.iter(*_TEXTS) if each.text):
            text = self._rewritten(copied(each.text or "", kept - top), sheet, kept)
            self._note_if_broken(f"a rule on {sheet.name}!{areas[0]}", each.text or "", text)
            each.text = copied(text, min(tops) - shift.position(kept))

    def _rewrite_related(self, sheet: Worksheet) -> None:
        for kind in ("table", "drawing", "ctrlProp"):
            for part in self._package.related(sheet.part, kind):
                if sheet in self.shifts or self._mentions(part):
                    self._rewrite_texts(self._package.xml(part), sheet, *_IN_TABLES)
                    self._rewrite_attributes(self._package.xml(part), sheet)
        for part in self._package.related(sheet.part, "vmlDrawing"):  # which is seldom sound XML
            self._package.parts[part] = re.sub(
                rb"(?<=:FmlaLink>)[^<]+|(?<=:FmlaRange>)[^<]+",
                lambda found: self._rewritten(found[0].decode(errors="replace"), sheet).encode(),
                self._package.parts[part],
            )

    def _rewrite_names(self) -> None:
        def move(is_format: bool, written: str, area: str) -> Rows | None:
            rows, sheet = Area.of(area).rows, self._workbook.sheets.get(written.casefold())
            if sheet is None or sheet not in self.shifts or not re.search(r"\$\d", area):
                return rows  # a relative row counts from the cell that uses the name
            shift = self.shifts[sheet]
            return shift.as_format(rows) if is_format else shift.as_data(rows)

        for _, each in self._workbook.names():
            name, before = each.get("name", ""), each.text or ""
            each.text = with_rows_moved(before, partial(move, name.startswith("_xlnm.")))
            self._note_if_broken(f"the name {name}", before, each.text)

    def _rewrite_sources(self) -> None:
        """Of charts and of pivot tables."""
        for part in filter(_CHART.fullmatch, self._package.parts):
            if self._mentions(part):
                self._rewrite_texts(self._package.xml(part), None, "{*}f", "{*}sqref")
        for part in self._package.related(WORKBOOK_PART, "pivotCacheDefinition"):
            for source in self._package.xml(part).iter("{*}worksheetSource"):
                sheet = self._workbook.sheets.get(source.get("sheet", "").casefold())
                is_external = any(str(key).endswith("}id") for key in source.attrib)
                if sheet and not is_external and (area := source.get("ref")):
                    source.set("ref", self._rewritten(area, sheet))

    def _rewrite_texts(self, root: Element, own: Worksheet | None, *tags: str) -> None:
        for each in (each for each in root.iter(*tags) if each.text):
            before, each.text = each.text or "", self._rewritten(each.text or "", own)
            self._note_if_broken(f"a table on {own.name}" if own else "a chart", before, each.text)

    def _rewrite_attributes(self, root: Element, own: Worksheet) -> None:
        for each in root.iter("{*}*"):
            names = ("val",) if each.get("type") in ("formula", "num") else _ATTRIBUTES
            for name in names:
                if text := each.get(name):
                    each.set(name, self._rewritten(text, own))

    def _note_if_broken(self, what: Formula | str, before: str, after: str) -> None:
        if after.count("#REF!") > before.count("#REF!"):
            self._broken.append(what)
