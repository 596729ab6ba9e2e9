"""CAISO's public report of curtailed and non-operational generators."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from decimal import Decimal
from itertools import islice
from operator import attrgetter

from core.exchange.reading.accounts import SkipError
from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Batch, Row
from core.exchange.reading.table import Table
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import as_text, match_key
from core.model.card import SUBMITTED, Card, Segment, published_card_key
from core.model.fields import Field, fields_of
from core.model.memory import Lookup
from core.model.records import records_from
from core.model.resource import Resource
from core.model.trade_day import DAY, day_of, instants_at, midnight
from core.outages.publications import newest


def _column(record: type, name: str, heading: str, *aliases: str) -> Field:
    return replace(fields_of(record)[name], code=heading, label=heading, aliases=aliases)


_MRID, _NAME, _ID = "OUTAGE MRID", "RESOURCE NAME", "RESOURCE ID"
_TYPE, _NATURE = "OUTAGE TYPE", "NATURE OF WORK"
_START, _END = "CURTAILMENT START DATE TIME", "CURTAILMENT END DATE TIME"
_MW, _PMAX = "CURTAILMENT MW", "RESOURCE PMAX MW"
_PUBLISHED = "PUBLISH TIME"
_UNREGISTERED = SkipError("the resource is not registered", expected=True)
PUBLIC_LAYOUT = Layout(
    "PUBLIC_OUTAGES",
    "CAISO's public outage report",
    [
        _column(Card, "oms_id", _MRID),
        _column(Resource, "name", _NAME),
        _column(Resource, "id", _ID),
        _column(Card, "outage_type", _TYPE),
        _column(Card, "nature", _NATURE),
        _column(Segment, "start", _START, "Curtailment Start Time"),
        _column(Segment, "end", _END, "Curtailment End Time"),
        _column(Segment, "curtailment", _MW),
        _column(Resource, "pmax", _PMAX),
        _column(Card, "reported", _PUBLISHED),
    ],
    needs=[[_MRID], [_ID], [_START], [_END], [_MW]],
    telltales=[_MRID, _MW],
    ignored=["NET QUALIFYING CAPACITY MW"],
)


@dataclass(frozen=True)
class PublicReport:
    cards: list[Card]
    entries: dict[str, Resource]  # limits-only, for each one taken
    rows_left_out: int


@dataclass(slots=True)
class _Outage:
    segments: list[Segment] = field(default_factory=list)
    # Rows in the hour that autumn repeats, by position: only the whole outage says which is meant.
    doubtful: dict[int, Row] = field(default_factory=dict)
    outage_type: str = ""
    nature: str = ""


def read_public_report(table: Table, take: Callable[[str], str | None]) -> PublicReport:
    """`take` gives the ID to file a resource's outages under, or None to leave them out."""
    gathering = _Gathering(take, publication_time(table))
    for batch in table.batches(then={_MRID: _mrid, _START: _settled, _END: _settled}):
        gathering.add(batch)
    return PublicReport(
        [_card(*key, outage) for key, outage in gathering.outages.items()],
        {
            each: Resource(id=each, name=name, pmin=Decimal(0), pmax=pmax, limits_only=True)
            for each, (name, pmax) in gathering.last_seen.items()
        },
        gathering.rows_left_out,
    )


class _Gathering:
    """It works by column, as a year of reports has half a million rows."""

    def __init__(self, take: Callable[[str], str | None], came_out: datetime | None) -> None:
        self._owners = Lookup[str, str | None](lambda written: written and take(written))
        self._as_of = Lookup[datetime | None, datetime | None](
            lambda published: _sole_instant(published) or came_out
        )
        self.outages = defaultdict[tuple[str, str], _Outage](_Outage)
        self.last_seen: dict[str, tuple[str, Decimal | None]] = {}
        self.rows_left_out = 0

    def add(self, batch: Batch) -> None:
        table = batch.table
        mrids, names, written, types, natures, starts, ends, mws, pmaxes, published = map(
            batch.column, PUBLIC_LAYOUT.fields
        )
        owners = self._owners.of_each(written)
        columns = {
            "start": starts,
            "end": ends,
            "curtailment": mws,
            "as_of": self._as_of.of_each(published),
        }
        table.ledger.take(batch.indexes)
        rows = zip(owners, mrids, records_from(Segment, columns), strict=True)
        for n, (owner, mrid, segment) in enumerate(rows):
            if owner is None:
                continue
            start, end, row = segment.start, segment.end, None
            is_in_order = start and start.tzinfo and (not end or (end.tzinfo and start <= end))
            if not (owner and mrid and is_in_order and mws[n] is not None):
                try:
                    segment = replace(_doubtful_segment(row := batch.row(n)), as_of=segment.as_of)
                except CellError as error:
                    table.refuse(batch.indexes[n], error)
                    continue
            outage = self.outages[owner, mrid]
            outage.outage_type, outage.nature = types[n], natures[n]
            if row:
                outage.doubtful[len(outage.segments)] = row
            outage.segments.append(segment)
        seen = dict(zip(owners, zip(names, pmaxes, strict=True), strict=True))
        self.last_seen |= {owner: each for owner, each in seen.items() if owner}
        if None in seen:
            left_out = [n for n, owner in zip(batch.indexes, owners, strict=True) if owner is None]
            table.ledger.skip(left_out, _UNREGISTERED)
            self.rows_left_out += len(left_out)


def publication_time(table: Table) -> datetime | None:
    """The end of the report's trade date, as its title or else its file's name gives that."""
    above = islice(table.sheet.rows(), table.header.row)
    titles = [" ".join(map(as_text, row)) for row in above]
    dated = [each for each in titles if "TRADEDATE" in match_key(each)]
    for text in (*dated, *titles, table.sheet.file):
        if days := dates_in(text):
            table.ledger.note(f"Trade date {days[0]}.")
            return midnight(days[0] + DAY)
    return None


def _settled(clock: datetime | None) -> datetime | None:
    """With no zone still, if the clocks skip that time or show it twice."""
    return _sole_instant(clock) or clock


def _sole_instant(clock: datetime | None) -> datetime | None:
    if clock is None or clock.tzinfo:
        return clock and clock.astimezone(UTC)
    instants = instants_at(clock)
    return instants[0] if len(instants) == 1 else None


def _doubtful_segment(row: Row) -> Segment:
    """For a row with a time that comes twice. Any other that gets here is refused."""
    for code in (_ID, _MRID):
        row.needed(code)
    starts = row.instants(_START)
    ends = row.instants(_END) if row[_END] else (None,)
    if ends[-1] and ends[-1] < starts[0]:
        raise CellError(_END, "it is before the start")
    return Segment(starts[0], ends[0], curtailment=row.needed(_MW))


def _mrid(written: str) -> str:
    """A spreadsheet may have dressed the number up as 15,688,826 or 15688826.0."""
    if written.isdigit():
        return written
    found = re.fullmatch(r"(\d{1,3}(?:[ ,.]\d{3})+|\d+)(?:[.,]0{1,2})?", written)
    return re.sub(r"\D", "", found[1]) if found else written


def _card(resource_id: str, mrid: str, outage: _Outage) -> Card:
    if outage.doubtful:
        _settle_repeated_hour(resource_id, outage)
    segments = newest(outage.segments)
    return Card(
        key=published_card_key(resource_id, mrid),
        resource_id=resource_id,
        day=day_of(min(map(attrgetter("start"), segments))),
        nature=outage.nature,
        outage_type=outage.outage_type,
        state=SUBMITTED,
        oms_id=mrid,
        segments=segments,
    )


def _settle_repeated_hour(resource_id: str, outage: _Outage) -> None:
    """01:00 to 01:00 is the first 1 o'clock hour; the outage's other row from 01:00 the second."""
    first_hours = {row[_START] for row in outage.doubtful.values() if row[_START] == row[_END]}
    for position, row in outage.doubtful.items():
        segment, starts = outage.segments[position], row.instants(_START)
        ends = row.instants(_END) if row[_END] else ()
        if row[_START] == row[_END] or (segment.end and segment.end < segment.start):
            outage.segments[position] = replace(segment, end=ends[-1])
        elif row[_START] in first_hours:
            outage.segments[position] = replace(segment, start=starts[-1], end=(None, *ends)[-1])
        elif row[_END] not in first_hours:
            row.warn_read_as_first(_START if len(starts) > 1 else _END, resource_id)
