"""This module stores a published outage as rows: one for it, and one for each of its segments."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, select

from core.model.outage import PublishedOutage
from core.model.segment import Segment, scan_for_span
from core.store.bulk import insert_columns
from core.store.mapper import (
    Query,
    TableMapper,
    Where,
    columns_by_field,
    field_columns,
    table_of,
)
from core.store.tables import PublishedOutageRecord, PublishedSegmentRecord

_SEGMENT_TABLE = table_of(PublishedSegmentRecord)
_OUTAGE_COLUMNS = columns_by_field(
    PublishedOutage, table_of(PublishedOutageRecord), stored_elsewhere=["segments"]
)
_SEGMENT_COLUMNS = columns_by_field(Segment, _SEGMENT_TABLE)
_OUTAGES_PER_BATCH = 1000  # This bounds the memory that a large import's columns take.


class PublishedMapper(TableMapper[PublishedOutage]):
    """This mapper stores published outages. Their segments' rows are deleted by cascade."""

    def __init__(self) -> None:
        super().__init__(PublishedOutageRecord)
        details = [self.columns[column] for column in _OUTAGE_COLUMNS.values()]
        self._select_outages = select(*details).order_by(self.columns.start, self.columns.key)
        segment = _SEGMENT_TABLE.columns
        self._select_segments = (
            select(segment.outage_key, *(segment[column] for column in _SEGMENT_COLUMNS.values()))
            .join(self.table)
            .order_by(segment.outage_key, segment.position)
        )

    def describe(self, value: PublishedOutage) -> str:
        return f"CAISO's outage {value.oms_id} of {value.resource_id}"

    def queries(self, where: Where) -> list[Query]:
        return [self._select_outages.where(where), self._select_segments.where(where)]

    def load(self, connection: Connection, where: Where) -> list[PublishedOutage]:
        outages_query, segments_query = self.queries(where)
        rows = connection.execute(outages_query).all()
        if not rows:
            return []
        segments = defaultdict(list)
        for key, *values in connection.execute(segments_query):
            segments[key].append(Segment(*values))
        return [
            PublishedOutage(
                **dict(zip(_OUTAGE_COLUMNS, row, strict=True)), segments=tuple(segments[row.key])
            )
            for row in rows
        ]

    def insert(self, connection: Connection, values: Sequence[PublishedOutage]) -> None:
        outages = sorted(values, key=lambda outage: outage.key)  # An index grows fastest in order.
        for first in range(0, len(outages), _OUTAGES_PER_BATCH):
            batch = outages[first : first + _OUTAGES_PER_BATCH]
            insert_columns(connection, self.table, _outage_columns(batch))
            insert_columns(connection, _SEGMENT_TABLE, _segment_columns(batch))


def _outage_columns(outages: Sequence[PublishedOutage]) -> dict[str, list[Any]]:
    columns = field_columns(outages, _OUTAGE_COLUMNS)
    spans = [scan_for_span(outage.segments) for outage in outages]
    columns["start"] = [start for start, _ in spans]
    columns["end"] = [end for _, end in spans]
    columns["most_mw"] = [
        float(max(segment.curtailment or 0 for segment in outage.segments)) for outage in outages
    ]
    return columns


def _segment_columns(outages: Sequence[PublishedOutage]) -> dict[str, list[Any]]:
    segments = [segment for outage in outages for segment in outage.segments]
    columns = field_columns(segments, _SEGMENT_COLUMNS)
    columns["outage_key"] = [outage.key for outage in outages for _ in outage.segments]
    columns["position"] = [
        position for outage in outages for position in range(len(outage.segments))
    ]
    return columns
