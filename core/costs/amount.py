"""This module does arithmetic that records its own steps.

An explanation is read from those steps, so it cannot drift from its result.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import NamedTuple

from core.model.dated_bids import DatedBidSegment
from core.model.fields import fields_of
from core.model.place import Place, WindowTable, place_in_table, place_of_field
from core.model.prices import PriceRow, Quote
from core.model.resource import Resource


class Origin(NamedTuple):
    """An origin says where an input is entered: among prices or bids, or in the registration."""

    field: str
    is_price: bool = False
    quote: Quote | None = None
    config: str | None = None
    table: str | None = None
    row: int | None = None

    def place_in(self, resource: Resource, day: date) -> Place:
        """Return the cell in which the user enters this input."""
        if self.is_price:
            field = fields_of(PriceRow)[self.field]
            return Place(resource.id, table=WindowTable.PRICES, field=field, day=day)
        if self.table == WindowTable.ENERGY_BIDS:
            field = fields_of(DatedBidSegment)[self.field]
            return Place(resource.id, self.config, self.table, self.row, field, day)
        stage = resource.stage(self.config) or resource
        if self.table:
            return place_in_table(resource, stage, self.table, self.row, self.field)
        return place_of_field(resource, stage, self.field)


@dataclass(frozen=True, slots=True)
class Amount:
    """An amount is an input, or the result of an operation on other amounts.

    Its value is None if any input is missing.
    """

    value: Decimal | None
    label: str = ""
    unit: str = ""
    source: str = ""
    origin: Origin | None = None
    operation: str = ""  # This is a symbol, "max" or "min". With "=", the operand is only renamed.
    operands: tuple["Amount", ...] = ()
    caveats: tuple[str, ...] = ()  # These say what it, or any of its parts, leaves out or assumes.

    def named(self, label: str, unit: str, source: str = "") -> "Amount":
        """Return this amount as a labelled step. One that has a label keeps it, as an operand."""
        if self.label:
            return Amount(
                self.value,
                label,
                unit,
                source,
                operation="=",
                operands=(self,),
                caveats=self.caveats,
            )
        return Amount(
            self.value,
            label,
            unit,
            source,
            self.origin,
            self.operation,
            self.operands,
            self.caveats,
        )

    def with_caveat(self, text: str) -> "Amount":
        return replace(self, caveats=(*self.caveats, text))

    def walk(self) -> Iterator["Amount"]:
        """Yield this amount and then everything that it is computed from, depth first."""
        yield self
        for operand in self.operands:
            yield from operand.walk()

    @property
    def inputs(self) -> list["Amount"]:
        """Return the distinct labelled inputs that this amount is computed from."""
        inputs = (amount for amount in self.walk() if amount.label and not amount.operands)
        return list(dict.fromkeys(inputs))

    @property
    def missing_inputs(self) -> list["Amount"]:
        """Return the missing inputs that leave this amount without a value."""
        if self.value is not None:
            return []
        return [amount for amount in self.inputs if amount.value is None]

    def __add__(self, other: "Operand") -> "Amount":
        return _apply("+", operator.add, self, other)

    def __sub__(self, other: "Operand") -> "Amount":
        return _apply("−", operator.sub, self, other)

    def __mul__(self, other: "Operand") -> "Amount":
        return _apply("×", operator.mul, self, other)

    def __truediv__(self, other: "Operand") -> "Amount":
        return _apply("/", operator.truediv, self, other)


Operand = Amount | Decimal | int
ZERO_AMOUNT = Amount(Decimal(0))  # `total` leaves this zero out, so explanations do not show it.


def walk_inputs(amounts: Iterable[Amount]) -> Iterator[Amount]:
    """Yield the labelled inputs of these amounts, depth first. A shared part is visited once."""
    # Comparing amounts by value would walk their whole trees, which is what this avoids.
    visited_ids: set[int] = set()
    stack = list(amounts)
    stack.reverse()
    while stack:
        amount = stack.pop()
        if id(amount) in visited_ids:
            continue
        visited_ids.add(id(amount))
        stack.extend(reversed(amount.operands))
        if amount.label and not amount.operands:
            yield amount


def greater(first: Operand, second: Operand) -> Amount:
    return _apply("max", max, first, second)


def lesser(first: Operand, second: Operand) -> Amount:
    return _apply("min", min, first, second)


def total(amounts: Iterable[Amount]) -> Amount:
    """Return the sum of the amounts, leaving out `ZERO_AMOUNT`, which is also the empty sum."""
    terms = [amount for amount in amounts if amount is not ZERO_AMOUNT]
    return reduce(operator.add, terms) if terms else ZERO_AMOUNT


def _apply(
    symbol: str, function: Callable[[Decimal, Decimal], Decimal], first: Operand, second: Operand
) -> Amount:
    """Return the result of an operation, which records both operands and keeps their caveats."""
    left = _as_amount(first)
    right = _as_amount(second)
    value = None if left.value is None or right.value is None else function(left.value, right.value)
    new_caveats = tuple(caveat for caveat in right.caveats if caveat not in left.caveats)
    return Amount(
        value, operation=symbol, operands=(left, right), caveats=left.caveats + new_caveats
    )


def _as_amount(operand: Operand) -> Amount:
    return operand if isinstance(operand, Amount) else Amount(Decimal(operand))
