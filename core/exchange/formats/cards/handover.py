"""This module lays out what an operator keys into CAISO's system and hands to the next shift.

It makes blocks of headings, lines and tables, which a workbook and a PDF both show.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from core.costs.min_load import HourCost
from core.costs.priced_day import PricedDay
from core.exchange.writing.pages import ReportBlock, ReportValue
from core.model.card import Card
from core.model.fields import fields_of
from core.model.ordering import natural_order
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.stage import Stage
from core.model.trade_day import FOREVER, clock_text
from core.model.wording import list_text, rounded, uncapitalize
from core.outages.change_points import (
    PLANT_CURTAILMENT,
    UNIT,
    ChangePoint,
    PointSubject,
    keying_name,
    value_text,
)
from core.outages.keying import NET_HEADING, keying_points, net_pmax_at
from core.outages.reporting import deadline_text
from core.outages.slices import Slice
from core.outages.statements import CardStatus, SubmissionStatus
from core.outages.validity import RERATE_REASONS

_DETAILS = (
    "outage_type",
    "oms_id",
    "discovered",
    "reported",
    "emergency_return",
    "substitute",
    "substitute_mw",
    "description",
)
_DETAILS_PER_LINE = 3
_TASKS = {
    SubmissionStatus.DRAFT: "Enter this outage.",
    SubmissionStatus.OUTDATED: "Update this outage.",
    SubmissionStatus.CANCELLATION_DUE: "Cancel this outage.",
}
# A table with more than these is split, so that it fits across a page.
_MOST_SUBJECTS = 6
_MOST_LEVELS = 4


@dataclass(frozen=True)
class Handover:
    """A handover presents one resource's cards for one day, with their net limits and cost."""

    day: PricedDay

    @property
    def cards_to_send(self) -> list[CardStatus]:
        """Return the cards that CAISO has yet to be told of, with cancellations last."""
        unsent = [status for status in self.day.card_statuses.values() if status.is_unsent]
        return sorted(unsent, key=lambda status: not status.card.limits_plant)

    def card_blocks(self) -> list[ReportBlock]:
        """Return the keying sheet: the details and change points of each card to send."""
        plant = self.day.resource.label
        blocks = []
        for card_status in self.cards_to_send:
            heading = f"{plant}: {card_status.card.title}"
            blocks.append(ReportBlock(heading, self._card_lines(card_status)))
            if card_status.card.limits_plant:
                blocks.extend(_change_point_tables(card_status))
        return blocks or [ReportBlock(plant, ["No card needs sending."])]

    def net_blocks(self) -> list[ReportBlock]:
        """Return a heading, and then tables of each level's net PMin, PMax and cost by the hour."""
        day = self.day
        levels = day.resource.levels
        about = (
            f"{day.resource.id}. {day.registration_text}. A cost is the minimum load cost of its "
            "hour."
        )
        blocks = [ReportBlock(f"{day.resource.label}: the net of all cards, and its cost", [about])]
        for first in range(0, len(levels), _MOST_LEVELS):
            blocks.append(_net_table(day, levels[first : first + _MOST_LEVELS]))
        return blocks

    def _card_lines(self, card_status: CardStatus) -> list[str]:
        """Return the lines under a card's heading: its state, details, changes and deadlines."""
        card = card_status.card
        task = _TASKS[card_status.status]
        if not card.limits_plant:
            card = replace(card, segments=card.submitted_segments)
        lines = [f"{task} It runs {_in_force_text(card)}."]
        if card_status.derived_segments and any(
            other.key != card.key for other in card_status.related
        ):
            lines.append(
                "Its curtailment is only what is lost beyond the other cards. The net is for "
                "checking, and is not keyed in."
            )
        details = _detail_texts(card)
        for first in range(0, len(details), _DETAILS_PER_LINE):
            lines.append(".  ".join(details[first : first + _DETAILS_PER_LINE]))
        for name, old_value in card_status.changed_details.items():
            detail = fields_of(Card)[name]
            old_text = detail.format_value(old_value) or "blank"
            lines.append(f"Changed: {uncapitalize(detail.label)}, from {old_text}.")
        for deadline in self.day.deadlines[card.key]:
            if deadline.reported is None:
                lines.append(f"{deadline_text(deadline, self.day.day)}.")
        return lines


def _in_force_text(card: Card) -> str:
    """Say from when until when a card is in force."""
    segments = [segment for segment in card.segments if segment.has_duration]
    if not segments:
        return "at no time"
    start = min(segment.start for segment in segments)
    end = max(segment.end or FOREVER for segment in segments)
    until = "further notice" if end == FOREVER else clock_text(end)
    return f"from {clock_text(start)} until {until}"


def _detail_texts(card: Card) -> list[str]:
    """Return a "label: value" text for each of a card's details that is not blank."""
    texts = [f"Resource ID: {card.resource_id}"]
    if units := {segment.unit for segment in card.segments if segment.unit}:
        texts.append(f"Unit: {list_text(sorted(units, key=natural_order))}")
    if any(segment.resource_out for segment in card.segments):
        texts.append("The whole resource is out")
    reason_codes = {segment.reason for segment in card.segments if segment.reason}
    if reasons := {RERATE_REASONS.get(code, code) for code in reason_codes}:
        texts.append(f"Reason for PMin: {list_text(sorted(reasons))}")
    for name in _DETAILS:
        detail = fields_of(Card)[name]
        if text := detail.format_value(getattr(card, name)):
            texts.append(f"{detail.heading}: {text}")
    return texts


def _change_point_tables(card_status: CardStatus) -> Iterator[ReportBlock]:
    """Yield a card's change points, in as many tables as it takes to fit across a page.

    A subject is one limit of one level, or one physical unit.
    """
    points_by_subject: dict[PointSubject, dict[datetime, ChangePoint]] = {}
    points = keying_points(card_status)
    net_by_time = net_pmax_at(card_status, points)
    for point in points:
        points_by_subject.setdefault(point.subject, {})[point.at] = point
    entries = list(points_by_subject.items())
    for first in range(0, len(entries), _MOST_SUBJECTS):
        table_points = dict(entries[first : first + _MOST_SUBJECTS])
        yield _change_point_table(card_status.resource, table_points, net_by_time)


def _change_point_table(
    resource: Resource,
    points_by_subject: Mapping[PointSubject, Mapping[datetime, ChangePoint]],
    net_by_time: Mapping[datetime, Decimal],
) -> ReportBlock:
    """Return a row for each time and a column for each subject, filled only where it changes.

    A cell that differs from what was submitted is marked, and a last column says what it was.
    """
    times = sorted({time for points in points_by_subject.values() for time in points})
    columns: dict[str, list[ReportValue]] = {"From (Pacific)": [clock_text(time) for time in times]}
    marked_cells = set()
    notes_by_row: list[list[str]] = [[] for _ in times]
    for subject, points in points_by_subject.items():
        name = keying_name(subject)
        cells: list[ReportValue] = []
        for row, time in enumerate(times):
            point = points.get(time)
            cells.append(_change_point_cell(point) if point else None)
            if point and point.is_changed:
                marked_cells.add((row, len(columns)))
                notes_by_row[row].append(_change_note(name, point))
        _, limit_name = subject
        unit = "" if limit_name == UNIT else f" ({fields_of(Segment)[limit_name].unit})"
        columns[f"{name}{unit}"] = cells
        if subject == PLANT_CURTAILMENT:
            columns[f"{NET_HEADING} (MW)"] = [net_by_time.get(time) for time in times]
        elif subject == (None, "pmax") and resource.pmax is not None:
            columns["Plant curtailed (MW)"] = [
                resource.pmax - pmax if isinstance(pmax, Decimal) else None for pmax in cells
            ]
    if marked_cells:
        columns["Changed since submitted"] = ["; ".join(notes) for notes in notes_by_row]
    rows = list(zip(*columns.values(), strict=True))
    return ReportBlock(columns=list(columns), rows=rows, highlighted_cells=marked_cells)


def _change_point_cell(point: ChangePoint) -> ReportValue:
    """Return what to key in for a change point: its value, or a word if it has none."""
    if point.is_withdrawn:
        return "remove"
    return value_text(None) if point.value is None else point.value


def _change_note(name: str, point: ChangePoint) -> str:
    """Say how a change point differs from what was submitted."""
    if point.value == point.submitted_value and not point.is_withdrawn:
        return f"{name} is new"
    return f"{name} was {value_text(point.submitted_value)}"


def _net_table(day: PricedDay, levels: Sequence[Stage]) -> ReportBlock:
    """Return the net PMin, PMax and minimum load cost of some levels, hour by hour."""
    headings = ["Hour", "From"]
    money_columns = []
    for stage in levels:
        label = day.resource.level_label(stage.config_id)
        headings += [f"{label} PMin (MW)", f"{label} PMax (MW)"]
        if stage.config_id in day.min_load_costs:
            money_columns.append(len(headings))
            headings.append(f"{label} cost ($/h)")
    rows = []
    for hour_index in range(len(day.hours)):
        rows += _net_rows_of_hour(day, levels, hour_index)
    return ReportBlock(columns=headings, rows=rows, money_columns=money_columns)


def _net_rows_of_hour(
    day: PricedDay, levels: Sequence[Stage], hour_index: int
) -> list[list[ReportValue]]:
    """Return a row for an hour's start, and another for each change to a limit within the hour.

    Only the first row has a cost, which is the mean of the whole hour.
    """
    slices_by_level = [day.limits[stage.config_id][hour_index].slices for stage in levels]
    rows: list[list[ReportValue]] = []
    previous_limits = None
    for slices in zip(*slices_by_level, strict=True):  # These are the levels' slices at one time.
        limits = [_limit_cells(time_slice) for time_slice in slices]
        if limits == previous_limits:
            continue
        previous_limits = limits
        time_of_day = clock_text(slices[0].start).partition(" ")[2]
        row: list[ReportValue] = [str(day.hours[hour_index]), time_of_day]
        for stage, limit_cells in zip(levels, limits, strict=True):
            row += limit_cells
            if stage.config_id in day.min_load_costs:
                cost = None if rows else day.min_load_costs[stage.config_id][hour_index]
                row.append(_cost_cell(cost) if cost else None)
        rows.append(row)
    return rows


def _limit_cells(time_slice: Slice) -> list[ReportValue]:
    """Return a level's PMin and PMax cells, which say "out" while it is unavailable."""
    return [time_slice.pmin, time_slice.pmax] if time_slice.available else [None, "out"]


def _cost_cell(cost: HourCost) -> ReportValue:
    return "missing" if cost.total.value is None else rounded(cost.total.value)
