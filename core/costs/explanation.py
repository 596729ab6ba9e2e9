"""Reads an amount's derivation out as formulas, in words and in the user's own numbers."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from core.costs.amount import Amount
from core.model.wording import cents, dollars, listed, mid_sentence, plain, rounded

_PRECEDENCE = {"+": 1, "−": 1, "×": 2, "/": 2}

_LEFT_OUT = re.compile(r"Leaves out (?:the )?([^,]+),")


class Step(NamedTuple):
    label: str
    result: str
    formula: str  # empty for an input
    numbers: str
    note: str  # the tariff section, or a price's date


def explain(amount: Amount) -> list[Step]:
    """The amount, then each named step that it rests on, then the inputs."""
    named = {(each.label, each.value): each for each in amount.walk() if each.label}.values()
    return [_step(each) for each in sorted(named, key=lambda each: not each.operands)]


def amount_text(amount: Amount) -> str:
    return "missing" if amount.value is None else cents(amount.value)


def missing_text(amount: Amount) -> str:
    return "Missing: " + listed(dict.fromkeys(mid_sentence(a.label) for a in amount.missing))


def result_text(amount: Amount) -> str:
    """With its unit. Dollars that were worked out are given to the cent."""
    if amount.value is None:
        return "missing"
    if amount.unit in ("$", "$/h") and (amount.operands or amount.value == rounded(amount.value)):
        return dollars(amount.value) + amount.unit[1:]
    if amount.unit.startswith("$"):
        number = _number(amount)
        if len(number.partition(".")[2]) == 1:
            number += "0"  # $2.60, not $2.6
        return f"${number}{amount.unit[1:]}".replace("$-", "-$")
    return f"{_number(amount)} {amount.unit}".strip()


def _step(amount: Amount) -> Step:
    quote = amount.origin.quote if amount.origin else None
    return Step(
        amount.label,
        result_text(amount),
        _expression(amount, _words) if amount.operands else "",
        _expression(amount, _number) if amount.operands else "",
        amount.source
        if not quote
        else "supposed"
        if quote.is_supposed
        else f"price of {quote.day}",
    )


def _words(amount: Amount) -> str:
    return mid_sentence(amount.label) or _number(amount)


def _number(amount: Amount) -> str:
    if amount.value is None:
        return "?"
    return plain(rounded(amount.value, 6) if amount.operands else amount.value)


def _expression(amount: Amount, term: Callable[[Amount], str]) -> str:
    return written_out(amount, lambda each: term(each) if each.label or not each.operands else None)


def written_out(amount: Amount, term: Callable[[Amount], str | None]) -> str:
    """An operation, with brackets only where needed. An operand with no term is written out too."""
    binding = _PRECEDENCE.get(amount.operation, 0)
    parts = []
    for position, operand in enumerate(amount.operands):
        if (text := term(operand)) is None:
            inner = _PRECEDENCE.get(operand.operation, 0 if operand.operation == "=" else 3)
            regroups = position > 0 and inner == binding and amount.operation in "−/"
            text = written_out(operand, term)
            text = f"({text})" if inner < binding or regroups else text
        parts.append(text)
    if binding:
        return f" {amount.operation} ".join(parts)
    return parts[0] if amount.operation == "=" else f"{amount.operation}({', '.join(parts)})"


def left_out(amounts: Iterable[Amount]) -> str:
    """Names the inputs that these count as nothing, for want of a value."""
    caveats = dict.fromkeys(caveat for amount in amounts for caveat in amount.caveats)
    names = [found[1] for each in caveats if (found := _LEFT_OUT.match(each))]
    return f"without {listed(names, 'or')}" if names else ""
