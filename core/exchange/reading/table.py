"""The one table reader: typed rows under a header, with every problem given its place."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from itertools import islice, takewhile
from operator import itemgetter
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import CellError, Reading
from core.exchange.reading.sheet import Sheet, column_letters
from core.exchange.reading.units import wrong_unit
from core.exchange.reading.values import as_text, parse_value
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.trade_day import instants_at
from core.model.wording import listed

_ROWS_A_BATCH = 500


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

    def instants(self, code: str) -> tuple[datetime, ...]:
        """The instants that a clock time can mean: two in the hour that autumn repeats."""
        clock = self.needed(code)
        if found := (clock.astimezone(UTC),) if clock.tzinfo else instants_at(clock):
            return found
        raise CellError(code, f"Pacific clocks skip {clock:%Y-%m-%d %H:%M} in spring")

    def warn_read_as_first(self, code: str, resource: str) -> None:
        self.table.reading.warn(
            "file.ambiguous-time",
            f"{self.where(code)}: {self[code]:%Y-%m-%d %H:%M} comes twice, as the clocks go back. "
            "It was read as the first.",
            resource,
        )


@dataclass(frozen=True, slots=True)
class Batch:
    table: "Table"
    indexes: Sequence[int]
    columns: dict[str, list[Any]]

    def row(self, position: int) -> Row:
        row = Row((code, values[position]) for code, values in self.columns.items())
        row.table, row.index = self.table, self.indexes[position]
        return row


class _Parsed(dict[Any, Any]):
    """One column's values by what was written. Most repeat, and each is parsed once."""

    def __init__(self, parse: Callable[[Any], Any]) -> None:
        self._parse = parse

    def __missing__(self, raw: Any) -> Any:
        self[raw] = value = self._parse(raw)
        return value


class Table:
    def __init__(
        self, sheet: Sheet, header: Header, reading: Reading, texts_are_numbers: bool = False
    ) -> None:
        self.sheet, self.header, self.layout, self.reading = sheet, header, header.layout, reading
        self.blanks = {each.code: each.blank for each in self.layout.fields}
        self.columns: dict[str, tuple[int, Field]] = {}
        self._match_columns()
        self.conventions = Conventions(
            lambda: self._texts(
                Kind.NUMBER, Kind.WHOLE, *([Kind.TEXT] if texts_are_numbers else [])
            ),
            lambda: self._texts(Kind.DATE, Kind.INSTANT),
            sheet.delimiter == ";",
            sheet.dates_from_1904,
        )

    @property
    def last_heading_row(self) -> int:
        """The header, or a row of labels or units that sits under it."""
        under = islice(enumerate(self.sheet.rows()), self.header.row + 1, self.header.row + 3)
        data = {index for index, _ in islice(self.data_rows(), 2)}
        headings = takewhile(lambda each: each[0] not in data and not _is_blank(each[1]), under)
        return max((index for index, _ in headings), default=self.header.row)

    def where(self, row: int, code: str) -> str:
        if code in self.columns:
            return f"{self.sheet.cell(row, self.columns[code][0])} ({code})"
        return f"{self.sheet}, row {row + 1} ({code})"

    def for_each_row(self, use: Callable[[Row], object]) -> None:
        """Hands over each row that can be read. Any other is refused with its cell and cause."""
        for batch in self.batches():
            for index, values in zip(
                batch.indexes, zip(*batch.columns.values(), strict=True), strict=True
            ):
                row = Row(zip(batch.columns, values, strict=False))
                row.table, row.index = self, index
                try:
                    use(row)
                except CellError as error:
                    self.refuse(index, error)

    def batches(self) -> Iterator[Batch]:
        """The rows that can be read, a column at a time, which is much faster than by row."""
        parsers = {
            code: (n, _Parsed(partial(self.parse, code, each)))
            for code, (n, each) in self.columns.items()
        }

        def parsed(rows: Sequence[tuple[int, Sequence[Any]]]) -> Batch:
            indexes, cells = zip(*rows, strict=True)
            columns = {
                code: [*map(own.__getitem__, map(itemgetter(n), cells))]
                for code, (n, own) in parsers.items()
            }
            return Batch(self, indexes, columns)

        remaining = self.data_rows()
        while rows := list(islice(remaining, _ROWS_A_BATCH)):
            self.reading.progress(
                f"Reading {self.sheet}", rows[0][0] / max(1, self.sheet.row_count)
            )
            try:
                yield parsed(rows)
            except CellError:
                for row in rows:
                    try:
                        yield parsed([row])
                    except CellError as error:
                        self.refuse(row[0], error)

    def refuse(self, index: int, error: CellError) -> None:
        self.reading.refuse(f"{self.where(index, error.code)}: {error}.")

    def parse(self, code: str, as_field: Field, raw: Any) -> Any:
        try:
            return parse_value(as_field, raw, self.conventions)
        except ValueError as error:
            raise CellError(code, str(error)) from error

    def _match_columns(self) -> None:
        for column, heading, found in self.header.columns():
            if found and (unit := wrong_unit(heading, found)):
                raise InputError(
                    f"{self.sheet.cell(self.header.row, column)}: '{heading}' is in {unit}, but "
                    f"{found.code} is in {found.unit}. Convert the column, and change its heading."
                )
            if found and found.code in self.columns:
                both = f"{column_letters(self.columns[found.code][0])} and {column_letters(column)}"
                raise InputError(f"{self.sheet}: columns {both} are both {found.code}. Remove one.")
            if found:
                self.columns[found.code] = column, found
        unknown = listed(text for _, text in self.header.unknown())
        if lacking := self.layout.lacking(self.columns):
            raise InputError(
                f"{self.sheet} looks like {self.layout.title}, but row {self.header.row + 1} has "
                f"no column {'; and no '.join(listed(codes, 'or') for codes in lacking)}."
                + (f" Not recognised: {unknown}." if unknown else "")
            )
        if unknown:
            message = f"{self.sheet}: not recognised, and not read: column {unknown}."
            self.reading.warn("file.unread", message)

    def data_rows(self) -> Iterator[tuple[int, Sequence[Any]]]:
        width, first = len(self.header.cells), self.header.row + 1
        key_column = min(column for column, _ in self.columns.values())
        heading = self.header.cells[key_column]
        for index, cells in islice(enumerate(self.sheet.rows()), first, None):
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            elif len(cells) > width and self.sheet.delimiter and not _is_blank(cells[width:]):
                self.reading.refuse(
                    f"{self.sheet}, row {index + 1} has more values than the header has columns. "
                    f"Put quotes around any value that holds '{self.sheet.delimiter}'."
                )
                continue
            key = cells[key_column]
            suspect = index < first + 2 or key == heading or (type(key) is str and not key.strip())
            if not (suspect and self._holds_no_data(index, cells)):
                yield index, cells

    def _holds_no_data(self, index: int, cells: Sequence[Any]) -> bool:
        """True of a blank row, a repeat of the header, and a row of labels or units."""
        used = [(cells[n], each) for n, each in self.columns.values() if not _is_blank([cells[n]])]
        if not used and not _is_blank(cells):
            self.reading.warn("file.unread", f"{self.sheet}, row {index + 1} has nothing to read.")
        return all(
            self.header.field_for(cell) is each or as_text(cell).strip(" ()[]") in (each.unit, "-")
            for cell, each in used
        )

    def _texts(self, *kinds: Kind) -> set[str]:
        columns = [column for column, each in self.columns.values() if each.kind in kinds]
        rows = islice(self.sheet.rows(), self.header.row + 1, None)
        cells = (row[column] for row in rows for column in columns if column < len(row))
        return {cell for cell in cells if isinstance(cell, str)}


def _is_blank(cells: Sequence[Any]) -> bool:
    return all(isinstance(cell, str) and not cell.strip() for cell in cells)
