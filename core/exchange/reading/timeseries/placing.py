"""This module gives each of one series' parsed rows its interval, and puts them in time order."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Self

from core.exchange.reading.claims import RowClaim, record_claim
from core.exchange.reading.headings import Edge
from core.exchange.reading.ledger import rows_text
from core.exchange.reading.problems import CellError
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.timeseries import spacing
from core.exchange.reading.timeseries.numbering import NumberedRow, numbered_spans
from core.exchange.reading.timeseries.ordering import close_days_at_midnight, settle_repeated_hour
from core.exchange.reading.timeseries.row_times import RowTime, RowTimeParser
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS
from core.model.trade_day import REPEATED_HE
from core.model.wording import rounded

_PLACES_OF_A_RATE = 6


@dataclass
class ParsedRows:
    """These are one series' rows in the file's order. A position is an index in `rows`."""

    values: dict[str, list[Decimal | None]]  # by column code
    are_totals: dict[str, bytearray]  # whether each is an amount, such as MWh, and not a rate
    rows: list[int] = field(default_factory=list)  # in the sheet
    numbered: list[NumberedRow] = field(default_factory=list)
    stamped: "array[int]" = field(default_factory=lambda: array("i"))  # the other rows' positions
    clocks: list[datetime] = field(default_factory=list)  # one for each of those
    lengths: dict[int, int] = field(default_factory=dict)  # by position, where a row gives it
    endings: dict[int, int] = field(default_factory=dict)  # likewise

    @classmethod
    def for_codes(cls, codes: Iterable[str]) -> Self:
        return cls({code: [] for code in codes}, {code: bytearray() for code in codes})

    def add(self, row: int, when: RowTime, values: Sequence[tuple[Decimal | None, bool]]) -> None:
        """Add a row, with each measure's value and whether that is a total."""
        position = len(self.rows)
        self.rows.append(row)
        for code, (value, is_total) in zip(self.values, values, strict=True):
            self.values[code].append(value)
            self.are_totals[code].append(is_total)
        if not when.is_stamp:
            parts = when.clock, when.hour_start, when.number, when.length, self.total_at(position)
            self.numbered.append(NumberedRow(position, row, *parts))
            return
        self.stamped.append(position)
        self.clocks.append(when.clock)
        if when.length:
            self.lengths[position] = when.length
        if when.ending:
            self.endings[position] = when.ending

    def total_at(self, position: int) -> Decimal | None:
        """Return a row's first amount that is a total over its interval, or None."""
        for code, flags in self.are_totals.items():
            if flags[position]:
                return self.values[code][position]
        return None


class _Intervals:
    """These are the start and end that each position has been given. An end of 0 is none yet."""

    def __init__(self, count: int) -> None:
        self.starts = array("q", [0]) * count
        self.ends = array("q", [0]) * count
        self.guessed: list[int] = []


def place_rows(table: RawTable, times: RowTimeParser, parsed: ParsedRows, longest: int) -> Series:
    """Return the rows as a series, with every total turned into a rate.

    An interval that the table does not give is taken to last for at most `longest` seconds.
    """
    intervals = _Intervals(len(parsed.rows))
    if parsed.stamped:
        _place_stamped(table, times, parsed, intervals, longest)
    for span in numbered_spans(table, times.columns, parsed.numbered):
        intervals.starts[span.position] = span.start
        intervals.ends[span.position] = span.end
        if span.is_guess:
            intervals.guessed.append(span.position)
    _warn_of_guessed_lengths(table, parsed, intervals)
    for code, values in parsed.values.items():
        for position, is_total in enumerate(parsed.are_totals[code]):
            length = intervals.ends[position] - intervals.starts[position]
            if is_total and length and (value := values[position]):
                rate = value * HOUR_SECONDS / length
                values[position] = (
                    rounded(rate, _PLACES_OF_A_RATE) if HOUR_SECONDS % length else rate
                )
    return _in_time_order(table, parsed, intervals)


def _place_stamped(
    table: RawTable, times: RowTimeParser, parsed: ParsedRows, intervals: _Intervals, longest: int
) -> None:
    """Find the interval of each row that has a timestamp."""
    edge = times.edge or _ask_for_edge(table, times.stamp_code, parsed)
    are_ends = edge is Edge.ENDING
    instants = _instants(table, times.stamp_code, parsed, are_ends)
    order = array("i", sorted(range(len(instants)), key=instants.__getitem__))

    # Rows that repeat a stamp share its interval, and must not count as rows 0 seconds apart.
    written = array("q")
    totals: list[Decimal | None] = []
    stamp_numbers = array("i", [0]) * len(instants)
    for index in order:
        if not written or instants[index] != written[-1]:
            written.append(instants[index])
            totals.append(parsed.total_at(parsed.stamped[index]))
        stamp_numbers[index] = len(written) - 1
    stamps = spacing.snapped(written)
    if moved_count := sum(stamp != old for stamp, old in zip(stamps, written, strict=True)):
        table.ledger.add_note(
            f"Times that were up to a minute off were taken as on the mark: {moved_count:,}."
        )
    lengths = (spacing.lengths_before if are_ends else spacing.lengths_after)(stamps, totals)
    guessed = set(lengths.guessed)

    for position, number in zip(parsed.stamped, stamp_numbers, strict=True):
        stamp = stamps[number]
        length = parsed.lengths.get(position)
        if length is None:
            length = min(lengths.seconds[number], longest)
            if number in guessed:
                intervals.guessed.append(position)
        elif not are_ends:
            length = spacing.snapped_length(written[number] - stamp + length, length)
        intervals.starts[position] = stamp - length if are_ends else stamp
        intervals.ends[position] = intervals.starts[position] + length
    _check_hours(table, times, parsed, intervals)


def _instants(table: RawTable, code: str, parsed: ParsedRows, are_ends: bool) -> Sequence[int]:
    """Return each stamp's Unix time, and warn of any that could be either of autumn's two."""
    clocks = parsed.clocks
    if are_ends and close_days_at_midnight(clocks):
        table.ledger.add_note("An end at 00:00 after its own date's last hour was read as 24:00.")
    unplaced = []
    for index in settle_repeated_hour(clocks):
        ending = parsed.endings.get(parsed.stamped[index])
        if ending == REPEATED_HE and not (are_ends and clocks[index].minute == 0):
            clocks[index] = clocks[index].replace(fold=1)
        elif ending is None:
            unplaced.append(index)
    if unplaced:
        rows = sorted(parsed.rows[parsed.stamped[index]] for index in unplaced)
        table.reading.warn(
            "file.ambiguous-time",
            f"{table.sheet}, {rows_text(rows)} ({code}): {clocks[unplaced[0]]:%Y-%m-%d %H:%M} "
            "comes twice, as the clocks go back. It was read as the first.",
        )
    return array("q", (int(clock.timestamp()) for clock in clocks))


def _ask_for_edge(table: RawTable, code: str, parsed: ParsedRows) -> Edge:
    """Return which end of its interval a plain timestamp is. The likelier is the default."""
    ends = [parsed.clocks[0], parsed.clocks[-1]]
    first, last = sorted(ends, key=datetime.timestamp)
    closes_a_day = (last.hour, last.minute) == (0, 0) != (first.hour, first.minute)
    is_just_before = all(clock.minute % 5 == 4 and clock.second == 59 for clock in ends)
    seem_ends = closes_a_day or is_just_before
    for position, clock in zip(parsed.stamped, parsed.clocks, strict=True):
        if position in parsed.endings and clock.minute == 0 and clock.hour > 3:
            return Edge.ENDING if parsed.endings[position] == clock.hour else Edge.BEGINNING
    question = ImportQuestion(
        "stamps",
        str(table.sheet),
        f"Do the times in column {table.qualifiers[code].text} begin their intervals, or end them?",
        choices={edge.value: f"each time is its interval's {edge.value}" for edge in Edge},
        default=(Edge.ENDING if seem_ends else Edge.BEGINNING).value,
    )
    # Every series of a table takes the answer that the first did.
    return Edge(table.reading.ask(table.reading.questions.get(question.key, question)))


def _check_hours(
    table: RawTable, times: RowTimeParser, parsed: ParsedRows, intervals: _Intervals
) -> None:
    """Refuse a row whose hour ending is not its timestamp's, as when the stamp is really UTC."""
    for position, clock in zip(parsed.stamped, parsed.clocks, strict=True):
        if ending := parsed.endings.get(position):
            own = datetime.fromtimestamp(intervals.starts[position], clock.tzinfo)
            pacific = own.astimezone(times.columns.zone)
            is_change_day = pacific.utcoffset() != pacific.replace(hour=0, fold=0).utcoffset()
            if ending not in (own.hour + 1, pacific.hour + 1) and not is_change_day:
                cause = f"it is HE{ending}, but the row's time is in HE{pacific.hour + 1}"
                table.refuse_row(parsed.rows[position], CellError(times.columns.hour, cause))


def _warn_of_guessed_lengths(table: RawTable, parsed: ParsedRows, intervals: _Intervals) -> None:
    """Say which lengths were guessed. That is a warning where it sets the rate of a total."""
    if not intervals.guessed:
        return
    with_totals = [position for position in intervals.guessed if parsed.total_at(position)]
    positions = sorted(with_totals or intervals.guessed)
    lengths = {at: intervals.ends[at] - intervals.starts[at] for at in positions}
    # The earliest and latest rows are the least sure, so their lengths are always given.
    named = {lengths[pick(positions, key=intervals.starts.__getitem__)] for pick in (min, max)}
    groups: dict[int | None, list[int]] = {}
    for position, length in lengths.items():
        groups.setdefault(length if length in named else None, []).append(position)
    for shared_length, group in groups.items():
        subject = "It" if len(group) == 1 else "Each" if shared_length else "The first"
        sentence = (
            f"The spacing leaves the interval of {rows_text([parsed.rows[at] for at in group])} "
            f"in doubt. {subject} was taken to last {spacing.length_text(lengths[group[0]])}."
        )
        if with_totals:
            table.reading.warn_about_sheet(table.sheet, "file.assumed", sentence)
        else:
            table.ledger.add_note(sentence)


def _in_time_order(table: RawTable, parsed: ParsedRows, intervals: _Intervals) -> Series:
    """Return the rows that were placed as a series, with one entry for each interval."""
    starts, ends = intervals.starts, intervals.ends
    placed = (position for position, end in enumerate(ends) if end)
    kept = array("i")
    repeats = {}
    for position in sorted(placed, key=starts.__getitem__):
        if kept and starts[position] == starts[kept[-1]] and ends[position] == ends[kept[-1]]:
            _merge_repeat(table, parsed, kept[-1], position)
            repeats[parsed.rows[kept.pop()]] = starts[position]
        kept.append(position)
    return Series(
        table,
        rows=[parsed.rows[position] for position in kept],
        starts=array("q", (starts[position] for position in kept)),
        ends=array("q", (ends[position] for position in kept)),
        values={
            code: [values[position] for position in kept] for code, values in parsed.values.items()
        },
        repeats=repeats,
    )


def _merge_repeat(table: RawTable, parsed: ParsedRows, earlier: int, later: int) -> None:
    """Settle two rows for one interval as the table's layout says, and keep it all in the later."""
    for code, values in parsed.values.items():
        if values[earlier] is None:
            continue
        table.ledger.mark_taken([parsed.rows[earlier]])
        if values[later] is None:
            values[later] = values[earlier]
            continue
        subject = table, code, parsed.rows[earlier]
        for position in (earlier, later):
            record_claim(subject, RowClaim(table, parsed.rows[position], code, values[position]))
