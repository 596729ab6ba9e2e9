"""CAISO's public report of curtailed and non-operational generators."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from core.exchange.reading.layout import Layout
from core.exchange.reading.table import CellError, Row, Table
from core.model.card import SUBMITTED, Card, Segment, published_card_key
from core.model.fields import Field, fields_of
from core.model.resource import Resource
from core.model.trade_day import day_of


def _column(record: type, name: str, heading: str) -> Field:
    return replace(fields_of(record)[name], code=heading, label=heading, aliases=())


_MRID, _NAME, _ID = "OUTAGE MRID", "RESOURCE NAME", "RESOURCE ID"
_TYPE, _NATURE = "OUTAGE TYPE", "NATURE OF WORK"
_START, _END = "CURTAILMENT START DATE TIME", "CURTAILMENT END DATE TIME"
_MW, _PMAX = "CURTAILMENT MW", "RESOURCE PMAX MW"
PUBLIC_LAYOUT = Layout(
    "PUBLIC_OUTAGES",
    "CAISO's public outage report",
    [
        _column(Card, "oms_id", _MRID),
        _column(Resource, "name", _NAME),
        _column(Resource, "id", _ID),
        _column(Card, "outage_type", _TYPE),
        _column(Card, "nature", _NATURE),
        _column(Segment, "start", _START),
        _column(Segment, "end", _END),
        _column(Segment, "curtailment", _MW),
        _column(Resource, "pmax", _PMAX),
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


@dataclass
class _Outage:
    latest: Row
    segments: list[Segment] = field(default_factory=list)
    # Rows in the hour that autumn repeats, by position: only the whole outage says which is meant.
    doubtful: dict[int, Row] = field(default_factory=dict)


def read_public_report(table: Table, take: Callable[[str], str | None]) -> PublicReport:
    """`take` gives the ID to file a resource's outages under, or None to leave them out."""
    report = PublicReport()
    outages: dict[tuple[str, str], _Outage] = {}
    last_rows: dict[str, Row] = {}

    def add(row: Row) -> None:
        if (resource_id := take(row.needed(_ID))) is None:
            report.rows_left_out += 1
            return
        starts = row.instants(_START)
        ends = row.instants(_END) if row[_END] else (None,)
        if ends[-1] and ends[-1] < starts[0]:
            raise CellError(_END, "it is before the start")
        segment = Segment(starts[0], ends[0], curtailment=row.needed(_MW))
        outage = outages.setdefault((resource_id, _mrid(row.needed(_MRID))), _Outage(row))
        outage.latest = last_rows[resource_id] = row
        if len(starts) > 1 or len(ends) > 1:
            outage.doubtful[len(outage.segments)] = row
        outage.segments.append(segment)

    table.for_each_row(add)
    report.cards = [_card(*key, outage) for key, outage in outages.items()]
    report.entries = {
        each: Resource(id=each, name=row[_NAME], pmin=Decimal(0), pmax=row[_PMAX], limits_only=True)
        for each, row in last_rows.items()
    }
    return report


def updated(card: Card, later: Card) -> Card:
    """A published card as a later report leaves it."""
    segments = _without_repeats((*card.segments, *later.segments))
    return replace(later, day=min(card.day, later.day), segments=segments)


@lru_cache(maxsize=4096)
def _mrid(written: str) -> str:
    """A spreadsheet may have dressed the number up as 15,688,826 or 15688826.0."""
    found = re.fullmatch(r"(\d{1,3}(?:[ ,.]\d{3})+|\d+)(?:[.,]0{1,2})?", written)
    return re.sub(r"\D", "", found[1]) if found else written


def _card(resource_id: str, mrid: str, outage: _Outage) -> Card:
    _settle_repeated_hour(resource_id, outage)
    row, segments = outage.latest, _without_repeats(outage.segments)
    return Card(
        key=published_card_key(resource_id, mrid),
        resource_id=resource_id,
        day=day_of(min(segment.start for segment in segments)),
        nature=row[_NATURE],
        outage_type=row[_TYPE],
        state=SUBMITTED,
        oms_id=mrid,
        segments=segments,
    )


def _without_repeats(segments: Iterable[Segment]) -> tuple[Segment, ...]:
    """A row replaces an earlier one with the same start: that is how an open end gets closed."""
    by_start: dict[datetime, Segment] = {}
    for segment in segments:
        by_start.pop(segment.start, None)
        by_start[segment.start] = segment
    return tuple(by_start.values())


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
