"""Reads an amount's derivation out as formulas, in words and in the user's own numbers."""

from collections.abc import Callable
from dataclasses import dataclass

from core.costs.amount import Amount
from core.model.wording import cents, listed, mid_sentence, plain, rounded

_PRECEDENCE = {"+": 1, "−": 1, "×": 2, "/": 2}


@dataclass(frozen=True, slots=True)
class Step:
    label: str
    result: str
    formula: str  # empty for an input
    numbers: str
    note: str  # the tariff section, or a price's date


def explain(amount: Amount) -> list[Step]:
    """The amount, then each named step that it rests on, then the inputs."""
    named = {(each.label, each.value): each for each in amount.walk() if each.label}.values()
    return [_step(each) for each in sorted(named, key=lambda each: not each.operands)]


def missing_text(amount: Amount) -> str:
    return "Missing: " + listed(dict.fromkeys(mid_sentence(a.label) for a in amount.missing))


def _step(amount: Amount) -> Step:
    quote = amount.origin.quote if amount.origin else None
    if amount.value is None:
        result = "missing"
    else:
        in_dollars = amount.operands and amount.unit in ("$", "$/h")
        result = f"{cents(amount.value) if in_dollars else _number(amount)} {amount.unit}".strip()
    return Step(
        amount.label,
        result,
        _expression(amount, _words) if amount.operands else "",
        _expression(amount, _number) if amount.operands else "",
        f"price of {quote.day}" if quote else amount.source,
    )


def _words(amount: Amount) -> str:
    return mid_sentence(amount.label) or _number(amount)


def _number(amount: Amount) -> str:
    if amount.value is None:
        return "?"
    return plain(rounded(amount.value, 6) if amount.operands else amount.value)


def _expression(amount: Amount, term: Callable[[Amount], str]) -> str:
    binding = _PRECEDENCE.get(amount.operation, 0)
    parts = []
    for position, operand in enumerate(amount.operands):
        if operand.label or not operand.operands:
            parts.append(term(operand))
            continue
        inner = _PRECEDENCE.get(operand.operation, 3)
        regroups = position > 0 and inner == binding and amount.operation in "−/"
        text = _expression(operand, term)
        parts.append(f"({text})" if inner < binding or regroups else text)
    if binding:
        return f" {amount.operation} ".join(parts)
    return parts[0] if amount.operation == "=" else f"{amount.operation}({', '.join(parts)})"
