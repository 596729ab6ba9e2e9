"""This module turns hourly temperatures and a plant's temperature tables into a card's entries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from math import ceil, floor
from typing import Any

from core.model.ambient import AmbientPoint, AmbientTables, to_fahrenheit
from core.model.card import Card
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import number_text, rounded
from core.outages.hourly import entered_hour_value
from resources import load_toml

AMBIENT_REASON = "AMBIENT_TEMPERATURE"
ROUGH_TABLE_WARNING = (
    "This is a rough start from CPUC staff's fleet averages, and not this plant's own data."
)
_COLD_CELSIUS = Decimal(0)  # A rough table starts its loss here, which is our own choice.
_HOT_CELSIUS = Decimal(50)
_LIMITS = ("pmin", "pmax")

# A curve is a list of (°F, MW) points in order of temperature. It is empty if there is no table.
_TemperatureCurve = Sequence[tuple[Decimal, Decimal]]
# This pairs a configuration's ID, or None for the plant, with "pmin" or "pmax".
_LevelAndLimit = tuple[str | None, str]
_Curves = Mapping[_LevelAndLimit, _TemperatureCurve]


@dataclass
class AmbientEntries:
    """These are the values to enter on an ambient card, by level and hour, with any warnings."""

    values: dict[tuple[str | None, Hour], dict[str, Any]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def ambient_entries(
    resource: Resource,
    tables: AmbientTables,
    fahrenheit: Mapping[Hour, Decimal],
    whole_mw: bool = False,
) -> AmbientEntries:
    """Return the entries for each hour's temperature, for the limits that have a table.

    A multi-stage generator with no table for the plant takes the lowest PMin and the highest PMax
    of its configurations. Raises InputError if there is no table at all, or one cannot be used.
    """
    curves = {
        (stage.config_id, name): _build_curve(
            resource, stage, tables.points_for(stage.config_id), name
        )
        for stage in resource.levels
        for name in _LIMITS
    }
    to_enter = {level_and_limit for level_and_limit, curve in curves.items() if curve}
    to_enter |= {(None, name) for _, name in to_enter}
    if not to_enter:
        raise InputError(
            f"{resource.label} has no temperature table. Enter one under Limits by temperature."
        )

    entries = AmbientEntries(warnings=[ROUGH_TABLE_WARNING] if tables.is_rough else [])
    for hour, degrees in fahrenheit.items():
        limits = _limits_at(resource, curves, degrees)
        for stage in resource.levels:
            names = [name for name in _LIMITS if (stage.config_id, name) in to_enter]
            if names:
                stage_limits = {name: limits[stage.config_id, name] for name in names}
                if whole_mw:
                    stage_limits = dict(_in_whole_mw(stage, stage_limits))
                entries.values[stage.config_id, hour] = _values_to_enter(stage, stage_limits)
    for stage in resource.levels:
        entries.warnings += _table_warnings(resource, stage, curves, fahrenheit)
    return entries


def entries_for_existing_card(
    card: Card, resource: Resource, entries: AmbientEntries
) -> AmbientEntries:
    """Return the entries that may go on an existing card, with a warning of what they replace.

    A PMin is left out where the card has a re-rate, at least as high, for another reason.
    """
    result = AmbientEntries(warnings=list(entries.warnings))
    replaced_hours = []
    stages = {stage.config_id: stage for stage in resource.levels}
    for (config, hour), values in entries.values.items():
        existing = {}
        for name in values:
            existing[name], _ = entered_hour_value(card.segments, stages[config], hour, name)
        has_other_reason = existing.get("reason") not in (None, AMBIENT_REASON)
        if has_other_reason and (existing["pmin"] or 0) >= (values["pmin"] or 0):
            values = {name: value for name, value in values.items() if name == "pmax"}
        result.values[config, hour] = values
        if any(existing[name] not in (None, value) for name, value in values.items()):
            replaced_hours.append(hour)
    if replaced_hours:
        warning = f"{hours_text(replaced_hours)}: this replaces what the ambient card had."
        result.warnings.insert(0, warning)
    return result


def rough_tables(resource: Resource) -> AmbientTables:
    """Return PMax tables from the fleet-average loss per °C for the resource's technology.

    Raises InputError if there is no average for that technology.
    """
    percent_per_degree = load_toml("suggestions")["ambient_loss"].get(resource.technology)
    if percent_per_degree is None:
        raise InputError(
            "There are fleet averages only for combined cycles, gas and steam turbines and "
            "reciprocating engines. Set the plant's technology, or enter its own table."
        )
    points = []
    for stage in resource.stages:
        if stage.pmax is None:
            continue
        for celsius in (_COLD_CELSIUS, _HOT_CELSIUS):
            share_lost = percent_per_degree / 100 * (celsius - _COLD_CELSIUS)
            pmax = rounded(stage.pmax * (1 - share_lost))
            points.append(AmbientPoint(to_fahrenheit(celsius), pmax=pmax, config=stage.config_id))
    return AmbientTables(resource_id=resource.id, points=tuple(points), is_rough=True)


def _build_curve(
    resource: Resource, stage: Stage, points: Sequence[AmbientPoint], name: str
) -> _TemperatureCurve:
    """Return the curve of one limit, "pmin" or "pmax", from a level's table.

    Raises InputError if that limit is not registered, or a temperature is blank or has two values.
    """
    level = resource.level_label(stage.config_id)
    if getattr(stage, name) is None:
        raise InputError(f"{resource.label}: register the PMin and PMax of {level} first.")
    mw_by_degrees: dict[Decimal, Decimal] = {}
    for point in points:
        mw = getattr(point, name)
        if mw is None:
            continue
        if point.fahrenheit is None or mw_by_degrees.get(point.fahrenheit, mw) != mw:
            raise InputError(
                f"{resource.label}: in the table for {level}, each row needs a temperature of its "
                "own."
            )
        mw_by_degrees.setdefault(point.fahrenheit, mw)
    return sorted(mw_by_degrees.items())


def _limits_at(
    resource: Resource, curves: _Curves, degrees: Decimal
) -> dict[_LevelAndLimit, Decimal]:
    """Return every level's PMin and PMax at a temperature.

    Where the plant has no table of its own, its limits follow from those of its configurations.
    """
    limits = {
        (stage.config_id, name): _limit_at(stage, name, curves[stage.config_id, name], degrees)
        for stage in resource.levels
        for name in _LIMITS
    }
    if len(resource.levels) == 1:
        return limits
    for name, widest in (("pmin", min), ("pmax", max)):
        if curves[None, name]:
            continue
        registered = widest(getattr(stage, name) for stage in resource.configurations)
        at_temperature = widest(limits[stage.id, name] for stage in resource.configurations)
        if at_temperature != registered:
            limits[None, name] = _clamp_to_registered(resource, at_temperature)
    return limits


def _limit_at(stage: Stage, name: str, curve: _TemperatureCurve, degrees: Decimal) -> Decimal:
    """Return one limit at a temperature, never wider than registered. No curve means no change."""
    registered: Decimal = getattr(stage, name)
    if not curve:
        return registered
    mw = rounded(_interpolate(curve, degrees))
    if name == "pmin":
        return _clamp_to_registered(stage, mw)
    return min(max(mw, Decimal(0)), registered)


def _interpolate(curve: _TemperatureCurve, degrees: Decimal) -> Decimal:
    """Return the curve's MW at a temperature. Past either end the curve is flat."""
    for (x0, y0), (x1, y1) in pairwise(curve):
        if x0 <= degrees <= x1:
            return y0 + (y1 - y0) * (degrees - x0) / (x1 - x0)
    coldest, coldest_mw = curve[0]
    _, hottest_mw = curve[-1]
    return coldest_mw if degrees < coldest else hottest_mw


def _clamp_to_registered(stage: Stage, mw: Decimal) -> Decimal:
    assert stage.pmin is not None
    assert stage.pmax is not None
    return min(max(mw, stage.pmin), stage.pmax)


def _in_whole_mw(stage: Stage, limits: Mapping[str, Decimal]) -> Mapping[str, Decimal]:
    """Return a level's limits on the safe side: PMax rounded down, and PMin rounded up.

    A limit that is as registered stays so, and both stay if rounding would leave no range.
    """
    registered = {name: getattr(stage, name) for name in _LIMITS}
    whole = {
        name: mw if mw == registered[name] else Decimal(ceil(mw) if name == "pmin" else floor(mw))
        for name, mw in limits.items()
    }
    before = registered | dict(limits)
    after = registered | whole
    loses_range = before["pmin"] <= before["pmax"] and after["pmin"] > after["pmax"]
    return limits if loses_range else whole


def _values_to_enter(stage: Stage, limits: Mapping[str, Decimal]) -> dict[str, Any]:
    """Return the segment values for these limits. One that is as registered is cleared."""
    values: dict[str, Any] = {
        name: None if mw == getattr(stage, name) else mw for name, mw in limits.items()
    }
    if "pmin" in values:
        values["reason"] = "" if values["pmin"] is None else AMBIENT_REASON
    return values


def _table_warnings(
    resource: Resource, stage: Stage, curves: _Curves, fahrenheit: Mapping[Hour, Decimal]
) -> list[str]:
    """Warn of a configuration that has no table, or of temperatures outside a level's table."""
    level = resource.level_label(stage.config_id)
    stage_curves = [curve for name in _LIMITS if (curve := curves[stage.config_id, name])]
    if not stage_curves:
        return [f"{level} has no table, so it is left as it is."] if stage.config_id else []
    temperatures = [[degrees for degrees, _ in curve] for curve in stage_curves]
    coldest = max(min(column) for column in temperatures)
    hottest = min(max(column) for column in temperatures)
    outside = [hour for hour, degrees in fahrenheit.items() if not coldest <= degrees <= hottest]
    if not outside:
        return []
    table = f"{number_text(coldest)} to {number_text(hottest)} °F"
    return [
        f"{hours_text(outside)}: the temperature is outside the table for {level} ({table}), so "
        "the nearest row was used."
    ]
