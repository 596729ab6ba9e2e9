"""This module builds the queries for CAISO's OASIS.

OASIS's interface is unconfirmed: it is known only from other people's clients.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple, TypeVar
from urllib.parse import urlencode

from core.model.trade_day import DAY, date_range, midnight
from core.model.wording import first_few

T = TypeVar("T")
_MAX_DAYS = 30  # With the clocks going back, 31 days would be an hour too many.
_MAX_NODES = 10
_CSV_FORMAT = 6


class Query(NamedTuple):
    """A query is one request to OASIS, with what its reply is expected to cover."""

    subject: str  # what messages call it
    query_string: str  # the URL's query string
    days: Sequence[date]
    regions: Sequence[str] = ()  # The allowance price has one blank region.
    nodes: Sequence[str] = ()

    @property
    def is_for_allowances(self) -> bool:
        return "" in self.regions


def build_price_queries(
    regions: Sequence[str], nodes: Sequence[str], first: date, last: date
) -> Iterator[Query]:
    """Yield the queries for gas prices, allowance prices and day-ahead LMPs, from first to last.

    Allowance prices begin a day earlier, since the day-ahead market uses the day before's.
    """
    for days in _chunks(date_range(first, last), _MAX_DAYS):
        for region in regions:
            text = _query_string("PRC_FUEL", 1, days, fuel_region_id=region)
            yield Query(f"Gas for {region}", text, days, regions=[region])
        for node_group in _chunks(nodes, _MAX_NODES):
            text = _query_string(
                "PRC_LMP", 12, days, market_run_id="DAM", node=",".join(node_group)
            )
            subject = f"Day-ahead LMPs for {first_few(node_group, 2)}"
            yield Query(subject, text, days, nodes=node_group)
    for days in _chunks(date_range(first - DAY, last), _MAX_DAYS):
        text = _query_string("PRC_GHG_ALLOWANCE", 1, days)
        yield Query("Allowance price", text, days, regions=[""])


def _chunks(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _query_string(report: str, version: int, days: Sequence[date], **filters: str) -> str:
    """Return the query string that asks for a report, as CSV, over these consecutive trade days."""
    parameters = {
        "queryname": report,
        "version": version,
        "startdatetime": _start_of_day_text(days[0]),
        "enddatetime": _start_of_day_text(days[-1] + DAY),
        **filters,
        "resultformat": _CSV_FORMAT,
    }
    return urlencode(parameters, safe=":,")


def _start_of_day_text(day: date) -> str:
    """Return the start of a trade day in UTC, as OASIS writes a time."""
    return f"{midnight(day):%Y%m%dT%H:%M}-0000"
