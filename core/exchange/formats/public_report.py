"""This module reads CAISO's public report of curtailed and non-operational generators."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from itertools import islice

from core.exchange.reading.identifiers import normalise_outage_id
from core.exchange.reading.layout import Layout
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.rows import Batch, Row
from core.exchange.reading.table import Table
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import as_text, match_key
from core.model.card import Card
from core.model.fields import Field, fields_of
from core.model.outage import PublishedOutage, published_key
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import DAY, midnight, pacific_instants
from core.model.wording import first_few, pluralize
from core.outages.publications import UnlistedOutage, drop_superseded_segments


def _column(record_type: type, attribute: str, heading: str, *aliases: str) -> Field:
    """Return one of the model's fields under the heading that the report gives it."""
    return replace(fields_of(record_type)[attribute], code=heading, label=heading, aliases=aliases)


_MRID = _column(Card, "oms_id", "OUTAGE MRID")
_NAME = _column(Resource, "name", "RESOURCE NAME")
_ID = _column(Resource, "id", "RESOURCE ID")
_TYPE = _column(Card, "outage_type", "OUTAGE TYPE")
_NATURE = _column(Card, "nature", "NATURE OF WORK")
_START = _column(Segment, "start", "CURTAILMENT START DATE TIME", "Curtailment Start Time")
_END = _column(Segment, "end", "CURTAILMENT END DATE TIME", "Curtailment End Time")
_MW = _column(Segment, "curtailment", "CURTAILMENT MW")
_PMAX = _column(Resource, "pmax", "RESOURCE PMAX MW")
_PUBLISHED = _column(Card, "reported", "PUBLISH TIME")
_UNREGISTERED = SkipError("the resource is not registered", expected=True)
PUBLIC_LAYOUT = Layout(
    "PUBLIC_OUTAGES",
    "CAISO's public outage report",
    [_MRID, _NAME, _ID, _TYPE, _NATURE, _START, _END, _MW, _PMAX, _PUBLISHED],
    required_groups=[[_MRID.code], [_ID.code], [_START.code], [_END.code], [_MW.code]],
    identifying_headings=[_MRID.code, _MW.code],
    ignored_headings=["NET QUALIFYING CAPACITY MW"],
)


@dataclass(frozen=True)
class PublicReport:
    """A public report holds its outages, and the resources that they are for."""

    outages: list[PublishedOutage]
    resources: dict[str, Resource]  # By ID. The report gives each only a name and a PMax.
    rows_left_out: int
    times: set[datetime]  # A file may hold several days' reports, or may not say when it came out.


@dataclass(slots=True)
class _Outage:
    """An outage collects the rows that share a resource and an MRID (CAISO's outage number)."""

    segments: list[Segment] = field(default_factory=list)
    # These rows have a time in the hour that autumn repeats, and only the whole outage says which
    # is meant. The key is the position of the row's segment.
    ambiguous_rows: dict[int, Row] = field(default_factory=dict)
    outage_type: str = ""
    nature: str = ""


def read_public_report(table: Table, resource_id_for: Callable[[str], str | None]) -> PublicReport:
    """Read a report into its outages.

    `resource_id_for` is given an ID as the report writes it. It returns the ID to file that
    resource's outages under, or None to leave them out.
    """
    report_time = publication_time(table)
    collector = _OutageCollector(resource_id_for, report_time)
    to_utc = cache(_to_utc_if_unambiguous)  # One row's end is often another's start.
    conversions: dict[str, Callable[..., object]] = {
        _MRID.code: normalise_outage_id,
        _START.code: to_utc,
        _END.code: to_utc,
    }
    for batch in table.batches(converters=conversions):
        collector.add_batch(batch)
    outages = [
        _build_outage(resource_id, mrid, outage)
        for (resource_id, mrid), outage in collector.outages.items()
    ]
    resources = {
        resource_id: Resource(
            id=resource_id, name=name, pmin=Decimal(0), pmax=pmax, limits_only=True
        )
        for resource_id, (name, pmax) in collector.last_name_and_pmax.items()
    }
    times = collector.report_times or ({report_time} if report_time else set())
    return PublicReport(outages, resources, collector.rows_left_out, times)


class _OutageCollector:
    """The collector groups a report's rows by outage.

    It reads batches of columns and not `Row`s, because a year of reports has half a million rows.
    """

    def __init__(
        self, resource_id_for: Callable[[str], str | None], report_time: datetime | None
    ) -> None:
        self._resource_id_for = cache(resource_id_for)
        self._report_time = report_time
        self.outages = defaultdict[tuple[str, str], _Outage](_Outage)  # by resource ID and MRID
        self.last_name_and_pmax: dict[str, tuple[str, Decimal | None]] = {}  # by resource ID
        self.rows_left_out = 0
        self.report_times: set[datetime] = set()

    def add_batch(self, batch: Batch) -> None:
        """Add each row of a batch to its outage, or else skip or refuse it."""
        # An ID is None where the resource is left out, and "" where the cell is blank.
        resource_ids = [
            self._resource_id_for(written) if written else "" for written in batch.column(_ID)
        ]
        batch.table.ledger.mark_taken(batch.indexes)
        self._add_segments(batch, resource_ids)
        self._remember_resources(batch, resource_ids)
        if None in resource_ids:
            self._skip_unregistered(batch, resource_ids)

    def _add_segments(self, batch: Batch, resource_ids: list[str | None]) -> None:
        """Give each row's outage a segment, and refuse the rows that cannot make one."""
        publish_times = batch.column(_PUBLISHED)
        as_of_by_publish_time = {
            published: _unambiguous_instant(published) or self._report_time
            for published in set(publish_times)
        }
        self.report_times.update(time for time in as_of_by_publish_time.values() if time)
        columns = [batch.column(column) for column in (_MRID, _TYPE, _NATURE, _START, _END, _MW)]
        rows = zip(resource_ids, publish_times, *columns, strict=True)
        for position, cells in enumerate(rows):
            resource_id, published, mrid, outage_type, nature, start, end, mw = cells
            if resource_id is None:
                continue
            # A time still has no zone if the clocks skip it or show it twice.
            has_clear_span = start and start.tzinfo and (not end or (end.tzinfo and start <= end))
            ambiguous_row = None
            if not (resource_id and mrid and has_clear_span and mw is not None):
                ambiguous_row = batch.row(position)
                try:
                    start, end = _check_row_and_take_first_times(ambiguous_row)
                except CellError as error:
                    batch.table.refuse_row(ambiguous_row.index, error)
                    continue
            outage = self.outages[resource_id, mrid]
            outage.outage_type = outage_type
            outage.nature = nature
            if ambiguous_row is not None:
                outage.ambiguous_rows[len(outage.segments)] = ambiguous_row
            as_of = as_of_by_publish_time[published]
            outage.segments.append(Segment(start, end, curtailment=mw, as_of=as_of))

    def _remember_resources(self, batch: Batch, resource_ids: list[str | None]) -> None:
        """Keep the name and PMax from each resource's last row."""
        rows = zip(resource_ids, batch.column(_NAME), batch.column(_PMAX), strict=True)
        for resource_id, name, pmax in rows:
            if resource_id:
                self.last_name_and_pmax[resource_id] = name, pmax

    def _skip_unregistered(self, batch: Batch, resource_ids: list[str | None]) -> None:
        rows = zip(batch.indexes, resource_ids, strict=True)
        left_out = [index for index, resource_id in rows if resource_id is None]
        batch.table.ledger.mark_skipped(left_out, _UNREGISTERED)
        self.rows_left_out += len(left_out)


def publication_time(table: Table) -> datetime | None:
    """Return the end of the report's trade date, from its title or else from its file's name.

    The date is also noted in the sheet's account. The result is None if neither gives a date.
    """
    rows_above_header = islice(table.sheet.rows(), table.header.row)
    titles = [" ".join(as_text(cell) for cell in row) for row in rows_above_header]
    trade_date_titles = [title for title in titles if "TRADEDATE" in match_key(title)]
    for text in (*trade_date_titles, *titles, table.sheet.file):
        if days := dates_in(text):
            table.ledger.add_note(f"Trade date {days[0]}.")
            return midnight(days[0] + DAY)
    return None


def is_to_end(unlisted: Sequence[UnlistedOutage], reading: ReadingState) -> bool:
    """Name the open-ended outages that a later report lacks, and return whether to end them."""
    names = [
        f"{entry.outage.oms_id} of {entry.outage.resource_id} (not listed for {entry.day})"
        for entry in unlisted
    ]
    text = (
        f"It no longer lists {pluralize(len(names), 'outage')} with no end: {first_few(names, 5)}."
    )
    choices = {
        "keep": "still in force, since the report may have been filtered",
        "end": "ended when that report's trade date began",
    }
    question = ImportQuestion("unlisted", "CAISO's later report", text, choices, default="keep")
    return reading.ask(question) == "end"


def _to_utc_if_unambiguous(clock: datetime | None) -> datetime | None:
    """Return a time in UTC, or still with no zone if the clocks skip it or show it twice."""
    return _unambiguous_instant(clock) or clock


def _unambiguous_instant(clock: datetime | None) -> datetime | None:
    """Return the one UTC instant that a time means, or None. A time with no zone is Pacific."""
    if clock is None:
        return None
    if clock.tzinfo:
        return clock.astimezone(UTC)
    instants = pacific_instants(clock)
    return instants[0] if len(instants) == 1 else None


def _check_row_and_take_first_times(row: Row) -> tuple[datetime, datetime | None]:
    """Return a row's start and end, taking the first of a time that comes twice.

    Raise CellError for a blank key or MW, a time that the clocks skip, or an end before the start.
    """
    row.required(_ID.code)
    row.required(_MRID.code)
    starts = row.possible_instants(_START.code)
    ends = _possible_ends(row)
    if ends and ends[-1] < starts[0]:
        raise CellError(_END.code, "it is before the start")
    row.required(_MW.code)
    return starts[0], ends[0] if ends else None


def _possible_ends(row: Row) -> tuple[datetime, ...]:
    """Return the instants that a row's end may mean, or none if the outage has no end yet."""
    return row.possible_instants(_END.code) if row[_END.code] else ()


def _build_outage(resource_id: str, mrid: str, outage: _Outage) -> PublishedOutage:
    if outage.ambiguous_rows:
        _resolve_repeated_hour(resource_id, outage)
    segments = drop_superseded_segments(outage.segments)
    return PublishedOutage(
        key=published_key(resource_id, mrid),
        resource_id=resource_id,
        nature=outage.nature,
        outage_type=outage.outage_type,
        oms_id=mrid,
        segments=segments,
    )


def _resolve_repeated_hour(resource_id: str, outage: _Outage) -> None:
    """Decide which of autumn's two 1 o'clock hours each of an outage's ambiguous rows means.

    A row from 01:00 to 01:00 is the first of those hours, and the outage's other row from 01:00
    starts in the second. Where nothing decides, the first is kept with a warning.
    """
    first_hour_starts = {
        row[_START.code]
        for row in outage.ambiguous_rows.values()
        if row[_START.code] == row[_END.code]
    }
    for position, row in outage.ambiguous_rows.items():
        segment = outage.segments[position]
        starts = row.possible_instants(_START.code)
        ends = _possible_ends(row)
        if row[_START.code] == row[_END.code] or (segment.end and segment.end < segment.start):
            outage.segments[position] = replace(segment, end=ends[-1])
        elif row[_START.code] in first_hour_starts:
            end = ends[-1] if ends else None
            outage.segments[position] = replace(segment, start=starts[-1], end=end)
        elif row[_END.code] not in first_hour_starts:
            row.warn_of_ambiguous_time(_START.code if len(starts) > 1 else _END.code, resource_id)
