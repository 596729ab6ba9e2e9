"""The columns of the day sheet: every level's limits, the reason, and the costs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from core.costs.day_costs import PricedDay
from core.model.card import Segment
from core.model.fields import Field, Kind, fields_of
from core.model.stage import Stage
from core.outages.hourly import by_hour, hour_entry
from core.outages.limits import lowest_stated
from core.outages.provenance import account_of
from core.outages.reasons import reasons_in
from core.outages.slices import HourLimits
from desktopapp.screens.cards.open_card import OpenCard, owners_of
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, Heading, Tone

_FIELDS = fields_of(Segment)
_COST_HEADINGS = {"base": "Base cost", "rerate": "Re-rate part", "total": "Total cost"}
_OUT, _VARIES = "out", "~"
_LIMITS_TIP = (
    "In MW. Bold is what the highlighted card says, and the rest is the net of all cards. A typed "
    f"value that others override stands small beside the net. {_VARIES} is for part of the hour."
)


class DayColumn(NamedTuple):
    heading: Heading
    cell: Callable[[int], Cell]  # from the hour's position in the day
    config: str | None = None
    field: Field | None = None  # of a segment, where the column is typed in


class DayColumns:
    def __init__(self, opened: OpenCard) -> None:
        self._opened, self._day, self._owners = opened, opened.day, owners_of(opened.day)
        standing, card = opened.standing, opened.card
        rows = (*card.segments, *(standing.worked_out if standing else ()))
        self._stated = by_hour(rows, self._day.hours)

    def entries(self, names: Sequence[str]) -> list[DayColumn]:
        resource, columns = self._day.resource, []
        for stage, name in product(resource.levels, names):
            field, level = _FIELDS[name], resource.label_of(stage.config_id)
            is_limit = name in ("pmin", "pmax", "curtailment")
            text = f"{level}\n{field.label if is_limit else field.heading}"
            heading = Heading(
                text if resource.levels[1:] else field.heading,
                _LIMITS_TIP if is_limit else field.help,
                room="000 00" if name == "pmin" else "~000 00",
            )
            cell = partial(self._limit if is_limit else self._rate, stage, field)
            columns.append(DayColumn(heading, cell, stage.config_id, field))
        return columns

    def reason(self) -> DayColumn:
        field = _FIELDS["reason"]

        def cell(n: int) -> Cell:
            given = ", ".join(map(field.text, reasons_in(self._stated[n], self._day.hours[n])))
            return Cell(given, field if self._opened.takes_hours else None)

        tip = "Why PMin is raised. Given for one hour, it holds for that whole run of hours."
        return DayColumn(
            Heading(field.label, tip, field.code, room="Mechanical"), cell, None, field
        )

    def costs(self) -> list[DayColumn]:
        """Each configuration's total or, for a single stage, the cost in its parts."""
        day = self._day
        tip = "Minimum load cost (Tariff 30.7.10.2). Parts are added before they are rounded."
        shown: list[tuple[str, str | None, str]]
        if None in day.costs:
            shown = [(f"{label}\n($/h)", None, part) for part, label in _COST_HEADINGS.items()]
        else:
            shown = [(f"{day.resource.label_of(c)}\ncost ($/h)", c, "total") for c in day.costs]
        return [
            DayColumn(
                Heading(text, tip, room="00,000.00"), partial(_cost_cell, day, config, part), config
            )
            for text, config, part in shown
        ]

    def _limit(self, stage: Stage, field: Field, n: int) -> Cell:
        day, key, name = self._day, self._opened.card.key, field.name
        own, is_partial = hour_entry(self._stated[n], stage, day.hours[n], name)
        limits = day.limits[stage.config_id][n]
        net, typed = _net_text(stage, limits, name), f"{_VARIES * is_partial}{field.text(own)}"
        # A PMin over the net is not counted, and its finding says why; or else it lies dormant.
        is_over = name == "pmin" and (own or 0) > (limits.pmin or 0)
        is_uncounted = is_over and net != _OUT and not self._may_be_dormant(stage, n)
        is_same = own is not None and (net == typed or is_uncounted)
        if net == _OUT and own == 0:
            typed, is_same = _OUT, True
        has_others = len(day.cards) > (self._opened.standing is not None)
        others = (
            [each for each in self._causes(stage, name, n) if each != key] if has_others else []
        )
        keys = [key] * (own is not None) + others
        return Cell(
            field.text(own),
            field if self._opened.takes_hours else None,
            typed if is_same else net,
            Tone.STRONG if is_same else Tone.PLAIN if keys else Tone.MUTED,
            aside="" if is_same or own is None else typed,
            is_number=True,
            tip=partial(self._account, stage, n),
            open=partial(self._opened.session.turn_to, card_key=others[0])
            if others and own is None
            else None,
            owners=[self._owners[each] for each in keys if each in self._owners],
        )

    def _may_be_dormant(self, stage: Stage, n: int) -> bool:
        """The plant's own re-rate may be, while a configuration is out."""
        parts = (part for level in self._day.limits.values() for part in level[n].slices)
        return stage.config_id is None and any(part.out_by for part in parts)

    def _causes(self, stage: Stage, name: str, n: int) -> list[str]:
        """The cards that move this limit: at its own level or, failing that, through the plant."""
        limits = self._day.limits

        def at(config: str | None) -> list[str]:
            parts = limits[config][n].slices
            found = (p.rerates if name == "pmin" else p.curtailments for p in parts)
            return [*dict.fromkeys(key for each in found for key, mw in each.items() if mw)]

        limit = "pmin" if name == "pmin" else "pmax"
        is_moved = getattr(limits[stage.config_id][n], limit) != getattr(stage, limit)
        return at(stage.config_id) or (at(None) if is_moved else [])

    def _rate(self, stage: Stage, field: Field, n: int) -> Cell:
        day, config = self._day, stage.config_id
        own, is_partial = hour_entry(self._stated[n], stage, day.hours[n], field.name)
        is_rate = field.kind is Kind.NUMBER
        net = lowest_stated(day.cards, config, day.hours[n], field.name) if is_rate else own
        texts = dict.fromkeys(field.text(each) for each in (own, net) if each is not None)
        return replace(
            Cell.of(field, own),
            field=field if self._opened.takes_hours else None,
            shown=_VARIES * is_partial + "→".join(texts),
            tone=Tone.MUTED if own is None else Tone.STRONG,
        )

    def _account(self, stage: Stage, n: int) -> str:
        day = self._day
        return "\n".join(account_of(day.resource, day.cards, day.limits, stage, n))


def _net_text(stage: Stage, limits: HourLimits, name: str) -> str:
    if all(part.out_by for part in limits.slices):
        return _OUT
    limit, is_cut = "pmin" if name == "pmin" else "pmax", len(limits.slices) > 1
    value = getattr(limits if is_cut else limits.slices[0], limit)
    if name == "curtailment" and value is not None:
        value = stage.pmax - value
    return _VARIES * (is_cut and limits.varies_in(limit)) + _FIELDS[name].text(value)


def _cost_cell(day: PricedDay, config: str | None, part: str, n: int) -> Cell:
    cost, limits = day.costs[config][n], day.limits[config][n]
    if cost is None and None in (limits.pmin, limits.pmax):
        return Cell("missing", tone=Tone.ALERT, is_number=True, tip=lambda: "Missing: PMin or PMax")
    if cost is None:
        return Cell(_OUT, tone=Tone.ALERT, is_number=True) if part == "total" else Cell()
    is_rerated = part != "base" and cost.rerate.value != 0
    tone = Tone.STRONG if is_rerated else Tone.PLAIN if part == "total" else Tone.MUTED
    return amount_cell(getattr(cost, part), tone)
