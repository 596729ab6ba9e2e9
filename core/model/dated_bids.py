"""This module holds default energy bids that are entered for one day (Tariff 39.7.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from core.model.curves import Number
from core.model.fields import Column, code_list

# CAISO's reports and traders' sheets use these words too.
_MARKET_SPELLINGS = {"DAM": "DA", "IFM": "DA", "RTM": "RT", "BOTH": "", "ALL": ""}
_PEAK_SPELLINGS = {"PEAK": "ON", "HLH": "ON", "LLH": "OFF", "BOTH": "", "ALL": "", "ALL HOURS": ""}


class CurveKey(NamedTuple):
    """A curve key says what a dated curve is for. A blank market or peak stands for both."""

    config: str | None
    market: str
    peak: str

    def covers(self, other: "CurveKey") -> bool:
        """Return whether this curve is for every market and hour that the other one is for."""
        return (
            self.config == other.config
            and self.market in ("", other.market)
            and self.peak in ("", other.peak)
        )

    @property
    def scope_text(self) -> str:
        """Return the market and the hours as text, such as 'day-ahead, on-peak'."""
        market = code_list("market").get(self.market, self.market) or "both markets"
        peak = code_list("peak").get(self.peak, self.peak) or "all hours"
        return f"{market}, {peak}".lower()


@dataclass(frozen=True, slots=True)
class DatedBidSegment:
    """A dated segment is one step of a default energy bid that is entered for one trade day."""

    config: str | None = None
    market: Annotated[
        str, Column("MARKET", "Market", help="Blank is both markets.", codes="market")
    ] = ""
    peak: Annotated[
        str, Column("PEAK", "On- or off-peak", help="Blank is all hours.", codes="peak")
    ] = ""
    from_mw: Annotated[Number, Column("FROM_MW", "From", "MW", required=True)] = None
    to_mw: Annotated[Number, Column("TO_MW", "To", "MW", required=True)] = None
    price: Annotated[Number, Column("PRICE", "Price", "$/MWh", required=True)] = None

    @property
    def curve_key(self) -> CurveKey:
        return CurveKey(self.config, self.market, self.peak)


class DatedCurve(NamedTuple):
    """A dated curve holds those of a day's segments that share a configuration, market and peak."""

    key: CurveKey
    rows: tuple[int, ...]  # These are the segments' positions among all of the day's.
    segments: tuple[DatedBidSegment, ...]


def with_usual_codes(segment: DatedBidSegment) -> DatedBidSegment:
    """Return the segment with our codes for its market and peak, if it has other words for them."""
    market = _MARKET_SPELLINGS.get(segment.market, segment.market)
    return replace(segment, market=market, peak=_PEAK_SPELLINGS.get(segment.peak, segment.peak))


def dated_curves(segments: Sequence[DatedBidSegment]) -> list[DatedCurve]:
    """Group a day's segments into curves, each in the order in which it was entered."""
    rows_by_key: dict[CurveKey, list[int]] = {}
    for row, segment in enumerate(segments):
        rows_by_key.setdefault(segment.curve_key, []).append(row)
    return [
        DatedCurve(key, tuple(rows), tuple(segments[row] for row in rows))
        for key, rows in rows_by_key.items()
    ]


def curve_for(curves: Sequence[DatedCurve], wanted: CurveKey) -> DatedCurve | None:
    """Return the curve that applies to a configuration, market and peak, if one does.

    One that names the market wins over one that does not, and then one that names the peak.
    """
    applicable = [curve for curve in curves if curve.key.covers(wanted)]
    return max(
        applicable, key=lambda curve: (curve.key.market != "", curve.key.peak != ""), default=None
    )
