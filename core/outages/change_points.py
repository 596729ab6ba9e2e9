"""A statement as the moments at which its values change, which is how an outage is keyed in."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from core.model.card import SERVICES, Segment
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import FOREVER
from core.model.wording import mid_sentence, plain
from core.outages.validity import counted_curtailment, counted_pmin

Value = Decimal | str | None
Subject = tuple[str | None, str]  # a level and a segment's field; or a unit and UNIT
UNIT, OUT, BACK = "unit", "out", "back"
_RATES = ("ramp_rate", *SERVICES)


class ChangePoint(NamedTuple):
    subject: Subject
    at: datetime
    value: Value
    is_changed: bool = False  # since it was submitted
    was: Value = None  # what CAISO has for that moment
    is_withdrawn: bool = False  # CAISO has a point here, and there is no longer one


def change_points(
    resource: Resource, rows: Sequence[Segment], told: Sequence[Segment] | None = None
) -> list[ChangePoint]:
    """Units first, then by level and limit, in time order. Each ends with its return to normal."""
    points = []
    for subject, usual, value_of in _subjects(resource, [*rows, *(told or ())]):
        now = _steps(rows, usual, value_of, subject)
        then = now if told is None else _steps(told, usual, value_of, subject)
        value = was = usual
        for at in sorted({*now, *then}):
            value, was = now.get(at, value), then.get(at, was)
            is_changed = value != was or (at in now) != (at in then)
            points.append(ChangePoint(subject, at, value, is_changed, was, at not in now))
    return points


def subject_name(resource: Resource, subject: Subject) -> str:
    level, name = subject
    if name == UNIT:
        return level or ""
    return f"{resource.label_of(level)} {mid_sentence(fields_of(Segment)[name].label)}"


def value_text(value: Value) -> str:
    return plain(value) if isinstance(value, Decimal) else value or "normal"


def _subjects(
    resource: Resource, rows: Sequence[Segment]
) -> Iterator[tuple[Subject, Value, Callable[[Segment], Value]]]:
    def if_out(unit: str, row: Segment) -> Value:
        return OUT if row.is_unit_outage and row.unit == unit else None

    for unit in sorted({row.unit for row in rows if row.is_unit_outage}):
        yield (unit, UNIT), BACK, partial(if_out, unit)
    levels = {row.config for row in rows}
    for stage in (each for each in resource.levels if each.config_id in levels):
        yield (stage.config_id, "pmax"), stage.pmax, partial(_pmax, stage)
        yield (stage.config_id, "pmin"), stage.pmin, partial(counted_pmin, stage=stage)
        yield from (((stage.config_id, name), None, attrgetter(name)) for name in _RATES)


def _pmax(stage: Stage, row: Segment) -> Value:
    lost = counted_curtailment(row, stage)
    return None if lost is None or stage.pmax is None else max(Decimal(0), stage.pmax - lost)


def _steps(
    rows: Sequence[Segment], usual: Value, value_of: Callable[[Segment], Value], subject: Subject
) -> dict[datetime, Value]:
    """Of two rows for the same time, the higher PMin holds, and otherwise the later row."""
    level, name = subject
    own = (row for row in rows if row.runs_forward and (name == UNIT or row.config == level))
    given = [(row, value) for row in own if (value := value_of(row)) is not None]
    if name == "pmin":
        given.sort(key=lambda each: each[1])
    edges = sorted({t for row, _ in given for t in (row.start, row.end) if t})
    values = [usual] * len(edges)
    for row, value in given:
        first, last = bisect_left(edges, row.start), bisect_left(edges, row.end or FOREVER)
        values[first:last] = [value] * (last - first)
    steps = zip(edges, values, [usual, *values], strict=False)
    return {at: value for at, value, before in steps if value != before}
