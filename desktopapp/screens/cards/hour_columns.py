"""The columns of the hourly grid: what this card says, what all cards leave, and the cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from core.costs.day_costs import PricedDay
from core.model.card import Segment
from core.model.fields import Field, fields_of
from core.model.stage import Stage
from core.model.wording import mid_sentence
from core.outages.hourly import hour_entry
from core.outages.limits import lowest_stated
from core.outages.provenance import account_of
from desktopapp.desk.amounts import amount_cell
from desktopapp.desk.grid.sheet import Cell, Heading, Tone
from desktopapp.screens.cards.open_card import OpenCard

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


def entry_columns(
    opened: OpenCard, stage: Stage, names: Iterable[str], prefix: str = ""
) -> list[HourColumn]:
    own = tuple(each for each in opened.card.segments if each.config == stage.config_id)
    opened, columns = replace(opened, card=replace(opened.card, segments=own)), []
    for field in (_FIELDS[name] for name in names):
        heading = Heading.of(field)
        heading = replace(heading, text=f"{prefix}\n{heading.text}") if prefix else heading
        columns.append(
            HourColumn(heading, partial(_entry_cell, opened, stage, field), stage.config_id, field)
        )
    return columns


def lowest_columns(day: PricedDay, stage: Stage, names: Iterable[str]) -> list[HourColumn]:
    def cell(name: str, n: int) -> Cell:
        return Cell.locked(
            _FIELDS[name], lowest_stated(day.cards, stage.config_id, day.hours[n], name)
        )

    tip = "The lowest that any of the day's cards states."
    return [
        HourColumn(Heading(f"Net {mid_sentence(_FIELDS[n].label)}", tip), partial(cell, n))
        for n in names
    ]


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


def _entry_cell(opened: OpenCard, stage: Stage, field: Field, n: int) -> Cell:
    value, varies = hour_entry(opened.card, stage, opened.day.hours[n], field.name)
    cell = Cell.of(field, value)
    if varies and cell.is_number:
        cell = replace(cell, shown=f"{_VARIES}{cell.text}", tip=lambda: "For part of the hour.")
    return replace(cell, field=None) if opened.is_locked else cell


def _net_cell(day: PricedDay, stage: Stage, name: str, n: int) -> Cell:
    limits = day.limits[stage.config_id][n]
    value: Decimal | None = getattr(limits, name)
    text = _FIELDS[name].text(value)
    tone = Tone.MUTED if value == getattr(stage, name) else Tone.STRONG
    return Cell(
        text,
        shown=f"{_VARIES}{text}" if limits.varies_in(name) else "",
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
