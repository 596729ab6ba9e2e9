"""This module checks the shape of an entered default energy bid, whether it is dated or not."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.model.curves import BidSegment
from core.model.dated_bids import DatedBidSegment
from core.model.stage import Stage
from core.model.wording import dollars, mw_text, number_text


class ShapeFault(NamedTuple):
    """A fault is one wrong cell of a curve, with the value that would mend it if there is one."""

    row: int
    column: str
    message: str
    remedy_label: str = ""
    remedy_value: Decimal | None = None


class _Span(NamedTuple):
    """A span is the range of MW of one segment."""

    low: Decimal
    high: Decimal


def bid_shape_faults(
    segments: Sequence[BidSegment | DatedBidSegment], stage: Stage
) -> Iterator[ShapeFault]:
    """Yield each place where a curve has a gap, falls, or stops short of the stage's limits."""
    spans = [
        _Span(segment.from_mw, segment.to_mw)
        for segment in segments
        if segment.from_mw is not None and segment.to_mw is not None
    ]
    if len(spans) == len(segments):
        yield from _faults_between_segments(spans)
        yield from _faults_at_limits(spans, stage)
    prices = [
        (row, segment.price) for row, segment in enumerate(segments) if segment.price is not None
    ]
    for (_, previous_price), (row, price) in pairwise(prices):
        if price < previous_price:
            yield ShapeFault(
                row,
                "price",
                f"The default energy bid falls from {dollars(previous_price)} to "
                f"{dollars(price)}. Each price must be at least the one before.",
            )


def _faults_between_segments(spans: Sequence[_Span]) -> Iterator[ShapeFault]:
    """Yield a fault for each segment that does not run upward from where the last one ended."""
    for row, span in enumerate(spans):
        if span.high <= span.low:
            text = f"{number_text(span.low)} to {mw_text(span.high)}"
            yield ShapeFault(
                row,
                "to_mw",
                f"A bid segment runs from {text}. It must end at a higher MW than it starts.",
            )
    for row, (previous, span) in enumerate(pairwise(spans), start=1):
        if span.low != previous.high:
            yield ShapeFault(
                row,
                "from_mw",
                f"A bid segment starts at {mw_text(span.low)}, but the one before ends at "
                f"{mw_text(previous.high)}. Start each segment where the one before ends.",
                f"Start it at {mw_text(previous.high)}",
                previous.high,
            )


def _faults_at_limits(spans: Sequence[_Span], stage: Stage) -> Iterator[ShapeFault]:
    """Yield a fault if the bid starts above PMin, and one if it ends below PMax."""
    if stage.pmin is not None and spans[0].low > stage.pmin:
        yield ShapeFault(
            0,
            "from_mw",
            f"The default energy bid starts at {mw_text(spans[0].low)}. Extend it down to PMin.",
            f"Start it at {mw_text(stage.pmin)}",
            stage.pmin,
        )
    if stage.pmax is not None and spans[-1].high < stage.pmax:
        yield ShapeFault(
            len(spans) - 1,
            "to_mw",
            f"The default energy bid ends at {mw_text(spans[-1].high)}. Extend it up to PMax.",
            f"End it at {mw_text(stage.pmax)}",
            stage.pmax,
        )
