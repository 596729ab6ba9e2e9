"""This module adds and removes rows as Excel does, so that whatever refers to a row follows it."""

import re
from collections.abc import Iterator, Mapping
from functools import partial

from core.exchange.reading.xlsx_audit import WORKBOOK_PART
from core.exchange.writing.editing.anchored import move_anchored
from core.exchange.writing.editing.areas import CellRange, RowShift, RowSpan
from core.exchange.writing.editing.formulas import copied_formula, is_absolute, with_rows_moved
from core.exchange.writing.editing.package import Element
from core.exchange.writing.editing.ranges import move_ranges, ranges_of
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.editing.worksheet import SheetFormula, Worksheet
from core.model.wording import first_few

_RULE_TAGS = ("{*}conditionalFormatting", "{*}dataValidation")
_RULE_FORMULA_TAGS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2")
_TABLE_FORMULA_TAGS = ("{*}calculatedColumnFormula", "{*}totalsRowFormula")
_LINK_ATTRIBUTES = ("location", "textlink", "fmlaLink", "fmlaRange", "linkedCell", "listFillRange")
_CHART_PART = re.compile(r"xl/charts/chart[^/]*\.xml")
_VML_LINK = re.compile(rb"(?<=:FmlaLink>)[^<]+|(?<=:FmlaRange>)[^<]+")
_UNMOVABLE_REFERENCE = re.compile(r"(?i)INDIRECT\(|:[^()!:,]+'?!")  # in text, or across sheets
_CLOSING_QUOTES = ("", "'", "&apos;", "&#39;")  # what may stand between a sheet's name and its !
_MAX_CELLS_NAMED = 8


def move_rows(workbook: Workbook, shifts: Mapping[Worksheet, RowShift]) -> list[str]:
    """Add and remove each sheet's rows, and return a sentence for whatever cannot follow them."""
    shifts = {sheet: shift for sheet, shift in shifts.items() if shift}
    if not shifts:
        return []
    rewriter = _ReferenceRewriter(workbook, shifts)
    rewriter.rewrite_all()
    warnings = []
    for sheet, shift in shifts.items():
        move_ranges(workbook.package, sheet, shift)
        warnings += move_anchored(workbook.package, sheet, shift)
        sheet.move_rows(shift)
    warnings += _reference_warnings(workbook, rewriter.broken)
    return warnings


def _reference_warnings(workbook: Workbook, broken: list[SheetFormula | str]) -> Iterator[str]:
    """Yield a sentence for each kind of reference that broke, or did not follow its row."""
    if broken_names := list(dict.fromkeys(str(owner) for owner in broken)):
        names = first_few(broken_names, _MAX_CELLS_NAMED)
        yield f"These used a removed row, and show #REF!: {names}."
    unmovable = [
        str(formula) for formula in workbook.formulas() if _UNMOVABLE_REFERENCE.search(formula.text)
    ]
    if unmovable:
        yield (
            "References in text, or across several sheets, do not follow the rows that moved. "
            f"Check {first_few(unmovable, _MAX_CELLS_NAMED)}."
        )
    if workbook.package.linked_parts(WORKBOOK_PART, "vbaProject"):
        yield "Rows moved. A macro that names cells by their address does not follow them."


class _ReferenceRewriter:
    """A rewriter points every reference in a workbook at where its rows are about to be."""

    def __init__(self, workbook: Workbook, shifts: Mapping[Worksheet, RowShift]) -> None:
        self._workbook = workbook
        self._package = workbook.package
        self._shifts = shifts
        # These gained a #REF!. A formula is named only later, once its cell has its new address.
        self.broken: list[SheetFormula | str] = []

    def rewrite_all(self) -> None:
        for sheet in self._workbook.sheets.values():
            if sheet in self._shifts or self._may_mention_shifted_sheet(sheet.part):
                self._rewrite_sheet(sheet)
            self._rewrite_related_parts(sheet)
            self._rewrite_vml_links(sheet)
        self._rewrite_defined_names()
        self._rewrite_charts()
        self._rewrite_pivot_sources()

    def _may_mention_shifted_sheet(self, part: str) -> bool:
        """Return False only if a part surely has no reference to a sheet whose rows move.

        This spares parsing such a part. Only the end of each sheet's name is searched for, since
        its other characters may be escaped.
        """
        data = self._package.parts[part].lower()
        for sheet in self._shifts:
            name_ending = re.findall(r"[a-z\d_]*$", sheet.name.lower())[0]
            if any(f"{name_ending}{quote}!".encode() in data for quote in _CLOSING_QUOTES):
                return True
        return False

    def _rewritten(self, text: str, home_sheet: Worksheet | None, formula_row: int = 0) -> str:
        """Return a formula's text with its references moved.

        A reference that names no sheet is to `home_sheet`. `formula_row` is the row of the
        formula's cell, or 0 if it is not in a cell.
        """

        def new_rows(sheet_name: str, reference: str) -> RowSpan | None:
            sheet = self._workbook.sheets.get(sheet_name.casefold()) if sheet_name else home_sheet
            rows = CellRange.parse(reference).rows
            if sheet is None or sheet not in self._shifts:
                return rows
            # A running total, such as =SUM($C$2:C9) on row 9, must not take in a row added below.
            if sheet is home_sheet and formula_row in rows and not is_absolute(reference):
                return self._shifts[sheet].moved_span(rows)
            return self._shifts[sheet].moved_data_span(rows)

        return with_rows_moved(text, new_rows)

    def _rewrite_sheet(self, sheet: Worksheet) -> None:
        """Rewrite a sheet's formulas, conditional formats, drop-downs, sparklines and links."""
        shift = self._shifts.get(sheet) or RowShift()
        for formula in list(sheet.formulas.values()):
            if shift.keeps(formula.area.top):
                text = self._rewritten(formula.text, sheet, formula.area.top)
                self._note_if_broken(formula, formula.text, text)
                sheet.set_formula_text(formula, text)
        for section in sheet.sections():
            for rule in section.iter(*_RULE_TAGS):
                self._rewrite_rule(rule, sheet, shift)
            for sparkline in section.iter("{*}sparkline"):
                self._rewrite_element_texts(sparkline, sheet, "{*}f")
            self._rewrite_attributes(section, sheet)

    def _rewrite_rule(self, rule: Element, sheet: Worksheet, shift: RowShift) -> None:
        """Rewrite the formulas of a conditional format or a drop-down.

        They are written for the rule's first row, which may be removed or have a row put above it.
        So each is restated for the first row that stays, moved, and restated for the new first row.
        """
        areas = ranges_of(rule)
        new_spans = [shift.moved_format_span(area.rows) for area in areas]
        new_tops = [span[0] for span in new_spans if span]
        if not new_tops:
            return
        old_top = min(area.top for area in areas)
        first_kept_row = old_top
        while not shift.keeps(first_kept_row):
            first_kept_row += 1
        for element in rule.iter(*_RULE_FORMULA_TAGS):
            if not element.text:
                continue
            restated = copied_formula(element.text, first_kept_row - old_top)
            moved = self._rewritten(restated, sheet, first_kept_row)
            self._note_if_broken(f"a rule on {sheet.name}!{areas[0]}", element.text, moved)
            element.text = copied_formula(moved, min(new_tops) - shift.new_number(first_kept_row))

    def _rewrite_related_parts(self, sheet: Worksheet) -> None:
        """Rewrite the references in a sheet's tables, drawings and controls."""
        for kind in ("table", "drawing", "ctrlProp"):
            for part in self._package.linked_parts(sheet.part, kind):
                if sheet in self._shifts or self._may_mention_shifted_sheet(part):
                    root = self._package.xml(part)
                    self._rewrite_element_texts(root, sheet, *_TABLE_FORMULA_TAGS)
                    self._rewrite_attributes(root, sheet)

    def _rewrite_vml_links(self, sheet: Worksheet) -> None:
        """Rewrite the cells that a sheet's controls are linked to, in their old VML format."""

        def rewritten_link(link: re.Match[bytes]) -> bytes:
            return self._rewritten(link[0].decode(errors="replace"), sheet).encode()

        for part in self._package.linked_parts(sheet.part, "vmlDrawing"):
            self._package.parts[part] = _VML_LINK.sub(rewritten_link, self._package.parts[part])

    def _rewrite_defined_names(self) -> None:
        for _, element in self._workbook.defined_names():
            name = element.get("name", "")
            is_built_in = name.startswith("_xlnm.")  # such as a print area or a filter
            old_text = element.text or ""
            element.text = with_rows_moved(old_text, partial(self._new_rows_for_name, is_built_in))
            self._note_if_broken(f"the name {name}", old_text, element.text)

    def _new_rows_for_name(
        self, is_built_in: bool, sheet_name: str, reference: str
    ) -> RowSpan | None:
        """Return the rows that a reference in a defined name moves to, or None if they are gone."""
        rows = CellRange.parse(reference).rows
        sheet = self._workbook.sheets.get(sheet_name.casefold())
        # A relative row counts from the cell that uses the name, and so does not move.
        has_absolute_row = re.search(r"\$\d", reference)
        if sheet is None or sheet not in self._shifts or not has_absolute_row:
            return rows
        shift = self._shifts[sheet]
        return shift.moved_format_span(rows) if is_built_in else shift.moved_data_span(rows)

    def _rewrite_charts(self) -> None:
        for part in self._package.parts:
            if _CHART_PART.fullmatch(part) and self._may_mention_shifted_sheet(part):
                self._rewrite_element_texts(self._package.xml(part), None, "{*}f", "{*}sqref")

    def _rewrite_pivot_sources(self) -> None:
        for part in self._package.linked_parts(WORKBOOK_PART, "pivotCacheDefinition"):
            for source in self._package.xml(part).iter("{*}worksheetSource"):
                sheet = self._workbook.sheets.get(source.get("sheet", "").casefold())
                is_external = any(str(key).endswith("}id") for key in source.attrib)
                reference = source.get("ref")
                if sheet and reference and not is_external:
                    source.set("ref", self._rewritten(reference, sheet))

    def _rewrite_element_texts(
        self, root: Element, home_sheet: Worksheet | None, *tags: str
    ) -> None:
        """Rewrite the formula in each element with one of these tags. A chart has no home sheet."""
        owner = f"a table on {home_sheet.name}" if home_sheet else "a chart"
        for element in root.iter(*tags):
            if old_text := element.text:
                element.text = self._rewritten(old_text, home_sheet)
                self._note_if_broken(owner, old_text, element.text)

    def _rewrite_attributes(self, root: Element, home_sheet: Worksheet) -> None:
        """Rewrite the references that links, controls and colour scales hold in attributes."""
        for element in root.iter("{*}*"):
            is_threshold = element.get("type") in ("formula", "num")
            names = ("val",) if is_threshold else _LINK_ATTRIBUTES
            for name in names:
                if text := element.get(name):
                    element.set(name, self._rewritten(text, home_sheet))

    def _note_if_broken(self, owner: SheetFormula | str, old_text: str, new_text: str) -> None:
        if new_text.count("#REF!") > old_text.count("#REF!"):
            self.broken.append(owner)
