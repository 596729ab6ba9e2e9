"""This module applies a fill plan to a workbook, so that no other registered value changes."""

from collections.abc import Iterable, Sequence

from core.exchange.formats.template.filling.plan import SheetPlan
from core.exchange.formats.template.filling.report import FillLog
from core.exchange.formats.template.filling.sheet_edit import SheetEdit
from core.exchange.writing.editing.dependencies import affected_formulas
from core.exchange.writing.editing.moving import move_rows
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.editing.worksheet import SheetFormula, Worksheet
from core.model.wording import first_few

_MOST_CELLS_NAMED = 8


class WorkbookEdit:
    """A workbook edit applies each sheet's plan, and logs what changed and what was lost."""

    def __init__(self, workbook: Workbook, plans: Sequence[SheetPlan]) -> None:
        self._workbook = workbook
        self.log = FillLog()
        self._edits: dict[Worksheet, SheetEdit] = {}
        for plan in plans:
            sheet = workbook.sheet(plan.table.sheet.name)
            self._edits[sheet] = SheetEdit(self.log, sheet, plan)

    def apply(self) -> None:
        """Change the existing cells, remove and insert rows, and then fill the new rows."""
        for table in self._workbook.tables.values():
            if edit := self._edits.get(table.sheet):
                edit.keep_one_row_in(table.area)
        shifts = {sheet: edit.shift for sheet, edit in self._edits.items()}
        changed_cells = []
        for sheet, edit in self._edits.items():
            changed_cells += [(sheet, cell) for cell in edit.write_existing_rows()]
        if not changed_cells and not any(shifts.values()):
            return
        dependents = affected_formulas(
            self._workbook, changed_cells, shifts, self._gives_registered_value
        )
        stale_formulas = self._freeze_registered_values(dependents)
        self.log.not_kept += move_rows(self._workbook, shifts)
        for edit in self._edits.values():
            edit.fill_new_rows()
        self._workbook.recalculate_on_open(shifts)
        self._log_stale_formulas(stale_formulas)
        if any(name.startswith("_xmlsignatures/") for name in self._workbook.package.parts):
            self.log.not_kept.append("Its digital signature no longer holds. Sign the copy again.")

    def _gives_registered_value(self, formula: SheetFormula) -> bool:
        """Return whether a formula fills a cell that an import reads, of any resource."""
        edit = self._edits.get(formula.sheet)
        return edit is not None and edit.has_registered_value_in(formula.area)

    def _freeze_registered_values(self, formulas: Iterable[SheetFormula]) -> list[SheetFormula]:
        """Replace with its value each formula that gives a registered value. Return the others.

        No resource's registered value may drift when Excel recalculates the copy.
        """
        others = []
        for formula in formulas:
            if self._gives_registered_value(formula):
                self._edits[formula.sheet].freeze_formula(formula)
            else:
                others.append(formula)
        return others

    def _log_stale_formulas(self, formulas: Iterable[SheetFormula]) -> None:
        """Note those of the formulas that are still there, as their saved results may be old."""
        cells = [str(formula) for formula in formulas if formula.cell in formula.sheet.formulas]
        if cells:
            self.log.notes.append(
                f"{first_few(cells, _MOST_CELLS_NAMED)} may show an old result until Excel "
                "recalculates the copy, which it does once editing is enabled."
            )
