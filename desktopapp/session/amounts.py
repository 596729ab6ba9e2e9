"""This module shows an amount in a cell that opens to explain how it was computed."""

from functools import partial

from core.costs.amount import Amount
from core.costs.explanation import amount_text, explain, missing_text
from desktopapp.session.grid.sheet import Cell, Tone
from desktopapp.widgets.derivation import DERIVATION_TITLE, show_derivation

_APPROXIMATE_MARK = "≈"  # It marks an amount that leaves something out.


def amount_cell(amount: Amount, tone: Tone = Tone.PLAIN) -> Cell:
    """Return a read-only cell for an amount. A missing amount has the alert tone instead."""
    is_missing = amount.value is None
    return Cell(
        amount_text(amount),
        side_text=_APPROXIMATE_MARK if amount.caveats and not is_missing else "",
        tone=Tone.ALERT if is_missing else tone,
        is_number=True,
        get_tooltip=partial(_tooltip_text, amount),
        amount=amount,
        on_open=partial(show_derivation, amount),
    )


def _tooltip_text(amount: Amount) -> str:
    """Return an amount's formula or what it is missing, then its caveats and how to see more."""
    if amount.value is None:
        summary = missing_text(amount)
    else:
        step = explain(amount)[0]
        summary = " = ".join(part for part in (step.label, step.numbers, step.result) if part)
    return "\n".join(
        [summary, *amount.caveats, f"{DERIVATION_TITLE}: double-click, or press Enter."]
    )
