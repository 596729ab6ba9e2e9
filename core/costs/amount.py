"""Arithmetic that remembers itself, so that an explanation cannot drift from its result."""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import NamedTuple

from core.model.fields import fields_of
from core.model.place import Area, Place, at, in_table
from core.model.prices import PriceRow, Quote
from core.model.resource import Resource


class Origin(NamedTuple):
    """Where an input is entered: a price, or a field of the registration."""

    field: str
    is_price: bool = False
    quote: Quote | None = None
    config: str | None = None
    table: str | None = None
    row: int | None = None

    def place_in(self, resource: Resource, day: date) -> Place:
        if self.is_price:
            field = fields_of(PriceRow)[self.field]
            return Place(resource.id, table=Area.PRICES, field=field, day=day)
        stage = resource.stage(self.config) or resource
        if self.table:
            return in_table(resource, stage, self.table, self.row, self.field)
        return at(resource, stage, self.field)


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
    caveats: tuple[str, ...] = ()  # what it, or any of its parts, leaves out or assumes

    def named(self, label: str, unit: str, source: str = "") -> "Amount":
        """This amount as a step with a name of its own."""
        if self.label:
            return Amount(self.value, label, unit, source, None, "=", (self,), self.caveats)
        parts = self.origin, self.operation, self.operands, self.caveats
        return Amount(self.value, label, unit, source, *parts)

    def with_caveat(self, text: str) -> "Amount":
        return replace(self, caveats=(*self.caveats, text))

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
NOTHING = Amount(Decimal(0))


def inputs_of(amounts: Iterable[Amount]) -> Iterator[Amount]:
    """In order. A part that several of them share is looked through once."""
    waiting, seen = [*amounts][::-1], set[int]()
    while waiting:
        if id(each := waiting.pop()) not in seen:
            seen.add(id(each))
            waiting += reversed(each.operands)
            if each.label and not each.operands:
                yield each


def greater(first: Operand, second: Operand) -> Amount:
    return _apply("max", max, first, second)


def lesser(first: Operand, second: Operand) -> Amount:
    return _apply("min", min, first, second)


def total(amounts: Iterable[Amount]) -> Amount:
    terms = [each for each in amounts if each is not NOTHING]
    return reduce(operator.add, terms) if terms else NOTHING


def _apply(
    symbol: str, function: Callable[[Decimal, Decimal], Decimal], first: Operand, second: Operand
) -> Amount:
    left, right = (a if isinstance(a, Amount) else Amount(Decimal(a)) for a in (first, second))
    value = None if left.value is None or right.value is None else function(left.value, right.value)
    caveats = left.caveats + tuple(each for each in right.caveats if each not in left.caveats)
    return Amount(value, operation=symbol, operands=(left, right), caveats=caveats)
