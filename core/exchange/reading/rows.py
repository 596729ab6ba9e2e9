"""A table's typed rows, which know where they came from."""

from collections.abc import Hashable, Iterator, Sequence
from datetime import UTC, datetime
from functools import partial
from itertools import count, repeat
from typing import TYPE_CHECKING, Any, NamedTuple

from core.exchange.reading.claims import Claim, stake
from core.exchange.reading.problems import CellError
from core.model.fields import Field
from core.model.trade_day import instants_at

if TYPE_CHECKING:
    from core.exchange.reading.table import Table


class Row(dict[str, Any]):
    """Values by column code. A column that the table lacks reads as blank."""

    __slots__ = ("index", "table")
    table: "Table"
    index: int

    def __missing__(self, code: str) -> Any:
        return self.table.blanks[code]

    def where(self, code: str) -> str:
        return self.table.where(self.index, code)

    def needed(self, code: str) -> Any:
        if (value := self[code]) is None or value == "":
            raise CellError(code, "it is blank")
        return value

    def attributes(self, fields: Sequence[Field]) -> dict[str, Any]:
        return {each.name: self[each.code] for each in fields if each.code in self}

    def claim(self, subject: Hashable, code: str, value: Any = None) -> bool:
        """Takes the row, as giving the subject this column's value, or the one given.

        False where another table has said just the same. See claims.py for when they differ."""
        self.table.ledger.take([self.index])
        return stake(self.table, self.index, subject, code, self[code] if value is None else value)

    def claim_values(self, subject: Hashable, fields: Sequence[Field]) -> dict[str, Any]:
        """Claims each of these that is not blank, and gives them by attribute."""
        given = [each for each in fields if self.get(each.code) not in (None, "")]
        for each in given:
            self.claim((subject, each.code), each.code)
        return {each.name: self[each.code] for each in given}

    def claim_record(self, subject: Hashable, fields: Sequence[Field]) -> bool:
        """For a row that is taken whole, such as a point of a curve."""
        own = {each.code: self[each.code] for each in fields if each.code in self}
        return self.claim(subject, next(iter(own)), own)

    def instants(self, code: str) -> tuple[datetime, ...]:
        """The instants that a clock time can mean: two in the hour that autumn repeats."""
        clock = self.needed(code)
        if found := (clock.astimezone(UTC),) if clock.tzinfo else instants_at(clock):
            return found
        raise CellError(code, f"Pacific clocks skip {clock:%Y-%m-%d %H:%M} in spring")

    def instant(self, code: str, resource: str | None = None) -> datetime:
        first, *second = self.instants(code)
        if second:
            self.warn_read_as_first(code, resource)
        return first

    def warn_read_as_first(self, code: str, resource: str | None) -> None:
        self.table.reading.warn(
            "file.ambiguous-time",
            f"{self.where(code)}: {self[code]:%Y-%m-%d %H:%M} comes twice, as the clocks go back. "
            "It was read as the first.",
            resource,
        )


class Batch(NamedTuple):
    table: "Table"
    indexes: Sequence[int]
    columns: dict[str, list[Any]]

    def row(self, position: int) -> Row:
        row = Row((code, values[position]) for code, values in self.columns.items())
        row.table, row.index = self.table, self.indexes[position]
        return row

    def rows(self) -> Iterator[Row]:
        lines = zip(*self.columns.values(), strict=True)
        for index, values in zip(self.indexes, lines, strict=True):
            row = Row(zip(self.columns, values, strict=False))
            row.table, row.index = self.table, index
            yield row

    def column(self, field: Field) -> list[Any]:
        return self.columns.get(field.code) or [field.blank] * len(self.indexes)

    def claim_records(self, subjects: Sequence[Hashable], fields: Sequence[Field]) -> bool:
        """As `Row.claim_record` for every row or, if any subject has come before, for none."""
        claims, codes = (
            self.table.reading.claims,
            [f.code for f in fields if f.code in self.columns],
        )

        def claim(position: int) -> Claim:
            record = {code: self.columns[code][position] for code in codes}
            return self.table, self.indexes[position], codes[0], record

        new = dict(zip(subjects, map(partial, repeat(claim), count()), strict=False))
        if len(new) < len(subjects) or not claims.keys().isdisjoint(new):
            return False
        claims.update(new)
        self.table.ledger.take(self.indexes)
        return True
