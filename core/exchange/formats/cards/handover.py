"""What an operator keys into CAISO's outage system, and hands to the next shift."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from core.costs.day_costs import PricedDay
from core.costs.min_load import HourCost
from core.exchange.writing.pages import Block, Shown
from core.model.card import Card, Segment
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import FOREVER, clock_text
from core.model.wording import listed, mid_sentence, rounded
from core.outages.change_points import UNIT, ChangePoint, Subject, subject_name, value_text
from core.outages.reporting import deadline_text
from core.outages.slices import Slice
from core.outages.statements import Standing, Status
from core.outages.validity import REASONS

_DETAILS = ("outage_type", "oms_id", "discovered", "reported", "emergency_return", "description")
_MOST_COLUMNS, _MOST_LEVELS = 9, 4  # in one table, so that it fits across a page


@dataclass(frozen=True)
class Handover:
    day: PricedDay
    sent: Mapping[str, Card] = field(default_factory=dict)  # those being submitted with it

    def card_blocks(self) -> list[Block]:
        """Each card's details, and then its change points."""
        blocks = []
        for standing in sorted(self.day.standings.values(), key=lambda each: each.card.is_locked):
            heading = f"{self.day.resource.label}: {standing.card.label}"
            blocks.append(Block(heading, self._details(standing)))
            blocks += _points(standing) if standing.status is not Status.CANCELLED else []
        return blocks

    def net_blocks(self) -> list[Block]:
        """An hour in which a limit changes has a row for each stretch, and one mean cost."""
        day, levels = self.day, self.day.resource.levels
        about = f"{day.resource.id}. {day.basis}. A cost is the minimum load cost of its hour."
        blocks = [Block(f"{day.resource.label}: the net of all cards, and its cost", [about])]
        for first in range(0, len(levels), _MOST_LEVELS):
            blocks.append(_net(day, levels[first : first + _MOST_LEVELS]))
        return blocks

    def _details(self, standing: Standing) -> list[str]:
        card, status = self.sent.get(standing.card.key, standing.card), standing.status
        state = str(status)
        if card.key in self.sent:
            state = "Submitted now, as an update" if status is Status.OUTDATED else "Submitted now"
        lines = [f"{state}. In force {in_force_text(card)}."]
        if standing.worked_out and any(each.key != card.key for each in standing.others):
            lines.append("For the plant, it states only what is lost beyond the other cards.")
        declared = (fields_of(Card)[name] for name in _DETAILS)
        given = [
            f"{f.heading}: {text}" for f in declared if (text := f.text(getattr(card, f.name)))
        ]
        if reasons := sorted({REASONS.get(s.reason, s.reason) for s in card.segments if s.reason}):
            given.insert(0, f"Reason for PMin: {listed(reasons)}")
        if units := sorted({s.unit for s in card.segments if s.unit}):
            given.insert(0, f"Unit: {listed(units)}")
        given.insert(0, f"Resource ID: {card.resource_id}")
        lines += [".  ".join(given[n : n + 3]) for n in range(0, len(given), 3)]
        for name, was in standing.changed_details.items():
            detail = fields_of(Card)[name]
            lines.append(
                f"Changed: {mid_sentence(detail.label)}, from {detail.text(was) or 'blank'}."
            )
        if card.key not in self.sent:
            due = (each for each in self.day.deadlines[card.key] if each.given is None)
            lines += [f"{deadline_text(each, self.day.day)}." for each in due]
        return lines


def in_force_text(card: Card) -> str:
    rows = [each for each in card.segments if each.runs_forward]
    if not rows:
        return "at no time"
    last = max(each.end or FOREVER for each in rows)
    until = "further notice" if last == FOREVER else clock_text(last)
    return f"from {clock_text(min(each.start for each in rows))} until {until}"


def _points(standing: Standing) -> Iterator[Block]:
    """A column for each level and limit, with a value only where it changes."""
    by_subject: dict[Subject, dict[datetime, ChangePoint]] = {}
    for point in standing.points:
        by_subject.setdefault(point.subject, {})[point.at] = point
    subjects = list(by_subject)
    for first in range(0, len(subjects), _MOST_COLUMNS):
        some = {each: by_subject[each] for each in subjects[first : first + _MOST_COLUMNS]}
        yield _points_table(standing.resource, some)


def _points_table(
    resource: Resource, by_subject: Mapping[Subject, Mapping[datetime, ChangePoint]]
) -> Block:
    times = sorted({at for points in by_subject.values() for at in points})
    columns: dict[str, list[Shown]] = {"From (Pacific)": [*map(clock_text, times)]}
    marked, notes = set(), [list[str]() for _ in times]
    for subject, points in by_subject.items():
        name, found = subject_name(resource, subject), [points.get(at) for at in times]
        for row, point in enumerate(found):
            if point and point.is_changed:
                marked.add((row, len(columns)))
                notes[row].append(_change(name, point))
        values = [_shown(point) if point else None for point in found]
        unit = "" if subject[1] == UNIT else f" ({fields_of(Segment)[subject[1]].unit})"
        columns[f"{name}{unit}"] = values
        if subject == (None, "pmax") and (whole := resource.pmax) is not None:
            lost = [whole - each if isinstance(each, Decimal) else None for each in values]
            columns["Plant curtailed (MW)"] = [*lost]
    if marked:
        columns["Changed since submitted"] = ["; ".join(each) for each in notes]
    return Block(columns=[*columns], rows=[*zip(*columns.values(), strict=True)], marked=marked)


def _shown(point: ChangePoint) -> Shown:
    if point.is_withdrawn:
        return "remove"
    return value_text(None) if point.value is None else point.value


def _change(name: str, point: ChangePoint) -> str:
    if point.value == point.was and not point.is_withdrawn:
        return f"{name} is new"
    return f"{name} was {value_text(point.was)}"


def _net(day: PricedDay, levels: Sequence[Stage]) -> Block:
    columns, money = ["Hour", "From"], []
    for stage in levels:
        level = day.resource.label_of(stage.config_id)
        columns += [f"{level} PMin (MW)", f"{level} PMax (MW)"]
        if stage.config_id in day.costs:
            money.append(len(columns))
            columns.append(f"{level} cost ($/h)")
    rows: list[list[Shown]] = []
    for position, hour in enumerate(day.hours):
        stretches = zip(*(day.limits[s.config_id][position].slices for s in levels), strict=True)
        distinct = (
            next(same) for _, same in groupby(stretches, lambda parts: [*map(_limits, parts)])
        )
        for n, parts in enumerate(distinct):
            row: list[Shown] = [str(hour), clock_text(parts[0].start).partition(" ")[2]]
            for stage, part in zip(levels, parts, strict=True):
                row += _limits(part)
                if stage.config_id in day.costs:
                    cost = None if n else day.costs[stage.config_id][position]
                    row.append(_cost(cost) if cost else None)
            rows.append(row)
    return Block(columns=columns, rows=rows, money=money)


def _limits(part: Slice) -> list[Shown]:
    return [part.pmin, part.pmax] if part.available else [None, "out"]


def _cost(cost: HourCost) -> Shown:
    return "missing" if cost.total.value is None else rounded(cost.total.value)
