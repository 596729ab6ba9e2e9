"""This module runs the steps of a fit, from a plant's history to its proposed stages."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from core.fitting import cautions
from core.fitting.agreement import check_agreement
from core.fitting.cleaning import CleanHours, clean_hours, is_steady
from core.fitting.curves import fit_curve, heat_points, mw_step, round_mw
from core.fitting.history import Floats, History
from core.fitting.limits import is_in_held_range
from core.fitting.meter_shift import shift_warnings
from core.fitting.moves import count_moves
from core.fitting.results import Fit, FittedStage, StagedHours
from core.fitting.runs import shortest_rest, shortest_run
from core.fitting.stage_choice import (
    ChosenStage,
    check_enough_hours,
    choose_stages,
    stage_positions,
)
from core.fitting.stages import FEWEST_STAGE_HOURS, stages_by_units
from core.fitting.stages_of_total import stages_of_total
from core.fitting.starts import MeasuredStarts, measure_starts
from core.fitting.steam import includes_steam_output, steam_warnings
from core.model.curves import HeatPoint
from core.model.errors import InputError
from core.model.progress import Progress, ignore_progress
from core.model.wording import mw_text, number_text

DEFAULT_NET_RATIO = Decimal("0.963")  # This is NREL's figure for combined cycles.
_LOWEST_NET_RATIO = Decimal("0.5")
_POSSIBLE_HEAT_RATES = (3412, 40000)  # in Btu/kWh


def check_net_ratio(net_ratio: Decimal) -> None:
    if not (net_ratio.is_finite() and _LOWEST_NET_RATIO <= net_ratio <= 1):
        raise InputError(
            f"The net ratio is {net_ratio}. It is net output as a share of gross, so give a "
            f"number from {_LOWEST_NET_RATIO} to 1, such as {DEFAULT_NET_RATIO}."
        )


def fit_history(
    history: History,
    net_ratio: Decimal = DEFAULT_NET_RATIO,
    progress: Progress = ignore_progress,
    *,
    duct_firing: bool = True,
) -> Fit:
    """Return the stages, curves, moves and starts that a history shows.

    Without `duct_firing`, fired hours stay in the stage of their units. It raises an InputError if
    the hours are too few, or the MW and fuel do not belong together.
    """
    check_net_ratio(net_ratio)
    if history.hour_count == 0:
        check_enough_hours(0)
    ratio = Decimal(1) if history.is_net else net_ratio
    progress("Cleaning the hours", 0)
    hours = clean_hours(history, float(ratio))
    check_agreement(hours)
    check_enough_hours(int((is_steady(hours.is_running) & hours.is_usable).sum()))

    progress("Finding the stages", 0.2)
    is_combined_cycle = includes_steam_output(history, hours, float(ratio))
    if history.units:
        seen_stages = stages_by_units(hours, history.units, is_combined_cycle=is_combined_cycle)
    else:
        seen_stages = stages_of_total(hours, is_combined_cycle=is_combined_cycle)

    progress("Fitting the curves", 0.5)
    choice = choose_stages(
        seen_stages, hours, is_combined_cycle=is_combined_cycle, duct_firing=duct_firing
    )
    pairs = [(chosen, _fit_stage(chosen, hours)) for chosen in choice.stages]
    pairs.sort(key=lambda pair: (pair[1].pmax, pair[1].pmin))

    progress("Counting the moves and starts", 0.9)
    positions = stage_positions([chosen.hours for chosen, _ in pairs], hours)
    staged_hours = StagedHours(positions, hours.mw, hours.fuel)
    starts = _measure_starts(staged_hours, [stage for _, stage in pairs])
    stages = tuple(
        replace(
            stage,
            starts=starts.by_stage[position],
            shortest_run_hours=shortest_run(positions, position),
            shortest_rest_hours=shortest_rest(positions, position),
        )
        for position, (_, stage) in enumerate(pairs)
    )
    is_fitted = np.any([chosen.hours.is_steady for chosen in choice.stages], axis=0)
    is_left_out = (hours.mw > 0) & np.isfinite(hours.fuel) & ~is_fitted
    return Fit(
        stages=stages,
        moves=count_moves(positions),
        net_ratio=ratio,
        other_mw=hours.mw[is_left_out],
        other_fuel=hours.fuel[is_left_out],
        shortest_run_hours=shortest_run(positions),
        shortest_rest_hours=shortest_rest(positions),
        warnings=(
            *history.warnings,
            *steam_warnings(history, hours, float(ratio)),
            *cautions.heat_rate_warnings(stages),
            *shift_warnings(history, hours, positions),
            *cautions.hidden_stage_warnings(stages),
            *choice.warnings,
            *(warning for stage in stages for warning in cautions.stage_warnings(stage)),
        ),
        notes=(
            *history.notes,
            *_notes_on_input(history, ratio),
            *hours.notes,
            *choice.notes,
            *starts.notes,
        ),
        staged_hours=staged_hours,
    )


def with_limits(fit: Fit, position: int, pmin: Decimal, pmax: Decimal) -> Fit:
    """Return the fit with one stage's limits moved, and its curve and starts fitted again.

    The stages keep their positions, and each hour keeps its stage.
    """
    old = fit.stages[position]
    if not (pmin.is_finite() and pmax.is_finite() and 0 < pmin < pmax):
        raise InputError(
            f"The PMin of {old.name} must be above 0 and below its PMax, but they would be "
            f"{mw_text(pmin)} and {mw_text(pmax)}."
        )
    heat = _fit_heat(old.steady_mw, old.steady_fuel, pmin, pmax)
    lowest, highest = _POSSIBLE_HEAT_RATES
    for point in heat:
        if point.heat_rate is not None and not lowest <= point.heat_rate <= highest:
            raise InputError(
                f"The curve of {old.name} gives no believable heat rate at {point.mw} MW. Keep "
                "its limits nearer to the outputs at which it ran."
            )
    new = replace(old, pmin=pmin, pmax=pmax, heat=heat)
    stages = [new if stage is old else stage for stage in fit.stages]
    notes = fit.notes
    if fit.staged_hours is not None and pmin != old.pmin:
        starts = _measure_starts(fit.staged_hours, stages)
        pairs = zip(stages, starts.by_stage, strict=True)
        stages = [replace(stage, starts=stage_starts) for stage, stage_starts in pairs]
        notes = _replace_texts(
            notes, _measure_starts(fit.staged_hours, fit.stages).notes, starts.notes
        )
    warnings = _replace_texts(
        fit.warnings, cautions.stage_warnings(old), cautions.stage_warnings(new)
    )
    return replace(fit, stages=tuple(stages), warnings=warnings, notes=notes)


def _fit_stage(chosen: ChosenStage, hours: CleanHours) -> FittedStage:
    """Return a stage with its limits and its curve."""
    stage = chosen.hours
    mw, fuel = hours.mw[stage.is_steady], hours.fuel[stage.is_steady]
    low, high = chosen.low_mw, chosen.high_mw
    pmin, pmax = round_mw(low, high), round_mw(high, high)
    if pmin == pmax:
        # A curve needs two points, and 2% less can still round to the same output.
        pmin = round_mw(high * 0.98, high)
        if pmin == pmax and pmax > mw_step(high):
            pmin -= mw_step(high)
    return FittedStage(
        name=stage.name,
        units_on=stage.units_on,
        unit_sets=stage.unit_sets,
        is_duct_fired=stage.is_duct_fired,
        pmin=pmin,
        pmax=pmax,
        heat=_fit_heat(mw, fuel, pmin, pmax),
        steady_mw=mw,
        steady_fuel=fuel,
    )


def _fit_heat(mw: Floats, fuel: Floats, pmin: Decimal, pmax: Decimal) -> tuple[HeatPoint, ...]:
    """Return heat rates from the hours within the limits, or the usual range if those are few."""
    margin = 0.005 * float(pmax)  # This keeps the hours at a limit that was rounded inwards.
    is_within = (mw >= float(pmin) - margin) & (mw <= float(pmax) + margin)
    if is_within.sum() < FEWEST_STAGE_HOURS:
        is_within = is_in_held_range(mw)
    return heat_points(fit_curve(mw[is_within], fuel[is_within]), pmin, pmax)


def _measure_starts(hours: StagedHours, stages: Sequence[FittedStage]) -> MeasuredStarts:
    return measure_starts(
        hours.positions,
        hours.mw,
        hours.fuel,
        [float(stage.pmin) for stage in stages],
        names=[stage.name for stage in stages],
    )


def _notes_on_input(history: History, ratio: Decimal) -> list[str]:
    """Return notes on how the output was scaled, and on what a plant total cannot show."""
    notes = []
    if ratio != 1:
        notes.append(f"Output was taken as gross, and multiplied by {number_text(ratio)} for net.")
    if not history.units:
        notes.append(
            "The history is a plant total, so the stages and moves were judged from output and "
            "fuel alone, and their units are not known."
        )
    return notes


def _replace_texts(texts: Sequence[str], old: Sequence[str], new: Sequence[str]) -> tuple[str, ...]:
    """Return the texts without the old ones, and with the new ones."""
    kept = [text for text in texts if text in new or text not in old]
    return (*kept, *(text for text in new if text not in kept))
