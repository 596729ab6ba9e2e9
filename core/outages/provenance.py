"""This module explains in words which cards produced an hour's limits."""

from collections.abc import Iterable
from itertools import groupby

from core.model.outage import Outage
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import span_text
from core.model.wording import mw_text, number_text
from core.outages.slices import DayLimits, Slice


def explain_hour_limits(
    resource: Resource, outages: Iterable[Outage], limits: DayLimits, stage: Stage, position: int
) -> list[str]:
    """Return lines that explain a level's limits in the hour at this position in the day.

    The registered limits come first. Each part of the hour then has a line for its net limits,
    followed by an indented line for each card that moves them.
    """
    if stage.pmin is None or stage.pmax is None:
        return ["PMin or PMax is not registered."]
    labels = {outage.key: outage.label for outage in outages}

    def cause_lines(part: Slice, level: str) -> list[str]:
        causes = []
        for key, curtailment in part.curtailments.items():
            causes.append(f"{labels[key]} takes {mw_text(curtailment)} off {level}")
        for key, pmin in part.rerates.items():
            causes.append(f"{labels[key]} raises PMin of {level} to {mw_text(pmin)}")
        return [f"    {cause}" for cause in causes]

    def state_and_causes(level_and_plant: tuple[Slice, Slice]) -> tuple[str, list[str]]:
        level, plant = level_and_plant
        if level.ruled_out_by:
            return (
                f"unavailable: {labels[level.ruled_out_by]}. A raised PMin has no effect while "
                "it is unavailable.",
                [],
            )
        mw_range = f"{number_text(level.pmin or 0)} to {mw_text(level.pmax or 0)}"
        state = mw_range if level.available else f"unavailable (PMin and PMax {mw_range})"
        causes = cause_lines(plant, "the plant")
        if stage is not resource:
            causes += cause_lines(level, stage.label)
        return state, causes

    lines = [f"Registered: {number_text(stage.pmin)} to {mw_text(stage.pmax)}"]
    level_slices = limits[stage.config_id][position].slices
    plant_slices = limits[None][position].slices
    pairs = zip(level_slices, plant_slices, strict=True)
    for (state, causes), group in groupby(pairs, state_and_causes):
        run = [level for level, _ in group]
        lines.append(f"{span_text(run[0].start, run[-1].end)}: {state}")
        lines += causes
    return lines
