"""From hourly temperatures and a plant's tables to the entries of a card."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

from core.model.ambient import AmbientPoint, AmbientTables, to_fahrenheit
from core.model.card import Card
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import plain, rounded
from core.outages.hourly import hour_entry
from resources import load_toml

AMBIENT_NATURE, AMBIENT_REASON = "AMBIENT_DUE_TO_TEMP", "AMBIENT_TEMPERATURE"
ROUGH_LABEL = "A rough start from CPUC staff's fleet averages, not this plant's own data."
_COLD, _HOT = Decimal(0), Decimal(50)  # °C; the cold reference is our choice

Curve = Sequence[tuple[Decimal, Decimal]]


@dataclass
class AmbientEntries:
    values: dict[tuple[str | None, Hour], dict[str, Any]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def ambient_entries(
    resource: Resource, tables: AmbientTables, fahrenheit: Mapping[Hour, Decimal]
) -> AmbientEntries:
    """Only for limits that have a table. An MSG with none for the plant takes the lowest PMin and
    highest PMax of its configurations."""
    entries = AmbientEntries(warnings=[ROUGH_LABEL] if tables.is_rough else [])
    curves = {
        (stage.config_id, name): _curve(resource, stage, tables.of(stage.config_id), name)
        for stage in resource.levels
        for name in ("pmin", "pmax")
    }
    tabled = {key for key, curve in curves.items() if curve}
    tabled |= {(None, name) for _, name in tabled}
    if not tabled:
        raise InputError(
            f"{resource.label} has no temperature table. Enter one under Temperatures."
        )
    for hour, degrees in fahrenheit.items():
        limits = {
            (stage.config_id, name): _limit(stage, name, curves[stage.config_id, name], degrees)
            for stage in resource.levels
            for name in ("pmin", "pmax")
        }
        for name, widest in (("pmin", min), ("pmax", max)):
            if len(resource.levels) > 1 and not curves[None, name]:
                own = {each: getattr(each, name) for each in resource.configurations}
                now = widest(limits[each.id, name] for each in own)
                if now != widest(own.values()):
                    limits[None, name] = _within(resource, now)
        for stage in resource.levels:
            given: dict[str, Any] = {
                name: None
                if limits[stage.config_id, name] == getattr(stage, name)
                else limits[stage.config_id, name]
                for name in ("pmin", "pmax")
                if (stage.config_id, name) in tabled
            }
            if "pmin" in given:
                given["reason"] = "" if given["pmin"] is None else AMBIENT_REASON
            if given:
                entries.values[stage.config_id, hour] = given
    for stage in resource.levels:
        entries.warnings += _warnings(resource, stage, curves, fahrenheit)
    return entries


def laid_over(card: Card, resource: Resource, entries: AmbientEntries) -> AmbientEntries:
    """The entries less any that would undo a re-rate with another cause, and what they replace."""
    laid, replaced = AmbientEntries(warnings=[*entries.warnings]), list[Hour]()
    stages = {stage.config_id: stage for stage in resource.levels}
    for (config, hour), given in entries.values.items():
        old = {name: hour_entry(card.segments, stages[config], hour, name)[0] for name in given}
        is_other_cause = old.get("reason") not in (None, AMBIENT_REASON)
        if is_other_cause and (old["pmin"] or 0) >= (given["pmin"] or 0):
            given = {name: value for name, value in given.items() if name == "pmax"}
        laid.values[config, hour] = given
        if any(old[name] not in (None, value) for name, value in given.items()):
            replaced.append(hour)
    if replaced:
        laid.warnings.insert(0, f"{hours_text(replaced)}: replaces what the ambient card had.")
    return laid


def interpolated(curve: Curve, x: Decimal) -> Decimal:
    """Held flat past its ends."""
    for (x0, y0), (x1, y1) in pairwise(curve):
        if x0 <= x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return curve[0][1] if x < curve[0][0] else curve[-1][1]


def rough_tables(resource: Resource) -> AmbientTables:
    percent = load_toml("suggestions")["ambient_loss"].get(resource.technology)
    if percent is None:
        raise InputError(
            "There are fleet averages only for combined cycles, gas and steam turbines and "
            "reciprocating engines. Set the plant's technology, or enter its own table."
        )
    points = (
        AmbientPoint(
            to_fahrenheit(celsius),
            pmax=rounded(stage.pmax * (1 - percent / 100 * (celsius - _COLD))),
            config=stage.config_id,
        )
        for stage in resource.stages
        for celsius in (_COLD, _HOT)
        if stage.pmax is not None
    )
    return AmbientTables(resource_id=resource.id, points=tuple(points), is_rough=True)


def _curve(resource: Resource, stage: Stage, points: Sequence[AmbientPoint], name: str) -> Curve:
    level = resource.label_of(stage.config_id)
    if getattr(stage, name) is None:
        raise InputError(f"{resource.label}: register the PMin and PMax of {level} first.")
    given = {(p.fahrenheit, value) for p in points if (value := getattr(p, name)) is not None}
    curve = sorted((degrees, value) for degrees, value in given if degrees is not None)
    if len(curve) < len(given) or len(dict(curve)) < len(curve):
        raise InputError(
            f"{resource.label}: in the table for {level}, each row needs a temperature of its own."
        )
    return curve


def _limit(stage: Stage, name: str, curve: Curve, degrees: Decimal) -> Decimal:
    registered: Decimal = getattr(stage, name)
    if not curve:
        return registered
    value = rounded(interpolated(curve, degrees))
    return _within(stage, value) if name == "pmin" else min(max(value, Decimal(0)), registered)


def _within(stage: Stage, value: Decimal) -> Decimal:
    assert stage.pmin is not None
    assert stage.pmax is not None
    return min(max(value, stage.pmin), stage.pmax)


def _warnings(
    resource: Resource,
    stage: Stage,
    curves: Mapping[tuple[str | None, str], Curve],
    fahrenheit: Mapping[Hour, Decimal],
) -> list[str]:
    level = resource.label_of(stage.config_id)
    own = [curve for name in ("pmin", "pmax") if (curve := curves[stage.config_id, name])]
    if not own:
        return [f"{level} has no table, so it is left as it is."] if stage.config_id else []
    low = max(curve[0][0] for curve in own)
    high = min(curve[-1][0] for curve in own)
    if past := [hour for hour, degrees in fahrenheit.items() if not low <= degrees <= high]:
        table = f"{plain(low)} to {plain(high)} °F"
        return [f"{hours_text(past)}: past the table for {level} ({table}), so held at its end."]
    return []
