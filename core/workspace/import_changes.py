"""This module describes what an import would change, as lines of old text beside new."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, cast

from core.changes.differences import find_differences
from core.exchange.formats.cards.layout import DETAIL_COLUMNS, LIMIT_COLUMNS
from core.model.bids import CostKey, CostKind, DayBids
from core.model.card import Card
from core.model.dated_bids import dated_curves
from core.model.document import Document
from core.model.edit import Change, Edit
from core.model.fields import fields_of
from core.model.imported_reports import ImportedReports
from core.model.last_template import LastTemplates
from core.model.outage import Outage, PublishedOutage
from core.model.parameters import Parameters
from core.model.plan import DayPlan
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.template_columns import TemplateColumns
from core.model.trade_day import clock_text, hours_of, hours_text, trade_day_of
from core.model.wording import first_few, number_text, pluralize, uncapitalize
from core.planning.differences import plan_differences

_MAX_VALUES_NAMED = 24
_CARD_DEFAULTS = {field.name: field.default for field in fields(Card)}


class ImportChangeLine(NamedTuple):
    """A line shows one thing that an import would change, as text before and after."""

    owner: str  # a resource ID or a fuel region, if it belongs to one
    subject: str
    before: str
    after: str


def import_change_lines(edit: Edit, parameters: Parameters) -> Iterator[ImportChangeLine]:
    """Yield the lines for an import's edit, with what is replaced ahead of what is only added."""
    changes: list[Change[Any]] = sorted(edit.changes, key=lambda change: change.before is None)
    for change in changes:
        match change.value:
            case Resource():
                yield from _resource_lines(change, parameters)
            case Card() | PublishedOutage():
                yield from _card_lines(change)
            case PriceRow():
                yield from _price_lines(change)
            case DayBids():
                yield from _bid_lines(change)
            case DayPlan():
                yield from _plan_lines(change)
            case TemplateColumns():
                yield from _column_lines(change)
            case ImportedReports() | LastTemplates():
                continue
            case Document():
                yield _document_line(change)


def _column_lines(change: Change[TemplateColumns]) -> Iterator[ImportChangeLine]:
    """Yield a line for each unknown column that is new, and for each mark that changes."""
    before = change.before or TemplateColumns()
    after = change.value
    for column in after.others:
        if column not in before.others:
            yield ImportChangeLine("", f"Column {column.code} on {column.sheet}", "", "kept")
    for column in sorted({*before.reference_only} ^ {*after.reference_only}):
        marks = ["modifiable", "reference only"]
        old, new = marks if column in after.reference_only else reversed(marks)
        yield ImportChangeLine("", f"Column {column.code} on {column.sheet}", old, new)


def _document_line(change: Change[Document]) -> ImportChangeLine:
    """Return a line that says only whether a document is new or updated."""
    document = change.value
    noun = document.noun[0].upper() + document.noun[1:]
    subject = f"{noun} {document.key}".strip()
    if change.before:
        return ImportChangeLine(document.owner, subject, "as stored", "updated")
    return ImportChangeLine(document.owner, subject, "", "new")


def _resource_lines(change: Change[Resource], parameters: Parameters) -> Iterator[ImportChangeLine]:
    """Yield a line for each difference in a registration, or one line if there was none before."""
    before = change.before
    after = change.value
    if before and not before.limits_only:
        for difference in find_differences(before, after, parameters):
            yield ImportChangeLine(after.id, difference.subject, *difference.old_and_new_text)
    else:
        old_text = _resource_summary(before) if before else ""
        yield ImportChangeLine(after.id, "Registration", old_text, _resource_summary(after))


def _resource_summary(resource: Resource) -> str:
    """Return a resource's size as text, such as '150-560 MW, 4 configurations'."""
    summary = f"{_number_or_gap(resource.pmin)}-{_number_or_gap(resource.pmax)} MW"
    if resource.configurations:
        summary += f", {pluralize(len(resource.configurations), 'configuration')}"
    return summary


def _card_lines(change: Change[Card | PublishedOutage]) -> Iterator[ImportChangeLine]:
    """Yield a line for each limit or detail of a card whose text changes."""
    card = change.value
    old_texts = _card_texts(change.before) if change.before else {}
    new_texts = _card_texts(change.after) if change.after else {}
    name = card.title if isinstance(card, Card) else card.label
    yield from _changed_lines(card.resource_id, f"{_first_day(card)} {name}:", old_texts, new_texts)


def _first_day(outage: Outage) -> date:
    return trade_day_of(outage.span[0])


def _changed_lines(
    owner: str, prefix: str, old_texts: dict[str, str], new_texts: dict[str, str]
) -> Iterator[ImportChangeLine]:
    """Yield a line for each subject whose text changes, with the prefix before the subject."""
    for subject in old_texts | new_texts:
        old_text = old_texts.get(subject, "")
        new_text = new_texts.get(subject, "")
        if old_text != new_text:
            yield ImportChangeLine(owner, f"{prefix} {subject}", old_text, new_text)


def _card_texts(card: Outage) -> dict[str, str]:
    """Return everything that a card says, as text by subject."""
    texts = _limit_texts(card) | _detail_texts(card)
    return texts or {"entries": "none"}


def _limit_texts(card: Outage) -> dict[str, str]:
    """Return the values and times of each limit on a card, by the level and the limit's heading."""
    segments_by_subject: dict[str, dict[str, list[Segment]]] = {}
    for segment in card.segments:
        config = (segment.config or "").removeprefix(f"{card.resource_id}_")
        for field in LIMIT_COLUMNS:
            if field.name == "unit":
                continue
            value_text = field.format_value(getattr(segment, field.name))
            if not value_text:
                continue
            level = segment.unit if field.name == "unit_out" else (config or "plant")
            subject = f"{level} {uncapitalize(field.heading)}"
            segments_by_value = segments_by_subject.setdefault(subject, {})
            segments_by_value.setdefault(value_text, []).append(segment)

    texts = {}
    for subject, segments_by_value in segments_by_subject.items():
        phrases = [
            f"{value_text} {_times_text(card, segments)}"
            for value_text, segments in segments_by_value.items()
        ]
        texts[subject] = first_few(phrases, _MAX_VALUES_NAMED)
    return texts


def _detail_texts(card: Outage) -> dict[str, str]:
    """Return the details of a user's own card that differ from their defaults, by label.

    The name and the nature of work are left out, because the card's label has them.
    """
    if not isinstance(card, Card):
        return {}
    texts = {}
    for field in DETAIL_COLUMNS:
        if field.name in ("name", "nature"):
            continue
        value = getattr(card, field.name)
        if value != _CARD_DEFAULTS[field.name]:
            texts[uncapitalize(field.label)] = field.format_value(value)
    return texts


def _times_text(card: Outage, segments: Sequence[Segment]) -> str:
    """Return when the segments apply: as hours if they fill whole hours, or else as clock times."""
    hours = hours_of(_first_day(card))
    hour_edges = {hour.start for hour in hours} | {hours[-1].end}
    fill_whole_hours = all(
        segment.start in hour_edges and segment.end in hour_edges and segment.has_duration
        for segment in segments
    )
    if fill_whole_hours:
        covered_hours = [
            hour for hour in hours if any(segment.covers(hour.start) for segment in segments)
        ]
        return f"in {hours_text(covered_hours)}"
    spans = []
    for segment in segments:
        span = f"from {clock_text(segment.start)}"
        if segment.end:
            span += f" to {clock_text(segment.end)}"
        spans.append(span)
    return first_few(spans, 2)


def _bid_lines(change: Change[DayBids]) -> Iterator[ImportChangeLine]:
    """Yield a line for each of a day's commitment cost bids and energy bid curves that changes."""
    bids = change.value
    old_texts = _bid_texts(change.before) if change.before else {}
    new_texts = _bid_texts(change.after) if change.after else {}
    yield from _changed_lines(bids.resource_id, str(bids.day), old_texts, new_texts)


def _bid_texts(bids: DayBids) -> dict[str, str]:
    """Return each of a day's bids as text, by subject."""
    texts = {_cost_subject(key): number_text(value) for key, value in bids.bids}
    for curve in dated_curves(bids.energy_bids):
        level = f"{curve.key.config} " if curve.key.config else ""
        steps = [
            f"{_number_or_gap(segment.price)} for {_number_or_gap(segment.from_mw)}-"
            f"{_number_or_gap(segment.to_mw)} MW"
            for segment in curve.segments
        ]
        texts[f"{level}default energy bid, {curve.key.scope_text} ($/MWh)"] = "; ".join(steps)
    return texts


def _plan_lines(change: Change[DayPlan]) -> Iterator[ImportChangeLine]:
    """Yield a line for each column of a day's plan that changes, with the hours that do."""
    plan = change.value
    differences = list(plan_differences(change.before, plan))
    for difference in differences:
        subject = f"{plan.day} {difference.subject}"
        yield ImportChangeLine(plan.resource_id, subject, difference.before, difference.after)
    if not differences:
        yield _document_line(cast(Change[Document], change))


def _cost_subject(key: CostKey) -> str:
    level = f"{key.config} " if key.config else ""
    if key.kind is CostKind.TRANSITION:
        return f"{level}bid for the transition to {key.target} ($)"
    if key.kind is CostKind.START_UP:
        return f"{level}bid for start-up segment {key.segment + 1} ($)"
    return f"{level}bid for minimum load ($/h)"


def _number_or_gap(value: Decimal | None) -> str:
    return "?" if value is None else number_text(value)


def _price_lines(change: Change[PriceRow]) -> Iterator[ImportChangeLine]:
    """Yield a line for each price that changes in one row of the price list."""
    row = change.value
    for name in PRICE_NAMES:
        field = fields_of(PriceRow)[name]
        old_price = getattr(change.before, name) if change.before else None
        old_text = field.format_value(old_price)
        new_text = field.format_value(getattr(row, name))
        if old_text != new_text:
            subject = f"{row.day} {uncapitalize(field.heading)}"
            yield ImportChangeLine(row.region, subject, old_text, new_text)
