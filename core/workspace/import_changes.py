"""What an import would change, as lines of old beside new."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from core.changes.differences import differences
from core.exchange.formats.cards.layout import DETAILS, LIMITS
from core.model.card import Card, Segment
from core.model.document import Document
from core.model.edit import Change, Edit
from core.model.fields import fields_of
from core.model.parameters import Parameters
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.resource import Resource
from core.model.trade_day import clock_text, hours_of, hours_text
from core.model.wording import counted, first_few, mid_sentence, plain

_VALUES_NAMED = 24


class Line(NamedTuple):
    owner: str
    subject: str
    before: str
    after: str


def changed_lines(edit: Edit, limits: Parameters) -> Iterator[Line]:
    """What is replaced comes before what is only added."""
    changes: list[Change[Any]] = sorted(edit.changes, key=lambda each: each.before is None)
    for change in changes:
        match change.value:
            case Resource():
                yield from _of_resource(change, limits)
            case Card():
                yield from _of_card(change)
            case PriceRow():
                yield from _of_prices(change)
            case Document(owner=owner, noun=noun, key=key):
                subject = f"{noun[0].upper()}{noun[1:]} {key}".strip()
                was = "as stored" if change.before else ""
                yield Line(owner, subject, was, "updated" if was else "new")


def _of_resource(change: Change[Resource], limits: Parameters) -> Iterator[Line]:
    before, after = change.before, change.value
    if before and not before.limits_only:
        yield from (Line(after.id, d.subject, *d.texts) for d in differences(before, after, limits))
    else:
        yield Line(after.id, "Registration", _outline(before) if before else "", _outline(after))


def _outline(resource: Resource) -> str:
    pmin, pmax = ("?" if each is None else plain(each) for each in (resource.pmin, resource.pmax))
    count = len(resource.configurations)
    return f"{pmin}-{pmax} MW" + (f", {counted(count, 'configuration')}" if count else "")


def _of_card(change: Change[Card]) -> Iterator[Line]:
    card = change.value
    before, after = (_contents(each) if each else {} for each in (change.before, change.after))
    for subject in before | after:
        if (was := before.get(subject, "")) != (now := after.get(subject, "")):
            yield Line(card.resource_id, f"{card.day} {card.label}: {subject}", was, now)


def _contents(card: Card) -> dict[str, str]:
    rows: dict[str, dict[str, list[Segment]]] = {}
    for row in card.segments:
        for field in (each for each in LIMITS if each.name != "unit"):
            if text := field.text(getattr(row, field.name)):
                config = (row.config or "").removeprefix(f"{card.resource_id}_")
                level = row.unit if field.name == "unit_out" else config or "plant"
                subject = f"{level} {mid_sentence(field.heading)}"
                rows.setdefault(subject, {}).setdefault(text, []).append(row)
    found = {
        subject: first_few([f"{v} {_when(card, own)}" for v, own in values.items()], _VALUES_NAMED)
        for subject, values in rows.items()
    }
    for field in () if card.published else DETAILS:
        if field.name not in ("name", "nature") and getattr(card, field.name) != _usual(field.name):
            found[mid_sentence(field.label)] = field.text(getattr(card, field.name))
    return found or {"entries": "none"}


def _usual(detail: str) -> Any:
    return Card.__dataclass_fields__[detail].default


def _when(card: Card, rows: list[Segment]) -> str:
    hours = hours_of(card.day)
    edges = {each.start for each in hours} | {hours[-1].end}
    if all(row.start in edges and row.end in edges and row.runs_forward for row in rows):
        return f"in {hours_text(h for h in hours if any(row.holds_at(h.start) for row in rows))}"
    spans = [
        f"from {clock_text(row.start)}" + (f" to {clock_text(row.end)}" if row.end else "")
        for row in rows
    ]
    return first_few(spans, 2)


def _of_prices(change: Change[PriceRow]) -> Iterator[Line]:
    row = change.value
    for field in (fields_of(PriceRow)[name] for name in PRICE_NAMES):
        was, now = (field.text(getattr(r, field.name, None)) for r in (change.before, row))
        if was != now:
            yield Line(row.region, f"{row.day} {mid_sentence(field.heading)}", was, now)
