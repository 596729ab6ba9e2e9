"""This module brings a table's gross MW and LHV fuel to net MW and HHV, as Stagecard keeps them."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from core.exchange.formats.own_curves.columns import GROSS, HHV, LHV, NET
from core.exchange.formats.own_curves.rows import CurveRows
from core.model.fields import Field
from core.model.wording import list_text

_AS_GIVEN = "1"
_NET_CHOICES = {
    "0.963": "multiply MW by 0.963: NREL's figure for combined cycles",
    "0.99": "multiply MW by 0.99: a station load of 1%",
    _AS_GIVEN: "take the MW as net",
}
_HHV_CHOICES = {
    "1.11": "multiply fuel by 1.11: about right for natural gas",
    "1.06": "multiply fuel by 1.06: about right for distillate oil",
    _AS_GIVEN: "take the fuel as HHV",
}
_RATIO = re.compile(r"0\.[89]\d*|1\.[01]\d*")


def net_ratio(curve: CurveRows, columns: Sequence[Field]) -> Decimal:
    """Return the net MW for each of the table's MW, having asked if those are gross."""
    if not _is_other_basis(curve, columns, NET, GROSS, "MW are net"):
        return Decimal(1)
    text = "The table speaks of gross output, and CAISO registers net. How is it to be converted?"
    return _ask_ratio(curve, "net-ratio", text, _NET_CHOICES, "MW")


def hhv_ratio(curve: CurveRows, columns: Sequence[Field]) -> Decimal:
    """Return the HHV fuel for each unit of the table's fuel, having asked if that is LHV."""
    if not _is_other_basis(curve, columns, HHV, LHV, "fuel is HHV"):
        return Decimal(1)
    text = "The table speaks of LHV, and gas is priced by its HHV. How is it to be converted?"
    return _ask_ratio(curve, "hhv-ratio", text, _HHV_CHOICES, "fuel")


def _is_other_basis(
    curve: CurveRows,
    columns: Sequence[Field],
    usual: re.Pattern[str],
    other: re.Pattern[str],
    assumption: str,
) -> bool:
    """Return whether the columns' headings, or else the sheet's other words, name the other basis.

    Raise InputError if one column is on each basis, and warn if nothing names either.
    """
    headings = [curve.heading(column) for column in columns if curve.has(column)]
    usual_headings = [heading for heading in headings if usual.search(heading)]
    other_headings = [heading for heading in headings if other.search(heading)]
    if usual_headings and other_headings:
        both = list_text(dict.fromkeys([*usual_headings, *other_headings]))
        raise curve.error(f"The basis differs within {both}. Put the columns on one basis.")
    if usual_headings or other_headings:
        return bool(other_headings)
    unread = [heading for _, heading in curve.table.header.unrecognised_columns()]
    texts = [*unread, *curve.other_texts()]
    if any(map(other.search, texts)):
        return True
    if not any(map(usual.search, texts)):
        curve.warn(f"Assumed that its {assumption}, as it does not say.")
    return False


def _ask_ratio(
    curve: CurveRows, topic: str, text: str, choices: Mapping[str, str], subject: str
) -> Decimal:
    """Ask for a ratio. A command may give the plant's own, in place of one of the choices."""
    own = curve.table.reading.answers.get(topic, "")
    if own not in choices and _RATIO.fullmatch(own) and (own < "1") == (min(choices) < "1"):
        choices = {own: f"multiply {subject} by {own}", **choices}
    answer = curve.ask(topic, text, choices, None)
    curve.note(f"As chosen, its {subject} was multiplied by {answer}.")
    return Decimal(answer)
