"""An amount in a cell, which opens to show how it is reached."""

from functools import partial

from core.costs.amount import Amount
from core.costs.explanation import amount_text, explain, missing_text
from desktopapp.session.grid.sheet import Cell, Tone
from desktopapp.widgets.derivation import TITLE, show_derivation

_MARK = "≈"  # of an amount that leaves something out


def amount_cell(amount: Amount, tone: Tone = Tone.PLAIN) -> Cell:
    return Cell(
        amount_text(amount),
        aside=_MARK if amount.caveats and amount.value is not None else "",
        tone=Tone.ALERT if amount.value is None else tone,
        is_number=True,
        tip=partial(_tip, amount),
        amount=amount,
        open=partial(show_derivation, amount),
    )


def _tip(amount: Amount) -> str:
    step = explain(amount)[0]
    working = " = ".join(filter(None, (step.label, step.numbers, step.result)))
    first = missing_text(amount) if amount.value is None else working
    return "\n".join([first, *amount.caveats, f"{TITLE}: double-click, or press Enter."])
