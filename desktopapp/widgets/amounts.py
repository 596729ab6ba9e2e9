"""An amount of money in a cell, with its working in the tooltip."""

from core.costs.amount import Amount
from core.costs.explanation import explain, missing_text
from core.model.wording import cents
from desktopapp.widgets.grid.sheet import Cell, Tone

_STEPS_IN_A_TIP = 4


def amount_cell(amount: Amount, tone: Tone = Tone.PLAIN) -> Cell:
    if amount.value is None:
        return Cell("missing", tone=Tone.ALERT, is_number=True, tip=lambda: missing_text(amount))
    return Cell(cents(amount.value), tone=tone, is_number=True, tip=lambda: _working(amount))


def _working(amount: Amount) -> str:
    return "\n".join(
        f"{step.label} = {f'{step.numbers} = ' if step.numbers else ''}{step.result}"
        for step in explain(amount)[:_STEPS_IN_A_TIP]
    )
