"""This module lays out a list of outages for a manager to read, in a workbook or a PDF."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from core.exchange.writing.pages import ReportBlock, ReportPage, ReportValue
from core.model.card import chosen_name
from core.model.trade_day import clock_text, pacific_clock, this_minute
from core.model.wording import first_few, list_text, pluralize, rounded
from core.outages.query import OutageQuery
from core.outages.summary import OutageSummary

_HEADINGS = (
    "Number",
    "Plant",
    "State",
    "Type",
    "Nature of work",
    "Start",
    "End",
    "Most lost (MW)",
    "OMS ID",
    "Description",
)


def outage_list_page(
    outages: Sequence[OutageSummary], query: OutageQuery, names_by_id: Mapping[str, str]
) -> ReportPage:
    """Return a page with a row for each outage, under a title that says what `query` picked."""
    at = this_minute()
    published_count = sum(outage.is_published for outage in outages)
    counts = [pluralize(len(outages) - published_count, "card")]
    if published_count:
        counts.append(pluralize(published_count, "published outage"))
    lines = [
        f"{list_text(counts)}, as of {clock_text(at)}. Times are Pacific.",
        "Most lost is the largest loss in MW that the outage causes by itself. A denied or "
        "cancelled card limits nothing.",
    ]
    rows = [_row(outage, names_by_id, at) for outage in outages]
    block = ReportBlock(lines=lines, columns=_HEADINGS, rows=rows)
    return ReportPage("Outages", _title(query, names_by_id), [block], is_list=True)


def _title(query: OutageQuery, names_by_id: Mapping[str, str]) -> str:
    plants = [names_by_id.get(resource_id) or resource_id for resource_id in query.resource_ids]
    title = f"Outages of {first_few(plants, 3) or 'the fleet'}"
    if query.first:
        title += f" from {query.first}"
    if query.last:
        title += f" through {query.last}"
    if query.states:
        title += f", {list_text([state.lower() for state in query.states], 'or')} only"
    if query.text:
        title += f", with the text '{query.text}'"
    return title


def _row(outage: OutageSummary, names_by_id: Mapping[str, str], at: datetime) -> list[ReportValue]:
    name = chosen_name(outage.name)
    return [
        Decimal(outage.number) if outage.number else None,
        names_by_id.get(outage.resource_id) or outage.resource_id,
        outage.state_text(at),
        outage.type_text,
        outage.nature_text,
        pacific_clock(outage.start),
        pacific_clock(outage.end) if outage.end else "No end",
        rounded(outage.mw),
        outage.oms_id,
        ": ".join(part for part in (name, outage.description) if part),
    ]
