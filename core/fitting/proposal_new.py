"""This module proposes a whole registration from a fit, for a plant that has none."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core.fitting.curve_ends import heat_between
from core.fitting.proposal import Proposal, ProposedValue, ValueKind
from core.fitting.proposal_curves import heat_text, start_segments, starts_text
from core.fitting.results import Fit, FittedStage, SeenMove
from core.fitting.same_plant import other_plant_warnings
from core.model.configuration import Configuration
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.graph import Move, reachable_from_off
from core.model.resource import GAS, Resource
from core.model.restructure import with_move
from core.model.wording import mw_text, pluralize


@dataclass(frozen=True, kw_only=True, eq=False)
class NewRegistration(Proposal):
    """A new registration is a proposal for a plant that has no limits or curves of its own yet."""

    base: Resource  # This is the draft, or a blank resource if there is none.

    def applied(self, keys: Collection[str]) -> Resource:
        taken = self.taken(keys)
        if not taken:
            raise InputError("Nothing is ticked that can be taken. Tick a configuration.")
        plant = replace(self.base, fuel=self.base.fuel or GAS, limits_only=False)
        positions = sorted({value.position for value in taken if value.position is not None})
        if len(positions) == 1:
            fields = self._stage_fields(positions[0], taken)
            if plant.starts:
                fields.pop("starts", None)
            plant = replace(plant, msg=False, **fields)
            return replace(plant, heat=heat_between(plant.heat, plant.pmin, plant.pmax))

        configurations = tuple(
            replace(
                blank_configuration(self.config_ids[position], self.fit.stages[position]),
                **self._stage_fields(position, taken),
            )
            for position in positions
        )
        pmins = [config.pmin for config in configurations if config.pmin is not None]
        pmaxes = [config.pmax for config in configurations if config.pmax is not None]
        plant = replace(
            plant,
            msg=True,
            configurations=configurations,
            pmin=min(pmins, default=plant.pmin),
            pmax=max(pmaxes, default=plant.pmax),
        )
        for value in taken:
            if value.move:
                plant = with_move(plant, value.move, allowed=True)
        return plant

    def _stage_fields(self, position: int, taken: Sequence[ProposedValue]) -> dict[str, Any]:
        """Return the values that are taken for one stage, by the name of their field."""
        stage = self.fit.stages[position]
        kinds = {value.kind for value in taken if value.position == position}
        offered = (
            (ValueKind.PMIN, "pmin", stage.pmin),
            (ValueKind.PMAX, "pmax", stage.pmax),
            (ValueKind.HEAT_RATE, "heat", stage.heat),
            (ValueKind.START_FUEL, "starts", start_segments(stage)),
        )
        return {name: value for kind, name, value in offered if kind in kinds}


def has_no_registration(draft: Resource) -> bool:
    """Return whether a draft has nothing that a fit could be compared with."""
    if draft.limits_only or (draft.msg and not draft.configurations):
        return True
    return not (draft.configurations or draft.heat or draft.pmax)


def blank_configuration(config_id: str, stage: FittedStage) -> Configuration:
    """Return a configuration with a stage's name and units, which can neither start nor stop."""
    return Configuration(
        id=config_id, name=stage.name, unit_sets=stage.unit_sets, can_start=False, can_stop=False
    )


def propose_new(base: Resource, draft: Resource | None, fit: Fit) -> NewRegistration:
    """Return all the values of a fit, as a proposal to put them into `base`."""
    is_multi_stage = len(fit.stages) > 1
    config_ids = tuple(
        f"{base.id}_{number}" if is_multi_stage else base.id
        for number in range(1, len(fit.stages) + 1)
    )
    values = [
        value
        for position, stage in enumerate(fit.stages)
        for value in _stage_values(position, stage, config_ids[position], is_multi_stage)
    ]
    notes = []
    if is_multi_stage:
        values += _move_values(fit, config_ids)
    if not base.fuel:
        notes.append("The fuel is taken to be gas.")
    if base.starts and not is_multi_stage:
        values = [value for value in values if value.kind is not ValueKind.START_FUEL]
        notes.append("The draft has start-up data already, which is left as it is.")
    if base.limits_only and base.pmax is not None and base.pmax != fit.stages[-1].pmax:
        notes.append(
            f"CAISO's outage report gives a PMax of {mw_text(base.pmax)}. Taking the fitted "
            f"PMax of {mw_text(fit.stages[-1].pmax)} replaces it in the draft."
        )
    return NewRegistration(
        resource_id=base.id,
        draft=draft,
        fit=fit,
        config_ids=config_ids,
        values=tuple(values),
        notes=tuple(notes),
        warnings=other_plant_warnings(base, fit),
        base=base,
    )


def _stage_values(
    position: int, stage: FittedStage, config_id: str, is_multi_stage: bool
) -> Iterator[ProposedValue]:
    """Yield a stage's configuration if it is one, and then its limits, curve and start-up fuel."""
    own_key = ValueKind.CONFIGURATION.key(position)

    def value(kind: ValueKind, noun: str, proposed: str) -> ProposedValue:
        return ProposedValue(
            key=kind.key(position),
            kind=kind,
            label=f"{stage.name} › {noun}" if is_multi_stage else noun,
            message=f"{noun} of {stage.name if is_multi_stage else 'the plant'}: {proposed}.",
            proposed=proposed,
            count=stage.hours,
            position=position,
            config=config_id if is_multi_stage else None,
            needs=(own_key,) if is_multi_stage else (),
        )

    if is_multi_stage:
        units = fields_of(Configuration)["unit_sets"].format_value(stage.unit_sets)
        proposed = f"{config_id}, with {units}" if units else config_id
        yield replace(value(ValueKind.CONFIGURATION, "Configuration", proposed), needs=())
    yield value(ValueKind.PMIN, "PMin", mw_text(stage.pmin))
    yield value(ValueKind.PMAX, "PMax", mw_text(stage.pmax))
    curve = f"{heat_text(stage.heat)}, {pluralize(len(stage.heat), 'point')}"
    yield value(ValueKind.HEAT_RATE, "Heat rate", curve)
    if stage.starts:
        starts = value(ValueKind.START_FUEL, "Start-up fuel", starts_text(stage))
        yield replace(starts, count=sum(start.count for start in stage.starts), counted="start")


def _move_values(fit: Fit, config_ids: Sequence[str]) -> Iterator[ProposedValue]:
    """Yield a value for each move that was seen. A rare one is ticked only if it is needed."""
    needed = _rare_moves_needed(fit.moves, config_ids)
    for seen in fit.moves:
        ends = (seen.source, seen.target)
        source, target = ("Off" if end is None else fit.stages[end].name for end in ends)
        message = f"The plant went from {source} to {target} {pluralize(seen.count, 'time')}."
        if seen in needed:
            message += " That is rare, but a configuration has no other way in or out."
        elif seen.is_rare:
            message += " That is rare, so it is left unticked."
        yield ProposedValue(
            key=ValueKind.TRANSITION.key(*ends),
            kind=ValueKind.TRANSITION,
            label=f"{source} → {target}",
            message=message,
            proposed="Allowed (rare)" if seen.is_rare else "Allowed",
            count=seen.count,
            counted="time",
            move=move_between(seen, config_ids),
            is_ticked=not seen.is_rare or seen in needed,
            needs=tuple(ValueKind.CONFIGURATION.key(end) for end in ends if end is not None),
        )


def move_between(seen: SeenMove, config_ids: Sequence[str]) -> Move:
    """Return a seen move's two ends as IDs, with None for off."""
    return (
        None if seen.source is None else config_ids[seen.source],
        None if seen.target is None else config_ids[seen.target],
    )


def _rare_moves_needed(moves: Sequence[SeenMove], config_ids: Sequence[str]) -> list[SeenMove]:
    """Return the commonest rare moves that give each stage a way from off, and a way back."""
    ends_of = partial(move_between, config_ids=config_ids)
    chosen = [seen for seen in moves if not seen.is_rare]
    # A way back to off is a way from off once every move is turned round.
    for ends in (
        {seen: ends_of(seen) for seen in moves},
        {seen: ends_of(seen)[::-1] for seen in moves},
    ):
        while True:
            reached = reachable_from_off(ends[seen] for seen in chosen)
            onward = [
                seen
                for seen, (source, target) in ends.items()
                if source in reached and target not in reached
            ]
            if not onward:
                break
            chosen.append(max(onward, key=lambda seen: seen.count))
    return [seen for seen in chosen if seen.is_rare]
