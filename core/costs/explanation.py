"""This module writes an amount's derivation as formulas, in words and in the user's numbers."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from core.costs.amount import Amount
from core.model.wording import cents_text, dollars, list_text, number_text, rounded, uncapitalize

_INFIX_PRECEDENCE = {"+": 1, "−": 1, "×": 2, "/": 2}
_FUNCTION_PRECEDENCE = 3
_LEFT_OUT_CAVEAT = re.compile(r"Leaves out (?:the )?([^,]+),")


class DerivationStep(NamedTuple):
    """A derivation step is one line of an explanation: a labelled amount, and how it is reached."""

    label: str
    result: str
    formula: str  # This is in words, and is empty for an input.
    numbers: str  # This is the same formula in numbers.
    note: str  # This is the tariff section, or a price's date.


def explain(amount: Amount) -> list[DerivationStep]:
    """Return a step for the amount, then for each labelled result that it uses, then each input."""
    distinct = {(part.label, part.value): part for part in amount.walk() if part.label}
    results = [part for part in distinct.values() if part.operands]
    inputs = [part for part in distinct.values() if not part.operands]
    return [_build_step(part) for part in results + inputs]


def amount_text(amount: Amount) -> str:
    """Return the value to two decimal places and without its unit, or else 'missing'."""
    return "missing" if amount.value is None else cents_text(amount.value)


def missing_text(amount: Amount) -> str:
    """Name the inputs that the amount lacks, such as 'Missing: gas price'."""
    names = dict.fromkeys(uncapitalize(missing.label) for missing in amount.missing_inputs)
    return "Missing: " + list_text(names)


def result_text(amount: Amount) -> str:
    """Return the value with its unit. Computed dollars, and dollars an hour, go to the cent."""
    if amount.value is None:
        return "missing"
    if not amount.unit.startswith("$"):
        return f"{_number_text(amount)} {amount.unit}".strip()
    per_unit = amount.unit.removeprefix("$")
    if amount.unit in ("$", "$/h") and (amount.operands or amount.value == rounded(amount.value)):
        return dollars(amount.value) + per_unit
    number = _number_text(amount)
    _, _, decimals = number.partition(".")
    if len(decimals) == 1:
        number += "0"  # A price reads $2.60, not $2.6.
    return f"${number}{per_unit}".replace("$-", "-$")


def format_formula(amount: Amount, term_text: Callable[[Amount], str | None]) -> str:
    """Return the amount's operation as a formula, with brackets only where they are needed.

    `term_text` gives the text for an operand, or None to have that operand written out in turn.
    """
    terms = []
    for position, operand in enumerate(amount.operands):
        text = term_text(operand)
        if text is None:
            text = format_formula(operand, term_text)
            if _needs_brackets(amount.operation, operand.operation, is_right_operand=position > 0):
                text = f"({text})"
        terms.append(text)
    if amount.operation in _INFIX_PRECEDENCE:
        return f" {amount.operation} ".join(terms)
    if amount.operation == "=":
        return terms[0]
    return f"{amount.operation}({', '.join(terms)})"


def omitted_inputs_text(amounts: Iterable[Amount]) -> str:
    """Name the blank inputs that these amounts count as 0, such as 'without GMC or O&M adder'."""
    caveats = dict.fromkeys(caveat for amount in amounts for caveat in amount.caveats)
    names = [match[1] for caveat in caveats if (match := _LEFT_OUT_CAVEAT.match(caveat))]
    return f"without {list_text(names, 'or')}" if names else ""


def _needs_brackets(outer: str, inner: str, *, is_right_operand: bool) -> bool:
    """Return whether the operation `inner` needs brackets as an operand of `outer`."""
    if outer not in _INFIX_PRECEDENCE:
        return False
    if inner == "=":
        return True  # A renamed amount may stand for any operation.
    inner_precedence = _INFIX_PRECEDENCE.get(inner, _FUNCTION_PRECEDENCE)
    if inner_precedence == _INFIX_PRECEDENCE[outer]:
        return is_right_operand and outer in ("−", "/")
    return inner_precedence < _INFIX_PRECEDENCE[outer]


def _build_step(amount: Amount) -> DerivationStep:
    formula = _formula_text(amount, _label_or_number)
    numbers = _formula_text(amount, _number_text)
    return DerivationStep(amount.label, result_text(amount), formula, numbers, _note_text(amount))


def _note_text(amount: Amount) -> str:
    """Return the amount's source, after a price's date. A what-if price is only 'supposed'."""
    quote = amount.origin.quote if amount.origin else None
    if quote is None:
        return amount.source
    if quote.is_hypothetical:
        return "supposed"
    return f"price of {quote.day}; {amount.source}" if amount.source else f"price of {quote.day}"


def _formula_text(amount: Amount, describe: Callable[[Amount], str]) -> str:
    """Write the amount out as far as its labelled parts and constants. An input has no formula."""
    if not amount.operands:
        return ""

    def term_text(operand: Amount) -> str | None:
        return describe(operand) if operand.label or not operand.operands else None

    return format_formula(amount, term_text)


def _label_or_number(amount: Amount) -> str:
    return uncapitalize(amount.label) or _number_text(amount)


def _number_text(amount: Amount) -> str:
    """Return an input's value in full, a result's to six places, or '?' if it is missing."""
    if amount.value is None:
        return "?"
    return number_text(rounded(amount.value, 6) if amount.operands else amount.value)
