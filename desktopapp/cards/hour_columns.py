"""The columns of the hourly grid: what this card says, what all cards leave, and the cost."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from core.costs.day_costs import PricedDay
from core.model.card import Card, Segment
from core.model.fields import Field, fields_of
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.outages.hourly import hour_entry
from core.outages.provenance import account_of
from desktopapp.widgets.amounts import amount_cell
from desktopapp.widgets.grid.sheet import Cell, Heading, Tone

_FIELDS = fields_of(Segment)
_COST_HEADINGS = {"base": "Base cost", "rerate": "Re-rate part", "total": "Total cost"}
_UNAVAILABLE = Cell("unavailable", tone=Tone.ALERT, is_number=True)
_VARIES = "~"


@dataclass(frozen=True)
class HourColumn:
    heading: Heading
    cell: Callable[[int], Cell]  # from the hour's position in the day
    config: str | None = None
    field: Field | None = None  # of a segment, where the column is typed in


def entry_columns(day: PricedDay, card: Card, stage: Stage, prefix: str = "") -> list[HourColumn]:
    columns = []
    for field in (_FIELDS[name] for name in ("pmin", "pmax", "reason")):
        heading = Heading.of(field)
        heading = replace(heading, text=f"{prefix}\n{heading.text}") if prefix else heading
        cell = partial(_entry_cell, day.hours, card, stage, field)
        columns.append(HourColumn(heading, cell, stage.config_id, field))
    return columns


def net_columns(day: PricedDay, stage: Stage) -> list[HourColumn]:
    tip = f"In force after all of the day's cards. {_VARIES} marks a change within the hour."
    return [
        HourColumn(
            Heading(f"Net {_FIELDS[name].label}\n(MW)", tip), partial(_net_cell, day, stage, name)
        )
        for name in ("pmin", "pmax")
    ]


def cost_columns(day: PricedDay, stage: Stage) -> list[HourColumn]:
    """A stage's cost in its parts; for an MSG's plant level, each configuration's total."""
    tip = "Minimum load cost (Tariff 30.7.10.2). Parts are added before they are rounded."
    if stage.config_id in day.costs:
        shown = [(label, stage.config_id, part) for part, label in _COST_HEADINGS.items()]
    else:
        shown = [(f"{day.resource.label_of(each)} cost", each, "total") for each in day.costs]
    return [
        HourColumn(Heading(f"{label}\n($/h)", tip), partial(_cost_cell, day, config, part))
        for label, config, part in shown
    ]


def _entry_cell(hours: tuple[Hour, ...], card: Card, stage: Stage, field: Field, n: int) -> Cell:
    value, varies = hour_entry(card, stage, hours[n], field.name)
    cell = Cell.of(field, value)
    if varies and cell.is_number:
        cell = replace(cell, shown=f"{_VARIES}{cell.text}", tip=lambda: "For part of the hour.")
    return replace(cell, field=None) if card.published else cell


def _net_cell(day: PricedDay, stage: Stage, name: str, n: int) -> Cell:
    limits = day.limits[stage.config_id][n]
    value: Decimal | None = getattr(limits, name)
    text = _FIELDS[name].text(value)
    varies = len({getattr(part, name) for part in limits.slices}) > 1
    tone = Tone.MUTED if value == getattr(stage, name) else Tone.STRONG
    return Cell(
        text,
        shown=f"{_VARIES}{text}" if varies else "",
        tone=tone if limits.available else Tone.ALERT,
        is_number=True,
        tip=lambda: "\n".join(account_of(day.resource, day.cards, day.limits, stage, n)),
    )


def _cost_cell(day: PricedDay, config: str | None, part: str, n: int) -> Cell:
    cost, limits = day.costs[config][n], day.limits[config][n]
    if cost is None and None in (limits.pmin, limits.pmax):
        return Cell("missing", tone=Tone.ALERT, is_number=True, tip=lambda: "Missing: PMin or PMax")
    if cost is None:
        return _UNAVAILABLE if part == "total" else Cell()
    is_rerated = part != "base" and cost.rerate.value != 0
    tone = Tone.STRONG if is_rerated else Tone.PLAIN if part == "total" else Tone.MUTED
    return amount_cell(getattr(cost, part), tone)
