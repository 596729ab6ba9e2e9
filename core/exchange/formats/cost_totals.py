"""This module builds the cost workbook's sheet of totals, as formulas on its re-rated hours."""

from decimal import Decimal
from typing import Any

from core.costs.explanation import missing_text
from core.costs.period_costs import ALTERNATIVES_NOTE, CostTotals
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.sheet import column_letters
from core.exchange.writing.cells import FIRST_DATA_ROW, FormulaCell, OutputTable
from core.model.fields import Field, FieldKind

_DAYS = Field("", "Days re-rated", "", name="", kind=FieldKind.NUMBER)
_NOTES = Field("", "Notes", "", name="", kind=FieldKind.TEXT)


def totals_table(totals: CostTotals, rerates: OutputTable) -> OutputTable:
    """Return a row for each stage, which sums that stage's rows of the re-rated hours."""
    fields = {field.label: field for field in rerates.fields}
    hours_field, added_field = fields["Time available"], fields["Added"]
    last_row = FIRST_DATA_ROW + max(0, len(rerates.rows) - 1)

    def cells_of(field: Field) -> str:
        letters = column_letters(rerates.fields.index(field))
        return f"'{rerates.sheet}'!${letters}${FIRST_DATA_ROW}:${letters}${last_row}"

    def sum_of(field: Field, row_number: int, value: Decimal) -> FormulaCell:
        # SUMIFS would take an ID's * or = for a pattern, and would not match a blank configuration.
        is_same_resource = f"EXACT({cells_of(RES_ID)},A{row_number})"
        is_same_config = f"EXACT({cells_of(CONFIG_ID)},B{row_number})"
        text = f"=SUMPRODUCT({is_same_resource}*{is_same_config},{cells_of(field)})"
        return FormulaCell(text, value)

    rows: list[list[Any]] = []
    for row_number, stage in enumerate(totals.stages, FIRST_DATA_ROW):
        added = stage.added
        rows.append(
            [
                stage.resource_id,
                stage.config,
                len(stage.cost_by_day),
                sum_of(hours_field, row_number, stage.hours),
                missing_text(added)
                if added.value is None
                else sum_of(added_field, row_number, added.value),
                " ".join(added.caveats),
            ]
        )
    title = f"What re-rates added, {totals.period_text}. {ALTERNATIVES_NOTE}"
    columns = [RES_ID, CONFIG_ID, _DAYS, hours_field, added_field, _NOTES]
    return OutputTable("Totals", title, columns, rows)
