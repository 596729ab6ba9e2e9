"""The one table reader: typed rows under a header, each of them taken, named or refused."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice, takewhile
from typing import Any

from core.exchange.reading import margins
from core.exchange.reading.accounts import SkipError, rows_text
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.numbers import ordinary_numbers
from core.exchange.reading.problems import CellError, Reading
from core.exchange.reading.rows import Batch, Row
from core.exchange.reading.sheet import Sheet, column_letters
from core.exchange.reading.times import clock_hour
from core.exchange.reading.units import wrong_unit
from core.exchange.reading.unsaid import NumberedRow, Partition, filled_down, hour_ending
from core.exchange.reading.values import as_text, parser_for
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.memory import Lookup
from core.model.wording import listed

_NO_VALUE = SkipError("no value", expected=True)
Step = Callable[[Any], Any]
_ROWS_A_BATCH = 200  # few enough to stay in the processor's cache
_HEADING_ROWS, _REPEATS_QUOTED = 3, 3


class UnknownError(CellError):
    """A row is about something that is not here. It is skipped, unless every row is such."""


class LackError(InputError):
    def __init__(self, sheet: Sheet, lack: str) -> None:
        super().__init__(f"{sheet} {lack}")
        self.lack = lack


class _ParsedNumbers(Lookup[Any, Any]):
    def of_each(self, values: Sequence[Any]) -> list[Any]:
        self.update(ordinary_numbers(set(values).difference(self)))
        return super().of_each(values)


class Table:
    def __init__(
        self,
        sheet: Sheet,
        header: Header,
        reading: Reading,
        given: Mapping[str, Any] | None = None,
        filled_down: int | None = None,
        texts_are_numbers: bool = False,
    ) -> None:
        """`given` is what every row has in a column that the sheet lacks. In the column that is
        `filled_down`, a blank stands for the value above it."""
        self._filled_down = filled_down
        self.sheet, self.header, self.layout, self.reading = sheet, header, header.layout, reading
        self.given, self.ledger = given or {}, reading.ledger(sheet)
        self.blanks = {each.code: each.blank for each in self.layout.fields}
        self.columns: dict[str, tuple[int, Field]] = {}
        self._match_columns()
        numeric = (Kind.NUMBER, Kind.WHOLE, *[Kind.TEXT] * texts_are_numbers)
        self.conventions = Conventions(
            lambda: self._texts(*numeric),
            lambda: self._texts(Kind.DATE, Kind.INSTANT),
            sheet.delimiter == ";",
            sheet.dates_from_1904,
        )
        self._partition, self._overruled = Partition(sheet, header, reading), 0

    @property
    def last_heading_row(self) -> int:
        """The header, or a row of labels or units that sits under it."""
        under = islice(self._rows(), _HEADING_ROWS)
        headings = takewhile(lambda each: self._margin(*each) is margins.HEADINGS, under)
        return max((index for index, _ in headings), default=self.header.row)

    def where(self, row: int, code: str) -> str:
        if code in self.columns:
            return f"{self.sheet.cell(row, self.columns[code][0])} ({code})"
        return f"{self.sheet}, row {row + 1} ({code})"

    def quoted(self, row: int, code: str) -> str:
        cells = self._all_rows[row]
        column = self.columns[code][0] if code in self.columns else len(cells)
        text = as_text(cells[column]).strip() if column < len(cells) else ""
        return f"{self.where(row, code)} is {text or 'blank'}"

    def for_each_row(
        self, use: Callable[[Row], object], use_all: Callable[[Batch], bool] = lambda _: False
    ) -> None:
        """`use` takes a row by making a claim on it. Any that it does not take is named.

        `use_all` is a quicker way, for a batch with nothing odd in it. It takes all or nothing."""
        unknown, is_any_known = [], False

        def others() -> Iterator[Row]:
            nonlocal is_any_known
            for batch in self.batches():
                if use_all(batch):
                    is_any_known = True
                else:
                    yield from batch.rows()

        for row in others():
            try:
                use(row)
                is_any_known = True
                if not self.ledger.is_taken(row.index):
                    self.ledger.skip([row.index], _NO_VALUE)
            except SkipError as why:
                self.ledger.skip([row.index], why)
            except UnknownError as error:
                unknown.append((row.index, error))
            except CellError as error:
                self.refuse(row.index, error)
        for index, cause in unknown:
            if is_any_known or self._has_company():
                self.ledger.skip([index], SkipError(str(cause)))
            else:
                self.refuse(index, cause)

    def rows(self) -> Iterator[Row]:
        return (row for batch in self.batches() for row in batch.rows())

    def batches(self, then: Mapping[str, Step] | None = None) -> Iterator[Batch]:
        """The rows that can be read, a column at a time, which is much faster than by row.
        `then` has a further step for some columns, which is taken once for each distinct value."""
        parsers = {
            code: (n, self._memo(code, each, (then or {}).get(code)))
            for code, (n, each) in self.columns.items()
        }

        def parsed(rows: Sequence[NumberedRow]) -> Batch:
            indexes, cells = zip(*rows, strict=True)
            written = [*zip(*cells, strict=False)]
            columns = {code: own.of_each(written[n]) for code, (n, own) in parsers.items()}
            columns |= {code: [value] * len(rows) for code, value in self.given.items()}
            return Batch(self, indexes, columns)

        self._note_what_is_hidden()
        remaining = self._partition.chosen(filled_down(self.data_rows(), self._filled_down))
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

    def data_rows(self) -> Iterator[NumberedRow]:
        return chain.from_iterable(self._runs_of_data())

    def _runs_of_data(self) -> Iterator[Iterable[NumberedRow]]:
        notes: list[NumberedRow] = []  # footnotes, unless data follows them
        screen, remaining = margins.Screen(self.header, self.columns), self._numbered()
        top, spanned = self.header.row + _HEADING_ROWS, self.sheet.spanned
        while run := list(islice(remaining, _ROWS_A_BATCH)):
            indexes, rows = zip(*run, strict=True)
            is_clear = not notes and indexes[0] > top and spanned.keys().isdisjoint(indexes)
            if is_clear and screen.passes_all(rows):
                yield run
                continue
            for index, cells in self._fitted(run):
                if index <= top or index in spanned or not screen.passes(cells):
                    if margins.is_footnote(self.sheet.as_written(index, cells)):
                        notes.append((index, cells))
                        continue
                    if why := self._margin(index, cells):
                        self.ledger.skip([index] * (why is not margins.BLANK), why)
                        continue
                if notes:
                    yield [each for each in notes if not self._margin(*each)]
                    unread = (n for n, c in notes if self._margin(n, c))
                    self.ledger.skip(unread, margins.NOTHING_READ)
                    notes = []
                yield [(index, cells)]
        self.ledger.skip((index for index, _ in notes), margins.FOOTNOTE)

    def refuse(self, index: int, error: CellError) -> None:
        self.reading.refuse(f"{self.where(index, error.code)}: {error}.")

    def overrule(self, message: str) -> None:
        self._overruled += 1
        if self._overruled > _REPEATS_QUOTED:
            message = (
                f"{self.sheet} has more rows that repeat an earlier one. The later were taken."
            )
        self.reading.warn("file.repeated", message)

    def asks_what_tells_apart(self, first: int, second: int) -> bool:
        """Whether two rows for the same thing differ in a column that was not recognised."""
        return self._partition.asks(self._all_rows, first, second, self.data_rows)

    def parse(self, code: str, as_field: Field, raw: Any) -> Any:
        return self._parser(code, as_field)(raw)

    def _memo(self, code: str, as_field: Field, then: Step | None) -> Lookup[Any, Any]:
        parse = self._parser(code, as_field)
        if then:
            return Lookup(lambda raw: then(parse(raw)))
        has_floats = as_field.kind is Kind.NUMBER and not self.sheet.delimiter
        return (_ParsedNumbers if has_floats else Lookup)(parse)

    def _parser(self, code: str, as_field: Field) -> Callable[[Any], Any]:
        read, is_hour = parser_for(as_field, self.conventions), as_field.kind is Kind.HOUR

        def parse(raw: Any) -> Any:
            if is_hour and (hour := clock_hour(raw)) is not None:
                column = self.columns[code][0]
                return hour_ending(hour, self.sheet, self.header, column, self.reading)
            try:
                return read(raw)
            except ValueError as error:
                raise CellError(code, str(error)) from error

        return parse

    def _match_columns(self) -> None:
        for column, heading, found in self.header.columns():
            if found is None:
                continue
            self._check_unit(self.header.row, column, heading, found)
            if found.code in self.columns:
                both = f"{column_letters(self.columns[found.code][0])} and {column_letters(column)}"
                raise InputError(f"{self.sheet}: columns {both} are both {found.code}. Remove one.")
            self.columns[found.code] = column, found
        if lacking := self.layout.lacking([*self.columns, *self.given]):
            raise LackError(self.sheet, lack_of(self.header, lacking))
        self.ledger.read_as = self.layout.title
        if unknown := listed(text for _, text in self.header.unknown()):
            self.reading.remark(
                self.sheet, "file.unread", f"Not recognised, and not read: column {unknown}."
            )
        for index, cells in islice(self._rows(), self.last_heading_row - self.header.row):
            for column, each in self.columns.values():
                self._check_unit(index, column, f"({as_text(cells[column]).strip(' ()[]')})", each)

    def _check_unit(self, row: int, column: int, heading: str, field: Field) -> None:
        if unit := wrong_unit(heading, field):
            raise InputError(
                f"{self.sheet.cell(row, column)}: '{heading}' is in {unit}, but {field.code} is in "
                f"{field.unit}. Convert the column, and change its heading."
            )

    def _rows(self) -> Iterator[NumberedRow]:
        return self._fitted(self._numbered())

    def _numbered(self) -> Iterator[NumberedRow]:
        """All that are under the header."""
        return islice(enumerate(self.sheet.rows()), self.header.row + 1, None)

    def _fitted(self, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        """Each at least as wide as the header."""
        width = len(self.header.cells)
        for index, cells in rows:
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            elif (
                len(cells) > width and self.sheet.delimiter and not margins.is_blank(cells[width:])
            ):
                self.reading.refuse(
                    f"{self.sheet}, row {index + 1} has more values than the header has columns. "
                    f"Put quotes around any value that holds '{self.sheet.delimiter}'."
                )
                continue
            yield index, cells

    def _margin(self, index: int, cells: Sequence[Any]) -> SkipError | None:
        is_top = index <= self.header.row + _HEADING_ROWS
        return margins.margin_kind(self.header, self.columns, cells, is_top)

    def _has_company(self) -> bool:
        """Whether another sheet of the same file is read too."""
        return any(
            sheet is not self.sheet and sheet.file == self.sheet.file and ledger.read_as
            for sheet, ledger in self.reading.ledgers.items()
        )

    def _note_what_is_hidden(self) -> None:
        traits, count = self.sheet.traits, self.sheet.row_count
        hidden = {
            n for each in traits.hidden_rows for n in range(each.start, min(each.stop, count))
        }
        if filled := [n for n, _ in (self.data_rows() if hidden else ()) if n in hidden]:
            self.reading.remark(
                self.sheet, "file.hidden", f"Hidden, and read: {rows_text(filled)}."
            )
        used = [n for n, _ in self.columns.values()]
        if struck := sorted({r for r, c in traits.struck if c in used and r > self.header.row}):
            sentence = f"Struck through, and read all the same: {rows_text(struck)}."
            self.reading.remark(self.sheet, "file.hidden", sentence)
        if letters := [
            column_letters(n) for n in used if any(n in c for c in traits.hidden_columns)
        ]:
            sentence = f"Hidden, and read: column {listed(letters)}."
            self.reading.remark(self.sheet, "file.hidden", sentence)

    @cached_property
    def _all_rows(self) -> list[Sequence[Any]]:
        return list(self.sheet.rows())

    def _texts(self, *kinds: Kind) -> set[str]:
        columns = [column for column, each in self.columns.values() if each.kind in kinds]
        rows = islice(self.sheet.rows(), self.header.row + 1, None)
        cells = (row[column] for row in rows for column in columns if column < len(row))
        return {cell for cell in cells if isinstance(cell, str)}


def lack_of(header: Header, lacking: Sequence[Sequence[str]]) -> str:
    """To follow the sheet's name."""
    unknown = listed(text for _, text in header.unknown())
    missing = "; and no ".join(listed(codes, "or") for codes in lacking)
    text = f"looks like {header.layout.title}, but row {header.row + 1} has no column {missing}."
    return f"{text} Not recognised: {unknown}." if unknown else text
