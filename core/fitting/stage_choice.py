"""This module chooses the stages to propose from those that were seen, and numbers the hours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.fitting.cautions import stray_warnings
from core.fitting.cleaning import HOURS_AFTER, HOURS_BEFORE, CleanHours, spells_of
from core.fitting.duct_firing import find_firing_point
from core.fitting.history import Integers
from core.fitting.limits import held_range, is_on_curve
from core.fitting.moves import OFF, UNKNOWN
from core.fitting.stages import FEWEST_STAGE_HOURS, RATE_WITHOUT_STEAM, StageHours
from core.model.errors import InputError
from core.model.wording import first_few, pluralize

_FEWEST_PLANT_HOURS = 48
_MOST_STAGES = 10  # This is the most that CAISO registers for one resource.
_FIRING_MARGIN = 1.01  # Output that hovers at the unfired PMax has not lit the burners.
_PASSING = -3  # This marks an hour in which the plant ran, but in no proposed stage.


@dataclass(frozen=True, eq=False)
class ChosenStage:
    """A chosen stage has its steady hours without strays, and the range that it holds."""

    hours: StageHours
    low_mw: float
    high_mw: float


@dataclass(frozen=True, eq=False)
class StageChoice:
    """A stage choice holds the stages to propose, and says what was left out."""

    stages: list[ChosenStage]
    warnings: list[str]
    notes: list[str]


def check_enough_hours(count: int) -> None:
    if count < _FEWEST_PLANT_HOURS:
        raise InputError(
            f"The history has too few steady hours to fit: {count} can be used, and at least "
            f"{_FEWEST_PLANT_HOURS} are needed. A steady hour has the same units on from three "
            "hours before it to one hour after. Give a longer history."
        )


def choose_stages(
    seen: Sequence[StageHours], hours: CleanHours, *, is_combined_cycle: bool, duct_firing: bool
) -> StageChoice:
    """Return the ten most used stages that have enough hours, with duct firing if there is room."""
    by_use = sorted(seen, key=lambda stage: -stage.is_steady.sum())
    common = [stage for stage in by_use if stage.is_steady.sum() >= FEWEST_STAGE_HOURS]
    kept, surplus = common[:_MOST_STAGES], common[_MOST_STAGES:]
    stages = [_without_strays(stage, hours, is_combined_cycle=is_combined_cycle) for stage in kept]
    steady_count = sum(int(stage.is_steady.sum()) for stage in kept)
    fitted_count = sum(int(stage.hours.is_steady.sum()) for stage in stages)
    check_enough_hours(fitted_count)

    stray_count = steady_count - fitted_count
    warnings = stray_warnings(stray_count, steady_count)
    notes = []
    if stray_count:
        notes.append(
            f"The limits and curves leave out {pluralize(stray_count, 'steady hour')} whose fuel "
            "is far from that of the others."
        )
    if rare := by_use[len(common) :]:
        notes.append(
            f"No configuration is proposed for {_names_and_hours(rare)}, because one needs "
            f"{FEWEST_STAGE_HOURS} steady hours. A brief pass through one counts as part of the "
            "stage beside it."
        )
    if surplus:
        warnings.append(
            f"A resource has at most {_MOST_STAGES} configurations, so the least used are left "
            f"out: {_names_and_hours(surplus)}."
        )
    for stage in list(stages) if is_combined_cycle and duct_firing else []:
        if parts := _split_at_firing(stage, hours):
            opening = (
                f"Above {parts[0].high_mw:,.0f} MW, {stage.hours.name} burns clearly more fuel"
            )
            if len(stages) < _MOST_STAGES:
                stages.remove(stage)
                stages += parts
                notes.append(f"{opening} for each added MW, which was taken as duct firing.")
            else:
                notes.append(
                    f"{opening} for each added MW, but there is no room for a fired stage."
                )
    return StageChoice(stages, warnings, notes)


def stage_positions(stages: Sequence[StageHours], hours: CleanHours) -> Integers:
    """Return each hour's position among the stages, or OFF or UNKNOWN.

    A plant may pass through a mix of units that it never holds, such as a gas turbine before
    its steam turbine joins. Those hours go to the stage that follows, or else the one before.
    """
    positions = np.where(hours.is_running, _PASSING, np.where(hours.is_known, OFF, UNKNOWN))
    for position, stage in enumerate(stages):
        positions[stage.is_in] = position
    starts, lengths = spells_of(positions)
    spells = [UNKNOWN, *positions[starts].tolist(), UNKNOWN]
    for number, length in enumerate(lengths):
        before, spell, after = spells[number : number + 3]
        if spell == _PASSING:
            beside = after if after >= 0 else before
            is_brief = length <= 2 * (HOURS_BEFORE + HOURS_AFTER)
            spells[number + 1] = beside if is_brief and beside >= 0 else UNKNOWN
    return np.repeat(spells[1:-1], lengths)


def _without_strays(
    stage: StageHours, hours: CleanHours, *, is_combined_cycle: bool
) -> ChosenStage:
    steady = stage.is_steady.copy()
    if is_combined_cycle:
        rates = hours.fuel[steady] / hours.mw[steady]
        steady[stage.is_steady] = rates < RATE_WITHOUT_STEAM * np.median(rates)
    steady[np.flatnonzero(steady)] = is_on_curve(hours.mw[steady], hours.fuel[steady])
    return ChosenStage(replace(stage, is_steady=steady), *held_range(hours.mw[steady]))


def _split_at_firing(stage: ChosenStage, hours: CleanHours) -> list[ChosenStage]:
    """Return a stage's unfired and fired parts, or nothing if it shows no duct firing."""
    whole = stage.hours
    bend = find_firing_point(hours.mw[whole.is_steady], hours.fuel[whole.is_steady])
    if bend is None:
        return []
    is_fired = hours.mw > bend * _FIRING_MARGIN
    if (whole.is_steady & is_fired).sum() < FEWEST_STAGE_HOURS:
        return []
    unfired = replace(whole, is_in=whole.is_in & ~is_fired, is_steady=whole.is_steady & ~is_fired)
    fired = replace(
        whole,
        name=f"{whole.name} fired",
        unit_sets=tuple((*units, "DB") for units in whole.unit_sets),
        is_in=whole.is_in & is_fired,
        is_steady=whole.is_steady & is_fired,
        is_duct_fired=True,
    )
    return [ChosenStage(unfired, stage.low_mw, bend), ChosenStage(fired, bend, stage.high_mw)]


def _names_and_hours(stages: Sequence[StageHours]) -> str:
    """Return text such as "1x1 (12 steady hours) and 1x0 (0 steady hours)"."""
    texts = [
        f"{stage.name} ({pluralize(int(stage.is_steady.sum()), 'steady hour')})" for stage in stages
    ]
    return first_few(texts, 4)
