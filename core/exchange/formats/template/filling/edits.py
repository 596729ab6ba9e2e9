"""Carries a plan out on the workbook, so that no other registered value follows a change."""

from collections.abc import Iterable, Sequence

from core.exchange.formats.template.filling.plan import SheetPlan
from core.exchange.formats.template.filling.report import FillLog
from core.exchange.formats.template.filling.sheet_edit import SheetEdit
from core.exchange.writing.editing.dependencies import affected
from core.exchange.writing.editing.moving import move_rows
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.editing.worksheet import Formula
from core.model.wording import first_few

_CELLS_NAMED = 8


class Filling:
    def __init__(self, workbook: Workbook, plans: Sequence[SheetPlan]) -> None:
        self._workbook, self.log = workbook, FillLog()
        self._edits = {
            (sheet := workbook.sheet(plan.table.sheet.name)): SheetEdit(self.log, sheet, plan)
            for plan in plans
        }

    def carry_out(self) -> None:
        for table in self._workbook.tables.values():
            if edit := self._edits.get(table.sheet):
                edit.keep_a_row_in(table.area)
        shifts = {sheet: edit.shift for sheet, edit in self._edits.items()}
        changed = [(s, cell) for s, edit in self._edits.items() for cell in edit.change_cells()]
        if not (changed or any(shifts.values())):
            return
        stale = self._hold_registered_values(
            affected(self._workbook, changed, shifts, self._is_held)
        )
        self.log.not_kept += move_rows(self._workbook, shifts)
        for edit in self._edits.values():
            edit.fill_new_rows()
        self._workbook.ask_to_recalculate(shifts)
        if cells := [str(each) for each in stale if each.cell in each.sheet.formulas]:
            self.log.notes.append(
                f"{first_few(cells, _CELLS_NAMED)} may show an old result until Excel recalculates "
                "the copy, which it does once editing is enabled."
            )
        if any(name.startswith("_xmlsignatures/") for name in self._workbook.package.parts):
            self.log.not_kept.append("Its digital signature no longer holds. Sign the copy again.")

    def _is_held(self, formula: Formula) -> bool:
        edit = self._edits.get(formula.sheet)
        return edit is not None and edit.is_registered(formula.area)

    def _hold_registered_values(self, formulas: Iterable[Formula]) -> list[Formula]:
        """Of any resource, one must not drift when Excel recalculates. Gives the other formulas."""
        others = []
        for each in formulas:
            if self._is_held(each):
                self._edits[each.sheet].hold(each)
            else:
                others.append(each)
        return others
