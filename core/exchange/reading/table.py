"""The one table reader: typed rows under a header, with every problem given its place."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import islice, takewhile
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.sheet import Sheet, column_letters
from core.exchange.reading.values import as_text, parse_value
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.place import Place
from core.model.trade_day import instants_at
from core.model.wording import listed
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING

Progress = Callable[[str, float], None]  # what is being done, and how much of it; may raise to stop
_MOST_PROBLEMS = 15
_ROWS_A_REPORT = 2000


@dataclass
class Reading:
    """Gathers what goes wrong in one import, so that the user can mend it all at once."""

    progress: Progress
    problems: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def refuse(self, problem: str) -> None:
        self.problems.append(problem)
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append("Reading stopped here; there may be more.")
            self.stop_if_refused()

    def warn(self, rule: str, message: str, resource: str | None = None) -> None:
        finding = Finding(rule, Severity.WARNING, message, str(OUR_READING), Place(resource))
        self.warnings.append(finding)

    def stop_if_refused(self) -> None:
        if self.problems:
            raise InputError("\n".join(self.problems))


class CellError(ValueError):
    """A value that was read but cannot be used. The table adds the name of its cell."""

    def __init__(self, code: str, cause: str) -> None:
        super().__init__(cause)
        self.code = code


@dataclass(slots=True)
class Row:
    table: "Table"
    index: int
    values: dict[str, Any]  # by column code, for the columns that the table has

    def __getitem__(self, code: str) -> Any:
        return self.values.get(code, self.table.blanks[code])

    def where(self, code: str) -> str:
        return self.table.where(self.index, code)

    def needed(self, code: str) -> Any:
        if self[code] in (None, ""):
            raise CellError(code, "it is blank")
        return self[code]

    def attributes(self, fields: Sequence[Field]) -> dict[str, Any]:
        return {each.name: self.values[each.code] for each in fields if each.code in self.values}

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


class Table:
    def __init__(
        self, sheet: Sheet, header: Header, reading: Reading, texts_are_numbers: bool = False
    ) -> None:
        self.sheet, self.header, self.layout, self.reading = sheet, header, header.layout, reading
        self.blanks = {each.code: each.blank for each in self.layout.fields}
        self.columns: dict[str, tuple[int, Field]] = {}
        self._match_columns()
        self.conventions = Conventions(
            lambda: self._texts(Kind.NUMBER, Kind.WHOLE, *[Kind.TEXT] * texts_are_numbers),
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
        # Most values repeat down a column, so each is parsed once.
        columns: list[tuple[str, int, Field, dict[Any, Any]]] = [
            (code, column, each, {}) for code, (column, each) in self.columns.items()
        ]
        for index, cells in self.data_rows():
            values = {}
            try:
                for code, column, each, parsed in columns:
                    raw = cells[column]
                    if raw not in parsed:
                        parsed[raw] = self.parse(code, each, raw)
                    values[code] = parsed[raw]
                use(Row(self, index, values))
            except CellError as error:
                self.reading.refuse(f"{self.where(index, error.code)}: {error}.")

    def parse(self, code: str, as_field: Field, raw: Any) -> Any:
        try:
            return parse_value(as_field, raw, self.conventions)
        except ValueError as error:
            raise CellError(code, str(error)) from error

    def _match_columns(self) -> None:
        for column, _, found in self.header.columns():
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
                + f" Not recognised: {unknown}."
                * bool(unknown)
            )
        if unknown:
            message = f"{self.sheet}: not recognised, and not read: column {unknown}."
            self.reading.warn("file.unread", message)

    def data_rows(self) -> Iterator[tuple[int, Sequence[Any]]]:
        width, first = len(self.header.cells), self.header.row + 1
        key_column = min(column for column, _ in self.columns.values())
        for index, cells in islice(enumerate(self.sheet.rows()), first, None):
            if (index - first) % _ROWS_A_REPORT == 0:
                self.reading.progress(f"Reading {self.sheet}", index / max(1, self.sheet.row_count))
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            elif len(cells) > width and self.sheet.delimiter and not _is_blank(cells[width:]):
                self.reading.refuse(
                    f"{self.sheet}, row {index + 1} has more values than the header has columns. "
                    f"Put quotes around any value that holds '{self.sheet.delimiter}'."
                )
                continue
            key = cells[key_column]
            suspect = index < first + 2 or _is_blank([key]) or key == self.header.cells[key_column]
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
