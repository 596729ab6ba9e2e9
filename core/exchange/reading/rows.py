"""This module defines a table's parsed rows, which know which cells they came from."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from core.exchange.reading.claims import RowClaim, record_claim
from core.exchange.reading.problems import CellError
from core.exchange.reading.raw_table import RawTable
from core.model.fields import Field
from core.model.trade_day import pacific_instants


class Row(dict[str, Any]):
    """A row holds parsed values by column code. A column that the table lacks reads as blank.

    An importer takes a row by claiming that it gives a value for a subject, which is any hashable
    key. If two rows claim different values for one subject, the conflict is reported.
    """

    __slots__ = ("cells", "index", "table")

    def __init__(
        self,
        table: RawTable,
        index: int,
        values: Iterable[tuple[str, Any]],
        cells: Sequence[Any] = (),
    ) -> None:
        super().__init__(values)
        self.table = table
        self.index = index  # in the sheet, from 0
        self.cells = cells  # unparsed

    def __missing__(self, code: str) -> Any:
        return self.table.blank_values[code]

    def required(self, code: str) -> Any:
        """Return the value in this column, or raise CellError if it is blank."""
        value = self[code]
        if value is None or value == "":
            raise CellError(code, "it is blank")
        return value

    def values_by_attribute(self, fields: Sequence[Field]) -> dict[str, Any]:
        """Return the values of those fields that the table has, by attribute name."""
        return {field.name: self[field.code] for field in fields if field.code in self}

    def claim(self, subject: Hashable, code: str, value: Any = None) -> bool:
        """Take the row as giving the subject `value`, or by default the value in this column.

        Return False if another table has already given the subject the same value.
        """
        self.table.ledger.mark_taken([self.index])
        if value is None:
            value = self[code]
        return record_claim(subject, RowClaim(self.table, self.index, code, value))

    def claim_values(self, subject: Hashable, fields: Sequence[Field]) -> dict[str, Any]:
        """Claim each field that is not blank, and return those values by attribute name."""
        filled_fields = [field for field in fields if self.get(field.code) not in (None, "")]
        for field in filled_fields:
            self.claim((subject, field.code), field.code)
        return {field.name: self[field.code] for field in filled_fields}

    def claim_record(self, subject: Hashable, fields: Sequence[Field]) -> bool:
        """Claim these fields as one value, for a row that is taken whole, such as a curve's point.

        Return False if another table has already given the subject the same values.
        """
        record = {field.code: self[field.code] for field in fields if field.code in self}
        first_code = next(iter(record))
        return self.claim(subject, first_code, record)

    def possible_instants(self, code: str) -> tuple[datetime, ...]:
        """Return the UTC instants that this column's time can mean: two in autumn's repeated hour.

        Raise CellError if it is blank, or in the hour that spring skips.
        """
        clock = self.required(code)
        if clock.tzinfo:
            return (clock.astimezone(UTC),)
        instants = pacific_instants(clock)
        if not instants:
            raise CellError(code, f"Pacific clocks skip {clock:%Y-%m-%d %H:%M} in spring")
        return instants

    def instant(self, code: str, resource: str | None = None) -> datetime:
        """Return this column's time in UTC. If it comes twice, take the first, with a warning."""
        instants = self.possible_instants(code)
        if len(instants) > 1:
            self.warn_of_ambiguous_time(code, resource)
        return instants[0]

    def warn_of_ambiguous_time(self, code: str, resource: str | None) -> None:
        """Warn that this column's time comes twice in autumn, and was read as the first."""
        cell_name = self.table.cell_name(self.index, code)
        self.table.reading.warn(
            "file.ambiguous-time",
            f"{cell_name}: {self[code]:%Y-%m-%d %H:%M} comes twice, as the clocks go back. "
            "It was read as the first.",
            resource,
        )


class Batch(NamedTuple):
    """A batch holds some of a table's parsed rows, as a list of values for each column."""

    table: RawTable
    indexes: Sequence[int]  # of its rows in the sheet
    columns: dict[str, list[Any]]  # by code
    cells: Sequence[Sequence[Any]]  # unparsed, by row

    def row(self, position: int) -> Row:
        """Return the row at this position within the batch."""
        values = ((code, column[position]) for code, column in self.columns.items())
        return Row(self.table, self.indexes[position], values, self.cells[position])

    def rows(self) -> Iterator[Row]:
        for position in range(len(self.indexes)):
            yield self.row(position)

    def column(self, field: Field) -> list[Any]:
        """Return each row's value for a field. They are all blank if the table lacks the column."""
        return self.columns.get(field.code) or [field.blank_value] * len(self.indexes)
