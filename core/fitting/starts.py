"""This module measures the fuel that a plant burns from first fire until PMin."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median
from typing import NamedTuple

import numpy as np

from core.fitting.history import Floats
from core.fitting.moves import OFF, UNKNOWN, Positions
from core.fitting.results import FittedStart
from core.fitting.runs import find_stretches
from core.model.wording import pluralize

# A start is of the coldest kind for which the plant has been off at least this many hours.
COOLING_HOURS = {"Hot": 0, "Warm": 8, "Cold": 48}
MIN_STARTS = 3  # With fewer, a median cannot outvote a stray reading.
_MAX_START_HOURS = 36
_NEAR_PMIN = 0.95  # A plant that is held at PMin reads a little under it in many hours.
# A turbine at no load burns about as much as this share of PMin adds. It only splits one hour.
_NO_LOAD_SHARE = 0.4


@dataclass(frozen=True)
class MeasuredStarts:
    """Measured starts give each stage's start-up fuel, and say what was left out of it."""

    by_stage: tuple[tuple[FittedStart, ...], ...]
    notes: tuple[str, ...]


class _Start(NamedTuple):
    position: int
    kind: str
    fuel: float
    is_within_hour: bool  # It reached PMin in its first hour with any output.


class _Arrival(NamedTuple):
    hour: int  # The plant reached PMin in this hour,
    fuel_share: float  # after it had burned this share of the hour's fuel.


def measure_starts(
    positions: Positions,
    mw: Floats,
    fuel: Floats,
    pmins: Sequence[float],
    names: Sequence[str],
) -> MeasuredStarts:
    """Return the median fuel of each stage's hot, warm and cold starts.

    `mw` and `fuel` are the whole plant's for each hour, including those with fuel and no output.
    A start belongs to the stage of its first hour with output.
    """
    is_burning = fuel > _standby_fuel(positions, fuel)
    rests = [rest for rest in find_stretches(positions == OFF) if rest.stop < len(positions)]
    rests = [rest for rest in rests if positions[rest.stop] != UNKNOWN]
    starts = []
    for rest in rests:
        first_fire = rest.stop
        while first_fire > rest.start and is_burning[first_fire - 1]:
            first_fire -= 1
        kind = _kind_of_start(positions, range(rest.start, first_fire))
        position = int(positions[rest.stop])
        arrival = _find_arrival(positions, mw, rest.stop, float(pmins[position]))
        if kind is None or arrival is None or arrival.hour - first_fire > _MAX_START_HOURS:
            continue
        burned = fuel[first_fire : arrival.hour].sum() + arrival.fuel_share * fuel[arrival.hour]
        if np.isfinite(burned):
            starts.append(_Start(position, kind, float(burned), arrival.hour == rest.stop))

    notes = []
    if starts:
        notes.append(
            f"A start counts as warm after {COOLING_HOURS['Warm']} hours off, and as cold after "
            f"{COOLING_HOURS['Cold']}. Its fuel is the median from first fire until PMin."
        )
    if len(starts) < len(rests):
        notes.append(
            f"Start-up fuel leaves out {len(rests) - len(starts)} of "
            f"{pluralize(len(rests), 'start')}, in which the plant did not reach PMin, the fire "
            "had not gone out, or readings are missing."
        )
    if not rests:
        notes.append("The history shows no start, so it gives no start-up fuel.")
    by_stage = []
    for position, name in enumerate(names):
        rows, stage_notes = _start_rows(
            name, [start for start in starts if start.position == position]
        )
        by_stage.append(rows)
        notes += stage_notes
    return MeasuredStarts(tuple(by_stage), tuple(notes))


def _standby_fuel(positions: Positions, fuel: Floats) -> float:
    """Return the most that a plant with no fire reads, since a meter may never fall to zero."""
    while_off = fuel[(positions == OFF) & np.isfinite(fuel)]
    return 3 * float(np.quantile(while_off, 0.25)) if len(while_off) else 0


def _kind_of_start(positions: Positions, hours_without_fire: range) -> str | None:
    """Return "Hot", "Warm" or "Cold", or None if the time without fire is none or is unknown."""
    kind = [name for name, hours in COOLING_HOURS.items() if len(hours_without_fire) >= hours][-1]
    follows_a_run = (
        hours_without_fire.start > 0 and positions[hours_without_fire.start - 1] != UNKNOWN
    )
    return kind if hours_without_fire and (follows_a_run or kind == "Cold") else None


def _find_arrival(positions: Positions, mw: Floats, first: int, pmin: float) -> _Arrival | None:
    """Return when the plant reached PMin, or None if a stop or a gap came before that."""
    for hour in range(first, min(first + _MAX_START_HOURS, len(mw) - 1)):
        if positions[hour] == OFF or np.isnan(mw[hour]):
            break
        share = _share_before_pmin(mw[hour - 1 : hour + 2].tolist(), pmin)
        if share is not None:
            return _Arrival(hour, share)
    return None


def _share_before_pmin(three_hours: list[float], pmin: float) -> float | None:
    """Return the share of the middle hour's fuel that came before PMin, or None if it fell short.

    Output is taken to rise in a straight line to the next hour's level and to stay there, at the
    pace that gives this hour's mean. So an hour can reach PMin and still average less.
    """
    previous, mean, following = three_hours
    opening = (previous + min(mean, pmin)) / 2 if previous > 0 else 0
    closing = min(following, 2 * mean - opening) if following > mean else mean
    if max(mean, closing) < _NEAR_PMIN * pmin:
        return None
    if closing <= mean:
        return 0
    rising_time = 2 * (closing - mean) / (closing - opening)
    time_before_pmin = rising_time * min(1, (pmin - opening) / (closing - opening))
    no_load = _NO_LOAD_SHARE * pmin
    return min(1, time_before_pmin * ((opening + pmin) / 2 + no_load) / (mean + no_load))


def _start_rows(name: str, starts: list[_Start]) -> tuple[tuple[FittedStart, ...], list[str]]:
    """Return rows whose cooling times rise from 0 and whose fuel never falls, with notes."""
    if not starts:
        return (), []
    if len(starts) < MIN_STARTS:
        count = pluralize(len(starts), "start")
        return (), [
            f"No start-up fuel is proposed for {name}, because only {count} could be measured."
        ]
    fuels, notes = _group_by_kind(name, starts)
    rows = tuple(
        FittedStart(
            kind,
            cooling_minutes=60 * COOLING_HOURS[kind] if row else 0,
            fuel=Decimal(round(median(burned))),
            count=len(burned),
        )
        for row, (kind, burned) in enumerate(fuels.items())
    )
    if not rows[0].fuel:
        return (), [f"{name} reaches PMin too quickly for hourly data to show its start-up fuel."]
    if 2 * sum(start.is_within_hour for start in starts) > len(starts):
        notes.append(
            f"{name} usually reaches PMin within its first hour of output, so its start-up fuel "
            "is a rough estimate. Check it against a test report."
        )
    return rows, notes


def _group_by_kind(name: str, starts: list[_Start]) -> tuple[dict[str, list[float]], list[str]]:
    """Return the fuel of the starts behind each row, hottest first, with notes on lost rows."""
    fuels, notes = {}, []
    for kind in COOLING_HOURS:
        burned = [start.fuel for start in starts if start.kind == kind]
        if len(burned) >= MIN_STARTS:
            fuels[kind] = burned
        else:
            notes.append(
                f"{name} has no row for a {kind.lower()} start, because {len(burned)} could be "
                f"measured and it takes {MIN_STARTS}."
            )
    if not fuels:
        note = f"{name} has too few starts to tell hot from cold, so one row stands for them all."
        return {"Hot": [start.fuel for start in starts]}, [note]
    kinds = list(fuels)
    row = 1
    while row < len(kinds):
        hotter, colder = kinds[row - 1], kinds[row]
        if median(fuels[colder]) > median(fuels[hotter]):
            row += 1
            continue
        notes.append(
            f"{name} burned no more fuel in {colder.lower()} starts than in {hotter.lower()} "
            "ones, so one row stands for both."
        )
        fuels[hotter] += fuels.pop(kinds.pop(row))
        row = 1
    if kinds[0] != "Hot":
        notes.append(
            f"{name}'s {kinds[0].lower()} start is given a cooling time of 0, as the first row "
            "must have. It may overstate the fuel of a hotter start."
        )
    return fuels, notes
