"""This module lists what a draft still lacks that no history can show."""

from collections.abc import Iterator
from dataclasses import replace

from core.fitting.matching import match_stages
from core.fitting.results import Fit, FittedStage
from core.model.configuration import Configuration
from core.model.place import place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import pluralize
from core.workspace.gaps import RegistrationGap


def gaps_after_fit(draft: Resource, fit: Fit) -> Iterator[RegistrationGap]:
    """Yield each blank that a fit leaves alone, with the shortest run or rest where that helps."""
    for row, transition in enumerate(draft.transitions):
        if transition.time is None:
            source, target = (draft.level_label(end) for end in transition.endpoints)
            place = place_in_table(draft, draft, "transitions", row, "time")
            text = f"Enter the transition time from {source} to {target}."
            yield RegistrationGap(text, replace(place, move=transition.endpoints))
    for stage in draft.stages:
        yield from _table_gaps(draft, stage)

    seen_by_id: dict[str | None, Fit | FittedStage] = {
        match.registered.config_id: fit.stages[match.positions[0]]
        for match in match_stages(draft, fit)
        if len(match.positions) == 1
    }
    seen_by_id[None] = fit
    for stage in draft.levels:
        seen = seen_by_id.get(stage.config_id)
        for field, noun, spell, hours in (
            ("min_up", "minimum up time", "run", seen.shortest_run_hours if seen else None),
            ("min_down", "minimum down time", "rest", seen.shortest_rest_hours if seen else None),
        ):
            if getattr(stage, field) is None:
                text = f"Enter the {noun} of {_name(stage)}."
                if hours is not None:
                    text += f" The shortest {spell} seen was {pluralize(hours, 'hour')}."
                yield RegistrationGap(text, place_of_field(draft, stage, field))


def _table_gaps(draft: Resource, stage: Stage) -> Iterator[RegistrationGap]:
    """Yield what a stage lacks of its ramp rates, start-up data and units."""
    if not stage.ramp:
        place = place_in_table(draft, stage, "ramp", 0, "worst")
        yield RegistrationGap(f"Enter the ramp rates of {_name(stage)}.", place)
    untimed_rows = [row for row, start in enumerate(stage.starts) if start.start_time is None]
    if untimed_rows:
        place = place_in_table(draft, stage, "starts", untimed_rows[0], "start_time")
        yield RegistrationGap(f"Enter the start times of {_name(stage)}.", place)
    if not stage.starts:
        place = place_in_table(draft, stage, "starts", 0, "start_time")
        yield RegistrationGap(f"Enter the start times and start-up fuel of {_name(stage)}.", place)
    if isinstance(stage, Configuration) and not stage.unit_sets:
        place = place_of_field(draft, stage, "unit_sets")
        yield RegistrationGap(f"Enter the physical units of {stage.label}.", place)


def _name(stage: Stage) -> str:
    return stage.label if stage.config_id else "the plant"
