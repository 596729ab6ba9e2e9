"""This module gives each of one series' parsed rows its interval, and puts them in time order."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from decimal import Decimal

from core.exchange.reading.claims import RowClaim, record_claim
from core.exchange.reading.headings import Edge
from core.exchange.reading.ledger import rows_text
from core.exchange.reading.problems import CellError
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.timeseries import spacing
from core.exchange.reading.timeseries.numbering import numbered_spans
from core.exchange.reading.timeseries.ordering import close_days_at_midnight, settle_repeated_hour
from core.exchange.reading.timeseries.parsed_rows import ParsedRows
from core.exchange.reading.timeseries.row_times import RowTimeParser
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS
from core.model.trade_day import PACIFIC, REPEATED_HE
from core.model.wording import rounded

_PLACES_OF_A_RATE = 6
_UNIX_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - for times that have no zone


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
    if times.columns.are_exact:
        return _as_written(table, parsed, longest)
    intervals = _Intervals(len(parsed.rows))
    edge = None
    if parsed.stamped:
        edge = times.edge or _find_edge(table, times, parsed)
        _place_stamped(table, times, parsed, intervals, edge, longest)
    for span in numbered_spans(table, times.columns, parsed.numbered):
        intervals.starts[span.position] = span.start
        intervals.ends[span.position] = span.end
        if span.is_guess:
            intervals.guessed.append(span.position)
    _warn_of_guessed_lengths(table, parsed, intervals)
    for code in parsed.values:
        if parsed.has_totals(code):
            _turn_totals_into_rates(parsed, code, intervals)
    series = _in_time_order(table, parsed, intervals, keeps_clocks=times.columns.zone is None)
    return replace(series, edge=edge)


def _turn_totals_into_rates(parsed: ParsedRows, code: str, intervals: _Intervals) -> None:
    values = parsed.values[code]
    for position, is_total in enumerate(parsed.are_totals[code]):
        length = intervals.ends[position] - intervals.starts[position]
        if is_total and length and (value := values[position]):
            rate = value * HOUR_SECONDS / length
            values[position] = rounded(rate, _PLACES_OF_A_RATE) if HOUR_SECONDS % length else rate


def _as_written(table: RawTable, parsed: ParsedRows, length: int) -> Series:
    """Return every row at its own timestamp, in time order."""
    instants = _unix_times(parsed.clocks, UTC)
    order = sorted(range(len(instants)), key=instants.__getitem__)
    return Series(
        table,
        rows=[parsed.rows[index] for index in order],
        starts=array("q", (instants[index] for index in order)),
        ends=array("q", (instants[index] + length for index in order)),
        values={code: [values[index] for index in order] for code, values in parsed.values.items()},
        clocks=[parsed.clocks[index] for index in order],
    )


def _place_stamped(
    table: RawTable,
    times: RowTimeParser,
    parsed: ParsedRows,
    intervals: _Intervals,
    edge: Edge,
    longest: int,
) -> None:
    """Find the interval of each row that has a timestamp."""
    are_ends = edge is Edge.ENDING
    _settle_clocks(table, times.stamp_code, parsed, are_ends)
    # Times with no zone are spaced as they are written, unless the rows show a clock change.
    is_plain = not any(clock.fold or clock.tzinfo for clock in parsed.clocks)
    spacing_zone = UTC if is_plain else PACIFIC
    written, stamp_numbers = spacing.distinct_stamps(_unix_times(parsed.clocks, spacing_zone))
    totals = _total_by_stamp(parsed, stamp_numbers, len(written))
    stamps = spacing.snapped(written)
    if stamps != written:
        moved_count = sum(stamp != old for stamp, old in zip(stamps, written, strict=True))
        table.ledger.add_note(
            f"Times that were up to a minute off were taken as on the mark: {moved_count:,}."
        )
    lengths = (spacing.lengths_before if are_ends else spacing.lengths_after)(stamps, totals)
    guessed = set(lengths.guessed)
    seconds = lengths.seconds
    if max(seconds) > longest:
        seconds = [min(length, longest) for length in seconds]

    for position, number in zip(parsed.stamped, stamp_numbers, strict=True):
        stamp = stamps[number]
        if times.columns.zone is None and stamp != written[number]:
            zone = parsed.clocks[position].tzinfo
            moved = datetime.fromtimestamp(stamp, zone or spacing_zone)
            parsed.clocks[position] = moved.replace(tzinfo=zone)
        length = parsed.lengths.get(position)
        if length is None:
            length = seconds[number]
            if number in guessed:
                intervals.guessed.append(position)
        elif not are_ends:
            length = spacing.snapped_length(written[number] - stamp + length, length)
        start = stamp - length if are_ends else stamp
        intervals.starts[position] = start
        intervals.ends[position] = start + length
    if parsed.endings:
        _check_hours(table, times, parsed, intervals)


def _total_by_stamp(
    parsed: ParsedRows, stamp_numbers: Sequence[int], stamp_count: int
) -> list[Decimal | None]:
    """Return the total, or None, in the first row that has each of the distinct stamps."""
    totals: list[Decimal | None] = [None] * stamp_count
    if any(parsed.has_totals(code) for code in parsed.values):
        for position, number in zip(reversed(parsed.stamped), reversed(stamp_numbers), strict=True):
            totals[number] = parsed.total_at(position)
    return totals


def _settle_clocks(table: RawTable, code: str, parsed: ParsedRows, are_ends: bool) -> None:
    """Settle the stamps at midnight and in autumn's repeated hour, and warn of any left open."""
    clocks = parsed.clocks
    if are_ends and close_days_at_midnight(clocks):
        table.ledger.add_note("An end at 00:00 after its own date's last hour was read as 24:00.")
    unplaced = []
    for index in settle_repeated_hour(clocks):
        ending = parsed.endings.get(parsed.stamped[index])
        if ending == REPEATED_HE and not (are_ends and clocks[index].minute == 0):
            clocks[index] = clocks[index].replace(fold=1)
        elif ending is None and clocks[index].tzinfo:
            unplaced.append(index)
    if unplaced:
        rows = sorted(parsed.rows[parsed.stamped[index]] for index in unplaced)
        table.reading.warn(
            "file.ambiguous-time",
            f"{table.sheet}, {rows_text(rows)} ({code}): {clocks[unplaced[0]]:%Y-%m-%d %H:%M} "
            "comes twice, as the clocks go back. It was read as the first.",
        )


def _unix_times(clocks: Sequence[datetime], zone: tzinfo) -> Sequence[int]:
    """Return each clock's Unix time. One with no zone of its own is taken to be in `zone`."""
    instants = array("q")
    for clock in clocks:
        if clock.tzinfo:
            instants.append(int(clock.timestamp()))
        elif zone is UTC:  # This is several times quicker than giving it the zone.
            instants.append(int((clock - _UNIX_EPOCH).total_seconds()))
        else:
            instants.append(int(clock.replace(tzinfo=zone).timestamp()))
    return instants


def _find_edge(table: RawTable, times: RowTimeParser, parsed: ParsedRows) -> Edge:
    """Return which end of its interval a plain timestamp is. Ask, if its hour does not show it."""
    for position, clock in zip(parsed.stamped, parsed.clocks, strict=True):
        ending = parsed.endings.get(position)
        if ending and clock.minute == 0 and (clock.hour > 3 or not _is_change_day(clock)):
            return Edge.ENDING if ending % 24 == clock.hour else Edge.BEGINNING
    return times.columns.usual_edge or _ask_for_edge(table, times.stamp_code, parsed)


def _is_change_day(clock: datetime) -> bool:
    return clock.replace(hour=0, fold=0).utcoffset() != clock.replace(hour=23).utcoffset()


def _ask_for_edge(table: RawTable, code: str, parsed: ParsedRows) -> Edge:
    """Return which end of its interval the user says a timestamp is, or else the likelier."""
    ends = [parsed.clocks[0], parsed.clocks[-1]]
    first, last = sorted(ends, key=datetime.timestamp)
    closes_a_day = (last.hour, last.minute) == (0, 0) != (first.hour, first.minute)
    is_just_before = all(clock.minute % 5 == 4 and clock.second == 59 for clock in ends)
    seem_ends = closes_a_day or is_just_before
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


def _in_time_order(
    table: RawTable, parsed: ParsedRows, intervals: _Intervals, keeps_clocks: bool
) -> Series:
    """Return the rows that were placed as a series, with one entry for each interval."""
    starts, ends = intervals.starts, intervals.ends
    if all(ends) and spacing.is_ascending(starts):  # Most files are in order, with no repeats.
        clocks = parsed.clocks if keeps_clocks else ()
        return Series(table, parsed.rows, starts, ends, parsed.values, clocks=clocks)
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
        clocks=[parsed.clocks[position] for position in kept] if keeps_clocks else (),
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
