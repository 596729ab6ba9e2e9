"""A card seen, and edited, an hour at a time. Minutes outside the edited hour are left alone."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

from core.model.card import Card, Segment
from core.model.fields import fields_of
from core.model.stage import Stage
from core.model.trade_day import FOREVER, Hour, Span
from core.outages.slices import DayLimits
from core.outages.unit_rows import tidied

HourValues = Mapping[tuple[str | None, Hour], Mapping[str, Any]]  # (config, hour) to field values
_BLANK = {name: field.blank for name, field in fields_of(Segment).items()}


def segments_in(rows: Iterable[Segment], config: str | None, hour: Hour) -> list[Segment]:
    return [s for s in rows if s.config == config and s.overlaps(hour.start, hour.end)]


def by_hour(segments: Iterable[Segment], hours: Sequence[Hour]) -> list[list[Segment]]:
    """For each of these hours, which are in order, the rows that are in force in it."""
    starts, ends = [each.start for each in hours], [each.end for each in hours]
    rows: list[list[Segment]] = [[] for _ in hours]
    for row in segments:
        if row.start < (end := row.end or FOREVER):
            for own in rows[bisect_right(ends, row.start) : bisect_left(starts, end)]:
                own.append(row)
    return rows


def hour_entry(rows: Iterable[Segment], stage: Stage, hour: Hour, name: str) -> tuple[Any, bool]:
    """What a card's rows give for a field in an hour, and whether that is for only part of it."""
    inside = segments_in(rows, stage.config_id, hour)
    given = [(s, value) for s in inside if (value := _entered(s, stage, name)) not in (None, "")]
    if not given:
        return None, False
    if len(given) == 1:
        ((only, value),) = given
        return value, only.start > hour.start or (only.end or hour.end) < hour.end
    cuts = {hour.start, *(t for s, _ in given for t in (s.start, s.end) if t)}
    through_hour = []
    for instant in (cut for cut in sorted(cuts) if hour.start <= cut < hour.end):
        values = [v for s, v in given if s.start <= instant < (s.end or hour.end)]
        through_hour.append(max(values if name == "pmin" else values[-1:], default=None))
    shown = (max if name in ("pmin", "curtailment") else min)(
        v for v in through_hour if v is not None
    )
    return shown, len(set(through_hour)) > 1


def _entered(segment: Segment, stage: Stage, name: str) -> Any:
    if name == "pmax" and segment.curtailment is not None and stage.pmax is not None:
        return stage.pmax - segment.curtailment
    if name == "curtailment" and segment.pmax is not None and stage.pmax is not None:
        return stage.pmax - segment.pmax
    return getattr(segment, name)


def with_hours(card: Card, values: HourValues) -> Card:
    """The card with these values set for the whole of each hour; a blank value clears one."""
    by_config: dict[str | None, list[Segment]] = {}
    outages = []
    for segment in tidied(card.segments):
        if segment.unit_out and segment.is_unit_outage:
            outages.append(segment)
        else:
            by_config.setdefault(segment.config, []).append(segment)
    for (config, hour), entered in values.items():
        _set_hour(by_config.setdefault(config, []), config, hour, entered)
    return replace(card, segments=tuple(chain(outages, *by_config.values())))


def with_span(card: Card, config: str | None, span: Span, values: Mapping[str, Any]) -> Card:
    """As `with_hours`, for any span."""
    start, end = span
    edited = with_hours(card, {(config, Hour(0, start, end or FOREVER)): values})
    kept = (each for each in edited.segments if each.start != FOREVER)
    return replace(
        card, segments=tuple(replace(s, end=None) if s.end == FOREVER else s for s in kept)
    )


def _set_hour(
    pieces: list[Segment], config: str | None, hour: Hour, entered: Mapping[str, Any]
) -> None:
    inside = _cut_out(pieces, hour)
    values = dict(entered)
    if "pmax" in values:
        values.setdefault("curtailment", None)
    if "curtailment" in values:
        values.setdefault("pmax", None)
    if "pmin" in values:
        # The reason stays with the PMin that it explains.
        values.setdefault(
            "reason", next((pieces[n].reason for n in inside if pieces[n].reason), "")
        )
    cleared = {name: _BLANK[name] for name in values}

    rerates = [n for n in inside if pieces[n].pmin is not None]
    part_hour_reason = values.pop("reason", None) if rerates and "pmin" not in values else None
    whole = [n for n in inside if (pieces[n].start, pieces[n].end) == (hour.start, hour.end)][-1:]
    for n in inside:
        reason = {"reason": part_hour_reason} if part_hour_reason and n in rerates else {}
        pieces[n] = replace(pieces[n], **cleared | reason | (values if n in whole else {}))
    for n in reversed(inside):
        if pieces[n].is_blank:
            del pieces[n]
    if not (whole or (new := Segment(hour.start, hour.end, config, **values)).is_blank):
        at = next((n for n, piece in enumerate(pieces) if piece.start >= hour.end), len(pieces))
        pieces.insert(at, new)


def _cut_out(pieces: list[Segment], hour: Hour) -> list[int]:
    """Splits those that run over the hour's edges, and gives the positions of all within it."""
    opens, closes, inside, added = hour.start, hour.end, [], 0
    near = [n for n, s in enumerate(pieces) if s.start < closes and opens < (s.end or closes)]
    for at in near:
        if (segment := pieces[(n := at + added)]).runs_forward:
            pieces[n : n + 1] = parts = _split(segment, hour)
            inside.append(n + (segment.start < opens))
            added += len(parts) - 1
    return inside


def _split(segment: Segment, hour: Hour) -> list[Segment]:
    """The segment's parts before, inside and after the hour."""
    pieces = []
    if segment.start < hour.start:
        pieces.append(replace(segment, end=hour.start))
        segment = replace(segment, start=hour.start)
    if segment.end is None or segment.end > hour.end:
        return [*pieces, replace(segment, end=hour.end), replace(segment, start=hour.end)]
    return [*pieces, segment]


def entry_for_net(
    limits: DayLimits, card: Card, stage: Stage, hour: Hour, limit: str, mw: Decimal
) -> dict[str, Any]:
    """What a card must say for the net PMin or PMax to be this, beside the other cards."""
    if limit == "pmin":
        return {"pmin": None if mw == stage.pmin else mw}
    slices = next(each.slices for each in limits[stage.config_id] if each.hour == hour)
    others = max(sum(v for key, v in s.curtailments.items() if key != card.key) for s in slices)
    return {"pmax": mw + others if mw + others < (stage.pmax or 0) else None}
