"""This module builds the columns of the day sheet: each level's limits, the reason and the costs.

A level is the plant or one configuration. A cell is asked for by its hour's index in the day.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.fields import Field, FieldKind, fields_of
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, Segment
from core.model.stage import Stage
from core.outages.hourly import entered_hour_value, group_segments_by_hour
from core.outages.limits import lowest_stated_value
from core.outages.provenance import explain_hour_limits
from core.outages.reasons import reasons_in_hour
from core.outages.slices import HourLimits
from desktopapp.screens.outages.day.open_card import OpenCard, card_badges
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, Heading, Tone
from desktopapp.widgets.names import on_two_lines

_SEGMENT_FIELDS = fields_of(Segment)
_LIMIT_NAMES = ("pmin", "pmax", "curtailment")
_HEADING_WIDTH = 16  # characters
_COST_PART_LABELS = {"base": "Base cost", "rerate": "Re-rate part", "total": "Total cost"}
_OUT = "out"
_PART_HOUR_MARK = "~"
_LIMITS_TIP = (
    "In MW. Bold is what the highlighted card says, and the rest is the net of all cards. A typed "
    f"value that others override stands small beside the net. {_PART_HOUR_MARK} is for part of "
    "the hour."
)
_COST_TIP = "Minimum load cost (Tariff 30.7.10.2). Parts are added before they are rounded."


class DayColumn(NamedTuple):
    """A day column has a heading, and makes the cell for any hour of the day."""

    heading: Heading
    cell: Callable[[int], Cell]  # It takes the hour's index in the day.
    config: str | None = None  # None means the plant.
    field: Field | None = None  # Typing sets this field of a segment; a cost column has none.


class DayColumns:
    """This class builds columns from the open card and the day's computed limits and costs."""

    def __init__(self, open_card: OpenCard) -> None:
        self._open_card = open_card
        self._day = open_card.day
        self._badges = card_badges(open_card.day)
        self._has_unit_out = bool(open_card.card.unit_outages)
        segments = open_card.card.segments_on(self._day.day)
        if open_card.card_status:
            segments += open_card.card_status.derived_segments_on_day
        self._segments_by_hour = group_segments_by_hour(segments, self._day.hours)
        self._outages_cut_to_day = [
            replace(outage, segments=tuple(outage.segments_on(self._day.day)))
            for outage in self._day.outages
        ]

    def entry_columns(self, field_names: Sequence[str]) -> list[DayColumn]:
        """Return a column for each of these segment fields at each level, level by level."""
        return [
            self._entry_column(stage, _SEGMENT_FIELDS[name])
            for stage in self._day.resource.levels
            for name in field_names
        ]

    def reason_column(self) -> DayColumn:
        """Return the column that says why PMin is raised, which all the levels share."""
        field = _SEGMENT_FIELDS["reason"]
        tip = "Why PMin is raised. Given for one hour, it holds for that whole run of hours."
        heading = Heading(field.label, tip, field.code, sizing_text="Mechanical")
        return DayColumn(heading, partial(self._reason_cell, field), field=field)

    def energy_columns(self) -> list[DayColumn]:
        """Return a battery's energy limits. Another plant shows them only to be cleared."""
        segments = self._open_card.card.segments_on(self._day.day)
        is_typed = any(getattr(row, name) is not None for row in segments for name in ENERGY_FIELDS)
        if not (self._day.resource.is_storage or is_typed):
            return []
        columns = []
        for field in (_SEGMENT_FIELDS["min_energy"], _SEGMENT_FIELDS["max_energy"]):
            tip = f"{field.help} That CAISO takes this limit is unconfirmed."
            heading = Heading(f"{field.label}\n({field.unit})", tip, sizing_text="~0000 0000")
            columns.append(DayColumn(heading, partial(self._energy_cell, field), field=field))
        return columns

    def cost_columns(self) -> list[DayColumn]:
        """Return each configuration's minimum load cost, or a single stage's cost in its parts."""
        day = self._day
        is_single_stage = None in day.min_load_costs
        if is_single_stage:
            return [
                _cost_column(day, f"{label}\n($/h)", None, part)
                for part, label in _COST_PART_LABELS.items()
            ]
        return [
            _cost_column(
                day, f"{_level_heading(day.resource, config)}\ncost ($/h)", config, "total"
            )
            for config in day.min_load_costs
        ]

    def _entry_column(self, stage: Stage, field: Field) -> DayColumn:
        """Return the column in which one field is typed for one level."""
        resource = self._day.resource
        if field.name in _LIMIT_NAMES:
            field_label = field.label
            tip = _LIMITS_TIP
            make_cell = self._limit_cell
        else:
            field_label = field.heading
            tip = field.help
            make_cell = self._rate_cell
        if len(resource.levels) > 1:
            text = f"{_level_heading(resource, stage.config_id)}\n{field_label}"
        else:
            text = field.heading
        heading = Heading(text, tip, sizing_text="000 00" if field.name == "pmin" else "~000 00")
        return DayColumn(heading, partial(make_cell, stage, field), stage.config_id, field)

    def _field_if_editable(self, field: Field) -> Field | None:
        """Return the field, or None, which locks a cell, if the open card takes no typing."""
        return field if self._open_card.accepts_hourly_values else None

    def _reason_cell(self, field: Field, hour_index: int) -> Cell:
        """Return a cell that lists the open card's re-rate reasons in one hour."""
        reasons = reasons_in_hour(self._segments_by_hour[hour_index], self._day.hours[hour_index])
        text = ", ".join(field.format_value(reason) for reason in reasons)
        return Cell(text, self._field_if_editable(field))

    def _limit_cell(self, stage: Stage, field: Field, hour_index: int) -> Cell:
        """Return the cell for a level's PMin, PMax or curtailment in one hour.

        It shows the open card's value in bold, unless other cards override that. Then it shows the
        net of all cards, with the typed value in small type beside it.
        """
        typed, is_part_hour = entered_hour_value(
            self._segments_by_hour[hour_index], stage, self._day.hours[hour_index], field.name
        )
        limits = self._day.limits[stage.config_id][hour_index]
        net_text = _net_limit_text(stage, limits, field.name)
        typed_text = _mark_part_hour(field.format_value(typed), is_part_hour)
        if net_text == _OUT and typed == 0:
            typed_text = _OUT

        # A typed PMin above the net either breaks a rule, and its finding says why, or is dormant.
        is_rejected_pmin = (
            field.name == "pmin"
            and (typed or 0) > (limits.pmin or 0)
            and net_text != _OUT
            and not self._rerate_may_be_dormant(stage, hour_index)
        )
        open_key = self._open_card.card.key
        other_keys = [
            key for key in self._keys_moving_limit(stage, field.name, hour_index) if key != open_key
        ]
        card_keys = other_keys if typed is None else [open_key, *other_keys]

        shows_typed = typed is not None and (typed_text == net_text or is_rejected_pmin)
        is_plant_pmax = stage.config_id is None and field.name == "pmax"
        if is_plant_pmax and not shows_typed and typed is not None and self._has_unit_out:
            # As a PMax, a unit outage's share of the loss would be more than the plant can reach.
            share = field.format_value((stage.pmax or 0) - typed)
            typed_text = _mark_part_hour(f"-{share}", is_part_hour)
        net_tone = Tone.PLAIN if card_keys else Tone.MUTED
        open_other_card = None
        if typed is None and other_keys:
            open_other_card = partial(self._open_card.session.change_focus, card_key=other_keys[0])
        return Cell(
            field.format_value(typed),
            self._field_if_editable(field),
            display_text=typed_text if shows_typed else net_text,
            tone=Tone.STRONG if shows_typed else net_tone,
            side_text="" if shows_typed or typed is None else typed_text,
            is_number=True,
            get_tooltip=partial(self._limit_tip, stage, hour_index),
            on_open=open_other_card,
            sources=[self._badges[key] for key in card_keys if key in self._badges],
        )

    def _rerate_may_be_dormant(self, stage: Stage, hour_index: int) -> bool:
        """Return whether this level is the plant, and a unit outage rules out a level that hour."""
        return stage.config_id is None and any(
            time_slice.ruled_out_by
            for level_limits in self._day.limits.values()
            for time_slice in level_limits[hour_index].slices
        )

    def _keys_moving_limit(self, stage: Stage, field_name: str, hour_index: int) -> list[str]:
        """Return the keys of the cards that move a level's limit in one hour.

        If no card does so at the level itself but the limit has moved, the plant's cards did it.
        """
        limit = _limit_name(field_name)
        limits = self._day.limits[stage.config_id][hour_index]
        if keys := _card_keys(limits, limit):
            return keys
        if getattr(limits, limit) != getattr(stage, limit):
            return _card_keys(self._day.limits[None][hour_index], limit)
        return []

    def _rate_cell(self, stage: Stage, field: Field, hour_index: int) -> Cell:
        """Return the cell for a level's unit, ramp rate or service limit in one hour.

        If the lowest value of all cards differs from the typed one, it shows both, as "10→8".
        """
        hour = self._day.hours[hour_index]
        segments = self._segments_by_hour[hour_index]
        typed, is_part_hour = entered_hour_value(segments, stage, hour, field.name)
        net = typed
        if field.kind is FieldKind.NUMBER:
            net = lowest_stated_value(self._outages_cut_to_day, stage.config_id, hour, field.name)
        texts = dict.fromkeys(
            field.format_value(value) for value in (typed, net) if value is not None
        )
        return replace(
            Cell.for_field(field, typed),
            field=self._field_if_editable(field),
            display_text=_mark_part_hour("→".join(texts), is_part_hour),
            tone=Tone.MUTED if typed is None else Tone.STRONG,
        )

    def _energy_cell(self, field: Field, hour_index: int) -> Cell:
        """Return the cell for a battery's net energy limit, beside a typed one that differs."""
        net = self._day.energy_limits[hour_index]
        typed, is_part_hour = entered_hour_value(
            self._segments_by_hour[hour_index], self._day.resource, net.hour, field.name
        )
        net_value = field.format_value(getattr(net, field.name))
        net_text = _mark_part_hour(net_value, net.varies_in(field.name))
        typed_text = _mark_part_hour(field.format_value(typed), is_part_hour)
        card_keys = net.card_keys(field.name)
        if typed is not None:
            card_keys = list(dict.fromkeys([self._open_card.card.key, *card_keys]))
        shows_typed = typed is not None and typed_text == net_text
        net_tone = Tone.PLAIN if card_keys else Tone.MUTED
        return Cell(
            field.format_value(typed),
            self._field_if_editable(field),
            display_text=net_text,
            tone=Tone.STRONG if shows_typed else net_tone,
            side_text="" if shows_typed else typed_text,
            is_number=True,
            sources=[self._badges[key] for key in card_keys if key in self._badges],
        )

    def _limit_tip(self, stage: Stage, hour_index: int) -> str:
        """Return a tooltip that says which cards produce a level's limits in one hour."""
        day = self._day
        return "\n".join(
            explain_hour_limits(day.resource, day.outages, day.limits, stage, hour_index)
        )


def _limit_name(field_name: str) -> str:
    """Return the limit that a field sets. A curtailment is another way to give PMax."""
    return "pmin" if field_name == "pmin" else "pmax"


def _mark_part_hour(text: str, is_part_hour: bool) -> str:
    return _PART_HOUR_MARK + text if is_part_hour else text


def _card_keys(limits: HourLimits, limit: str) -> list[str]:
    """Return the keys of the cards that raise "pmin", or curtail "pmax", in one level's hour."""
    keys: list[str] = []
    for time_slice in limits.slices:
        mw_by_card = time_slice.rerates if limit == "pmin" else time_slice.curtailments
        for key, mw in mw_by_card.items():
            if mw and key not in keys:
                keys.append(key)
    return keys


def _net_limit_text(stage: Stage, limits: HourLimits, field_name: str) -> str:
    """Return the net PMin, PMax or curtailment of all cards, or "out" if out the whole hour."""
    if all(time_slice.ruled_out_by for time_slice in limits.slices):
        return _OUT
    limit = _limit_name(field_name)
    value = getattr(limits, limit)
    if field_name == "curtailment" and value is not None:
        value = stage.pmax - value
    return _mark_part_hour(_SEGMENT_FIELDS[field_name].format_value(value), limits.varies_in(limit))


def _level_heading(resource: Resource, config: str | None) -> str:
    return on_two_lines(resource.level_label(config), _HEADING_WIDTH)


def _cost_column(day: PricedDay, text: str, config: str | None, part: str) -> DayColumn:
    heading = Heading(text, _COST_TIP, sizing_text="00,000.00")
    return DayColumn(heading, partial(_cost_cell, day, config, part), config)


def _cost_cell(day: PricedDay, config: str | None, part: str, hour_index: int) -> Cell:
    """Return the cell for the "base", "rerate" or "total" part of an hour's minimum load cost."""
    cost = day.min_load_costs[config][hour_index]
    if cost is None:
        limits = day.limits[config][hour_index]
        if limits.pmin is None or limits.pmax is None:
            return Cell(
                "missing",
                tone=Tone.ALERT,
                is_number=True,
                get_tooltip=lambda: "Missing: PMin or PMax",
            )
        return Cell(_OUT, tone=Tone.ALERT, is_number=True) if part == "total" else Cell()
    if part != "base" and cost.rerate.value != 0:
        tone = Tone.STRONG
    elif part == "total":
        tone = Tone.PLAIN
    else:
        tone = Tone.MUTED
    return amount_cell(getattr(cost, part), tone)
