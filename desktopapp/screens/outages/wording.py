"""This module puts an outage into words, for tooltips, messages and the clipboard."""

from collections.abc import Iterable, Mapping

from core.exchange.formats.clipboard import text_from_block
from core.model.trade_day import Span, clock_text, now
from core.model.wording import number_text
from core.outages.summary import OutageOutline, OutageSummary
from desktopapp.widgets.decimal_mark import localised
from desktopapp.widgets.text import tooltip

_COPIED_HEADINGS = (
    "No.",
    "Plant",
    "Resource ID",
    "State",
    "Type",
    "Nature of work",
    "Start (Pacific)",
    "End (Pacific)",
    "Most MW lost",
    "OMS ID",
    "Name",
    "Description",
)


def whole_span_text(span: Span) -> str:
    """Return text such as 'from 2025-07-15 09:00 until further notice'."""
    start, end = span
    return f"from {clock_text(start)} until {clock_text(end) if end else 'further notice'}"


def outage_lines(outage: OutageOutline, plant_name: str) -> list[str]:
    """Return a few lines that say what an outage is, where, and when."""
    lines = [
        f"{outage.title}, at {plant_name}",
        f"{outage.state_text(now())}; {whole_span_text((outage.start, outage.end))}",
    ]
    if outage.published_span:
        published = whole_span_text(outage.published_span)
        lines.append(f"CAISO publishes it as {outage.oms_id}, {published}. It counts once.")
    return lines


def outage_tooltip(outage: OutageOutline, plant_name: str) -> str:
    return tooltip("\n".join(outage_lines(outage, plant_name)), outage.description)


def clipboard_text(outages: Iterable[OutageSummary], plant_names: Mapping[str, str]) -> str:
    """Return outages as rows under headings, as Excel pastes them."""
    rows = [
        (
            str(outage.number or ""),
            plant_names.get(outage.resource_id, ""),
            outage.resource_id,
            outage.state_text(now()),
            outage.type_text,
            outage.nature_text,
            clock_text(outage.start),
            clock_text(outage.end) if outage.end else "",
            localised(number_text(outage.mw)),
            outage.oms_id,
            outage.name,
            outage.description,
        )
        for outage in outages
    ]
    return text_from_block([_COPIED_HEADINGS, *rows])
