"""CAISO's public report of curtailed and non-operational generators."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from core.exchange.reading.accounts import SkipError
from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import as_text, match_key
from core.model.card import SUBMITTED, Card, Segment, published_card_key
from core.model.fields import Field, fields_of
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


@dataclass
class PublicReport:
    cards: list[Card] = field(default_factory=list)
    entries: dict[str, Resource] = field(default_factory=dict)  # limits-only, for each one taken
    rows_left_out: int = 0


@dataclass(slots=True)
class _Outage:
    segments: list[Segment] = field(default_factory=list)
    # Rows in the hour that autumn repeats, by position: only the whole outage says which is meant.
    doubtful: dict[int, Row] = field(default_factory=dict)
    outage_type: str = ""
    nature: str = ""


def read_public_report(table: Table, take: Callable[[str], str | None]) -> PublicReport:
    """`take` gives the ID to file a resource's outages under, or None to leave them out."""
    report, outages = PublicReport(), defaultdict[tuple[str, str], _Outage](_Outage)
    last_seen: dict[str, tuple[str, Decimal | None]] = {}
    came_out = publication_time(table)
    for batch in table.batches():
        left_out = []
        table.ledger.take(batch.indexes)
        columns = (
            batch.columns.get(f.code) or [f.blank] * len(batch.indexes)
            for f in PUBLIC_LAYOUT.fields
        )
        for n, (mrid, name, written, outage_type, nature, start, end, mw, pmax, out) in enumerate(
            zip(*columns, strict=True)
        ):
            if (resource_id := written and take(written)) is None:
                left_out.append(batch.indexes[n])
                continue
            opens, closes = _sole_instant(start), _sole_instant(end)
            as_of = _sole_instant(out) or came_out
            is_plain = (
                written
                and mrid
                and opens
                and mw is not None
                and (not end or (closes and opens <= closes))
            )
            try:
                row = None if is_plain else batch.row(n)
                segment = (
                    Segment(opens, closes, curtailment=mw, as_of=as_of)
                    if opens and not row
                    else replace(_doubtful_segment(batch.row(n)), as_of=as_of)
                )
            except CellError as error:
                table.refuse(batch.indexes[n], error)
                continue
            outage = outages[resource_id, _mrid(mrid)]
            outage.outage_type = outage_type
            outage.nature = nature
            last_seen[resource_id] = (name, pmax)
            if row:
                outage.doubtful[len(outage.segments)] = row
            outage.segments.append(segment)
        table.ledger.skip(left_out, _UNREGISTERED)
        report.rows_left_out += len(left_out)
    report.cards = [_card(*key, outage) for key, outage in outages.items()]
    report.entries = {
        each: Resource(id=each, name=name, pmin=Decimal(0), pmax=pmax, limits_only=True)
        for each, (name, pmax) in last_seen.items()
    }
    return report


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


@lru_cache(maxsize=1 << 17)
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


@lru_cache(maxsize=1 << 16)
def _mrid(written: str) -> str:
    """A spreadsheet may have dressed the number up as 15,688,826 or 15688826.0."""
    found = re.fullmatch(r"(\d{1,3}(?:[ ,.]\d{3})+|\d+)(?:[.,]0{1,2})?", written)
    return re.sub(r"\D", "", found[1]) if found else written


def _card(resource_id: str, mrid: str, outage: _Outage) -> Card:
    _settle_repeated_hour(resource_id, outage)
    segments = newest(outage.segments)
    return Card(
        key=published_card_key(resource_id, mrid),
        resource_id=resource_id,
        day=day_of(min(segment.start for segment in segments)),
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
