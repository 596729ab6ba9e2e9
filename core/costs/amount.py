"""Arithmetic that remembers itself, so that an explanation cannot drift from its result."""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce

from core.model.prices import Quote


@dataclass(frozen=True, slots=True)
class Origin:
    """Where an input is entered: a price, or a field of the registration."""

    field: str
    is_price: bool = False
    quote: Quote | None = None
    config: str | None = None
    table: str | None = None
    row: int | None = None


@dataclass(frozen=True, slots=True)
class Amount:
    """An input, or an operation on amounts. Its value is None if any input is missing."""

    value: Decimal | None
    label: str = ""
    unit: str = ""
    source: str = ""
    origin: Origin | None = None
    operation: str = ""
    operands: tuple["Amount", ...] = ()

    def named(self, label: str, unit: str, source: str = "") -> "Amount":
        """This amount as a step with a name of its own."""
        if self.label:
            return Amount(self.value, label, unit, source, operation="=", operands=(self,))
        return replace(self, label=label, unit=unit, source=source)

    def walk(self) -> Iterator["Amount"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    @property
    def inputs(self) -> list["Amount"]:
        return list(dict.fromkeys(a for a in self.walk() if a.label and not a.operands))

    @property
    def missing(self) -> list["Amount"]:
        """The inputs for want of which this amount has no value."""
        return [] if self.value is not None else [a for a in self.inputs if a.value is None]

    def __add__(self, other: "Operand") -> "Amount":
        return _apply("+", operator.add, self, other)

    def __sub__(self, other: "Operand") -> "Amount":
        return _apply("−", operator.sub, self, other)

    def __mul__(self, other: "Operand") -> "Amount":
        return _apply("×", operator.mul, self, other)

    def __truediv__(self, other: "Operand") -> "Amount":
        return _apply("/", operator.truediv, self, other)


Operand = Amount | Decimal | int


def greater(first: Operand, second: Operand) -> Amount:
    return _apply("max", max, first, second)


def lesser(first: Operand, second: Operand) -> Amount:
    return _apply("min", min, first, second)


def total(amounts: Iterable[Amount]) -> Amount:
    terms = list(amounts)
    return reduce(operator.add, terms) if terms else Amount(Decimal(0))


def _apply(
    symbol: str, function: Callable[[Decimal, Decimal], Decimal], first: Operand, second: Operand
) -> Amount:
    left, right = (a if isinstance(a, Amount) else Amount(Decimal(a)) for a in (first, second))
    value = None if left.value is None or right.value is None else function(left.value, right.value)
    return Amount(value, operation=symbol, operands=(left, right))
