"""What to ask CAISO's OASIS for. Its interface is unconfirmed: it is known from others' clients."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple
from urllib.parse import urlencode

from core.model.trade_day import DAY, days_from, midnight
from core.model.wording import first_few

_MOST_DAYS, _MOST_NODES = 30, 10  # 31 days with the clocks going back would be an hour too many
_AS_CSV = 6


class Query(NamedTuple):
    subject: str
    text: str
    days: Sequence[date]
    regions: Sequence[str] = ()
    nodes: Sequence[str] = ()


def queries(
    regions: Sequence[str], nodes: Sequence[str], first: date, last: date
) -> Iterator[Query]:
    days = days_from(first, last)
    for span in (days[n : n + _MOST_DAYS] for n in range(0, len(days), _MOST_DAYS)):
        for region in regions:
            text = _text("PRC_FUEL", 1, span, fuel_region_id=region)
            yield Query(f"Gas for {region}", text, span, regions=[region])
        yield Query("Allowance price", _text("PRC_GHG_ALLOWANCE", 1, span), span, regions=[""])
        for some in (nodes[n : n + _MOST_NODES] for n in range(0, len(nodes), _MOST_NODES)):
            text = _text("PRC_LMP", 12, span, market_run_id="DAM", node=",".join(some))
            yield Query(f"Day-ahead LMPs for {first_few(some, 2)}", text, span, nodes=some)


def _text(name: str, version: int, days: Sequence[date], **more: str) -> str:
    start, end = (f"{midnight(day):%Y%m%dT%H:%M}-0000" for day in (days[0], days[-1] + DAY))
    usual = {"queryname": name, "version": version, "startdatetime": start, "enddatetime": end}
    return urlencode(usual | more | {"resultformat": _AS_CSV}, safe=":,")
