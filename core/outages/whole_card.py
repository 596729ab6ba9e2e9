"""This module reads and changes what a card limits from its start to its end.

Rows that an entry does not concern, such as another level's hours, are left as they are.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.card import Card
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import FOREVER, Span
from core.outages.entries import LIMIT_NAMES, given_limits, reasons_advice
from core.outages.hourly import with_span_values
from core.outages.validity import limits_charging

WHOLE_RESOURCE = ""  # In place of a unit's name, this stands for the whole resource.
VARIES = object()  # In place of a value, this says that it is not the same throughout.
# A PMax and a curtailment are two ways to say one thing, so each replaces the other.
_EQUIVALENT_LIMIT = {"pmax": "curtailment", "curtailment": "pmax"}


def equipment_outages(card: Card) -> list[Segment]:
    """Return the rows that take a unit out, or the whole resource."""
    if not card.takes_equipment_out:
        return []
    return [*card.unit_outages, *(row for row in card.segments if row.resource_out)]


def equipment_of(outage: Segment) -> str:
    """Return the name of the unit that a row takes out, or WHOLE_RESOURCE."""
    return WHOLE_RESOURCE if outage.resource_out else outage.unit


def limited_levels(card: Card) -> list[str | None]:
    """Return the levels at which a card gives a limit. The plant, which is None, comes first."""
    levels = {
        row.config
        for row in card.segments
        if any(getattr(row, name) is not None for name in LIMIT_NAMES)
    }
    return sorted(levels, key=lambda config: config or "")


def value_throughout(card: Card, config: str | None, name: str) -> Any:
    """Return the one value that a level's field has over the whole card, or None, or VARIES."""
    rows = [
        row
        for row in card.segments
        if row.config == config and getattr(row, name) not in (None, "") and not row.is_unit_outage
    ]
    values = {getattr(row, name) for row in rows}
    if not values:
        return None
    # A reason or a unit is given only beside a limit, so it may have gaps.
    is_constant = len(values) == 1 and (name in ("reason", "unit") or _covers(rows, card.span))
    return values.pop() if is_constant else VARIES


def _covers(rows: Iterable[Segment], span: Span) -> bool:
    reached, end = span
    for row in sorted(rows, key=lambda row: row.start):
        if row.start > reached:
            return False
        reached = max(reached, row.end or FOREVER)
    return reached >= (end or FOREVER)


def with_entered_limits(
    resource: Resource, card: Card, span: Span, entry: Mapping[str, Any]
) -> Card:
    """Return the card, whose span this is, limiting what a checked entry says throughout."""
    if entry.get("unit") or entry.get("whole_resource"):
        return _with_equipment_out(card, span, entry.get("unit") or WHOLE_RESOURCE)

    levels = limited_levels(card)
    config = entry.get("config", levels[0] if len(levels) == 1 else None)
    values = {name: entry[name] for name in LIMIT_NAMES if name in entry}
    if "config" in entry and not (values or "reason" in entry or "concerned_unit" in entry):
        return _with_level(card, levels, config)
    if given_limits(entry) and len(equipment_outages(card)) == len(card.segments):
        card = _renamed(card, replace(card, segments=()))
    if "pmin" in values:
        values["reason"] = _reason_for_pmin(resource, card, config, entry)
    elif "reason" in entry:
        card = _with_reason(card, entry["reason"])
    # A new value keeps the unit that the level's old values concerned.
    old_unit = value_throughout(card, config, "unit")
    unit = entry.get("concerned_unit", None if old_unit is VARIES else old_unit)
    if values:
        card = _with_values_throughout(card, span, config, values)
    return card if unit is None else _with_concerned_unit(card, config, unit)


def with_entered_range(resource: Resource, card: Card, entry: Mapping[str, Any]) -> Card:
    """Return the card with a checked entry's limits over its span, and other times unchanged."""
    config = entry.get("config")
    values = {name: entry[name] for name in given_limits(entry)}
    if "pmin" in values:
        values["reason"] = _reason_for_pmin(resource, card, config, entry)
    elif entry.get("reason"):
        values["reason"] = entry["reason"]
    if not values:
        raise InputError("Give a PMax, a curtailment or a PMin.")
    if entry.get("concerned_unit"):
        values["unit"] = entry["concerned_unit"]
    return with_span_values(card, config, (entry["start"], entry.get("end")), values)


def _with_equipment_out(card: Card, span: Span, equipment: str) -> Card:
    """Return the card with this unit, or the whole resource, out in place of what it limited."""
    outages = equipment_outages(card)
    out_now = {equipment_of(outage) for outage in outages}
    if out_now == {equipment}:
        return card
    if len(out_now) > 1:
        raise InputError(
            f"{card.title} has several units out. Change them under Start and end times, on the "
            "Card details page."
        )
    if equipment == WHOLE_RESOURCE:
        values: dict[str, Any] = {"resource_out": True}
    else:
        values = {"unit": equipment, "unit_out": True}
    spans = [(outage.start, outage.end) for outage in outages] or [span]
    kept_rows = [row for row in card.segments if row not in outages] if outages else []
    rows = [Segment(start, end, **values) for start, end in spans]
    return _renamed(card, replace(card, segments=(*rows, *kept_rows)))


def _renamed(before: Card, after: Card) -> Card:
    """Return the changed card named for what is out, unless the user gave it a name."""
    old_name = _automatic_name(before)
    if before.name.rstrip(" 0123456789") in (old_name, "", "Card"):
        return replace(after, name=_automatic_name(after))
    return after


def _automatic_name(card: Card) -> str:
    outages = equipment_outages(card)
    return f"{equipment_of(outages[0]) or 'Resource'} out" if outages else ""


def _with_level(card: Card, levels: Sequence[str | None], config: str | None) -> Card:
    """Return the card with the limits of its one level given to another level."""
    if not card.segments:
        return card
    if len(levels) != 1:
        raise InputError("Give a PMax or a PMin for that configuration.")
    rows = (
        replace(row, config=config) if row.config == levels[0] else row for row in card.segments
    )
    return replace(card, segments=tuple(rows))


def _reason_for_pmin(
    resource: Resource, card: Card, config: str | None, entry: Mapping[str, Any]
) -> str:
    """Return the entry's reason, or else the card's only one. A limit on charging needs none."""
    if entry["pmin"] is None:
        return ""
    if reason := entry.get("reason"):
        return str(reason)
    if limits_charging(
        Segment(FOREVER, None, pmin=entry["pmin"]), resource.stage(config) or resource
    ):
        return ""
    if len(card.reasons) != 1:
        raise InputError(f"A PMin needs a reason. {reasons_advice()}")
    return card.reasons.pop()


def _with_reason(card: Card, reason: str) -> Card:
    """Return the card with this reason on every row that has a PMin."""
    if reason and all(row.pmin is None for row in card.segments):
        raise InputError(
            "A reason is only for a raised PMin. Give a PMin, or leave the reason out."
        )
    if card.reasons and not reason:
        raise InputError(f"A PMin needs a reason. {reasons_advice()}")
    rows = (row if row.pmin is None else replace(row, reason=reason) for row in card.segments)
    return replace(card, segments=tuple(rows))


def _with_concerned_unit(card: Card, config: str | None, unit: str) -> Card:
    """Return the card with this unit named on a level's limits, and on no row that has none."""
    outages = equipment_outages(card)
    rows = []
    for row in card.segments:
        if row.config != config or row in outages:
            rows.append(row)
        elif not replace(row, unit="").is_blank:
            rows.append(replace(row, unit=unit))
    if card.segments and len(outages) == len(card.segments):
        raise InputError(
            "A unit concerned needs a limit to go with it. Give a limit too, such as a PMax."
        )
    return replace(card, segments=tuple(rows))


def _with_values_throughout(
    card: Card, span: Span, config: str | None, values: Mapping[str, Any]
) -> Card:
    """Return the card with these fields set at one level, on one row that has the whole span."""
    blank_values: dict[str, Any] = {name: "" if name == "reason" else None for name in values}
    for name in given_limits(values):
        blank_values[_EQUIVALENT_LIMIT.get(name, name)] = None
    outages = equipment_outages(card)
    rows = [replace(row, **blank_values) if row.config == config else row for row in card.segments]
    for index, row in enumerate(rows):
        if (row.start, row.end, row.config) == (*span, config) and row not in outages:
            rows[index] = replace(row, **values)
            break
    else:
        rows.append(Segment(*span, config, **values))
    return replace(card, segments=tuple(row for row in rows if not row.is_blank))
