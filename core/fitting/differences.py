"""This module lists where a registration differs from its plant's history, the largest first."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from core.costs.inputs import CostInputs
from core.costs.priced_day import PricedDay
from core.fitting.curve_ends import with_plant_limits
from core.fitting.differences_moves import move_differences
from core.fitting.differences_stage import StageComparison
from core.fitting.found_difference import ApplyOrder, FoundDifference
from core.fitting.matching import StageMatch, match_stages
from core.fitting.proposal import Proposal, ProposedValue, ValueKind
from core.fitting.proposal_curves import start_segments
from core.fitting.proposal_new import blank_configuration, propose_new
from core.fitting.results import Fit, FittedStage
from core.fitting.same_plant import other_plant_warnings
from core.model.configuration import Configuration
from core.model.resource import GAS, Resource
from core.model.restructure import unused_name, with_configurations
from core.model.wording import list_text, mw_text


@dataclass(frozen=True, kw_only=True, eq=False)
class RegistrationComparison(Proposal):
    """A comparison is a proposal for a registered plant, whose values are its differences."""

    differences: Mapping[str, FoundDifference]  # by key

    def applied(self, keys: Collection[str]) -> Resource:
        assert self.draft is not None
        resource = self.draft
        taken = [self.differences[value.key] for value in self.taken(keys)]
        for difference in sorted(taken, key=lambda found: found.order):
            resource = difference.take(resource)
        return resource


def compare_registration(day: PricedDay, fit: Fit) -> RegistrationComparison:
    """Return the differences between a fit and the day's registration, at the day's prices."""
    draft = day.resource
    matches = match_stages(draft, fit)
    config_ids = _config_ids(draft, fit, matches)
    found = list(_plant_differences(draft, fit))
    plant = replace(draft, fuel=GAS) if _may_burn_gas(draft) else draft
    for match in matches:
        inputs = CostInputs(plant, match.registered, day.prices, day.parameters)
        found += StageComparison(match, fit, inputs).differences()
    if draft.msg and draft.configurations:
        added = {
            config_id: position
            for position, config_id in enumerate(config_ids)
            if draft.configuration(config_id) is None
        }
        found += [
            _added_configuration(fit, added_position, config_id)
            for config_id, added_position in added.items()
        ]
        matched_ids = {match.registered.id for match in matches}
        found += [
            _unused_configuration(config)
            for config in draft.configurations
            if config.id not in matched_ids
        ]
        found += move_differences(draft, fit, matches, config_ids, added)
    found.sort(key=_importance, reverse=True)
    values = tuple(difference.value for difference in found)
    warnings = other_plant_warnings(draft, fit)
    if warnings:
        values = tuple(replace(value, is_ticked=False) for value in values)
    return RegistrationComparison(
        resource_id=draft.id,
        draft=draft,
        fit=fit,
        config_ids=config_ids,
        values=values,
        notes=(*_match_notes(plant, fit, matches), *_price_notes(day, values)),
        warnings=tuple(f"{warning} So nothing is ticked." for warning in warnings),
        is_comparison=True,
        differences={difference.value.key: difference for difference in found},
    )


def _importance(found: FoundDifference) -> tuple[Decimal, Decimal, bool, int]:
    """Return what orders differences: dollars, else fuel, else the hours or moves behind each."""
    value = found.value
    dollars = abs(value.dollars_per_hour or Decimal(0))
    return dollars, abs(found.fuel_effect), value.move is None, value.count


def _config_ids(draft: Resource, fit: Fit, matches: Sequence[StageMatch]) -> tuple[str, ...]:
    """Return the ID of each fitted stage's configuration. One that has none gets an unused ID."""
    ids: list[str] = []
    for position in range(len(fit.stages)):
        stage_matches = [match for match in matches if position in match.positions]
        if stage_matches:
            best = min(stage_matches, key=lambda match: (match.is_doubtful, not match.shows_pmin))
            ids.append(best.registered.id)
        else:
            taken = [*ids, *(config.id for config in draft.configurations)]
            ids.append(unused_name(f"{draft.id}_", taken))
    return tuple(ids)


def _may_burn_gas(draft: Resource) -> bool:
    """Return whether the fuel is blank, with no average cost to suggest that it is not gas."""
    costs = (point.average_cost for stage in draft.levels for point in stage.heat)
    return not draft.fuel and all(cost is None for cost in costs)


def _plant_differences(draft: Resource, fit: Fit) -> Iterator[FoundDifference]:
    """Yield a blank fuel, and a single stage where the history shows several."""
    hours = sum(stage.hours for stage in fit.stages)
    if _may_burn_gas(draft):
        value = ProposedValue(
            key=ValueKind.FUEL.key(),
            kind=ValueKind.FUEL,
            label="Fuel",
            message="The fuel is blank, and is taken to be gas. Only gas is priced by heat rates.",
            proposed="Gas",
            count=hours,
        )
        yield FoundDifference(value, lambda resource: replace(resource, fuel=GAS))

    def as_multi_stage(resource: Resource) -> Resource:
        proposal = propose_new(resource, resource, fit)
        return proposal.applied(proposal.default_keys)

    if not draft.configurations and sum(not stage.is_duct_fired for stage in fit.stages) > 1:
        names = list_text(stage.name for stage in fit.stages)
        value = ProposedValue(
            key=ValueKind.MULTI_STAGE.key(),
            kind=ValueKind.MULTI_STAGE,
            label="Configurations",
            message=f"The plant is single-stage, but ran as {names}. Taking this makes it "
            "multi-stage, with their limits, curves and transitions.",
            proposed=names,
            registered="None",
            count=hours,
            is_ticked=False,
        )
        yield FoundDifference(value, as_multi_stage, ApplyOrder.RESTRUCTURE)


def _added_configuration(fit: Fit, position: int, config_id: str) -> FoundDifference:
    stage = fit.stages[position]
    limits = f"{mw_text(stage.pmin)} to {mw_text(stage.pmax)}"
    value = ProposedValue(
        key=ValueKind.CONFIGURATION.key(position),
        kind=ValueKind.CONFIGURATION,
        label=f"{stage.name} › Configuration",
        message=f"The plant ran as {stage.name}, from {limits}, and no configuration matches "
        f"that. Taking this adds {config_id}, with its limits and curves.",
        proposed=f"{config_id}, {limits}",
        registered="None",
        count=stage.hours,
        position=position,
        config=config_id,
    )
    take = partial(_with_configuration, config_id=config_id, stage=stage)
    return FoundDifference(value, take, ApplyOrder.ADD_CONFIGURATION)


def _with_configuration(resource: Resource, config_id: str, stage: FittedStage) -> Resource:
    config = replace(
        blank_configuration(config_id, stage),
        pmin=stage.pmin,
        pmax=stage.pmax,
        heat=stage.heat,
        starts=start_segments(stage),
    )
    # Cards name units as the registration does, so the history's other names would mislead.
    known = {unit for own in resource.configurations for units in own.unit_sets for unit in units}
    if known and not any(known.issuperset(units) for units in stage.unit_sets):
        config = replace(config, unit_sets=())
    changed = replace(resource, configurations=(*resource.configurations, config))
    return with_plant_limits(changed, resource)


def _unused_configuration(config: Configuration) -> FoundDifference:
    def without_it(resource: Resource) -> Resource:
        others = [other for other in resource.configurations if other.id != config.id]
        return with_plant_limits(with_configurations(resource, others, {config.id: None}), resource)

    limit = "" if config.pmax is None else f", with its PMax of {mw_text(config.pmax)},"
    value = ProposedValue(
        key=ValueKind.UNUSED_CONFIGURATION.key(config.id),
        kind=ValueKind.UNUSED_CONFIGURATION,
        label=f"{config.label} › Configuration",
        message=f"{config.label}{limit} matches no way in which the plant was seen to run. Taking "
        "this removes it and its transitions. The plant may still have it, so it is left unticked.",
        proposed="None",
        registered=config.id,
        count=0,
        config=config.id,
        is_ticked=False,
    )
    return FoundDifference(value, without_it, ApplyOrder.RESTRUCTURE)


def _match_notes(plant: Resource, fit: Fit, matches: Sequence[StageMatch]) -> Iterator[str]:
    """Yield a sentence on each part of the registration whose match is not plain from its name."""
    for match in matches:
        if len(match.positions) > 1:
            names = list_text(fit.stages[position].name for position in match.positions)
            yield f"{match.registered.label} is compared with the fitted {names} together."
        elif match.registered.config_id:
            name = fit.stages[match.positions[0]].name
            if name != match.registered.label:
                yield f"{match.registered.label} is compared with the fitted {name}."
    for position, stage in enumerate(fit.stages):
        labels = [match.registered.label for match in matches if position in match.positions]
        if len(labels) > 1:
            yield (
                f"The history does not tell {list_text(labels)} apart, so each is compared with "
                f"the fitted {stage.name}, and moves between them are not checked."
            )
    if not plant.burns_gas:
        yield "The plant is not registered as burning gas, so its heat rates were not compared."


def _price_notes(day: PricedDay, values: Sequence[ProposedValue]) -> Iterator[str]:
    """Yield what the dollar amounts rest on and leave out, or why there are none."""
    effects = [value.effect for value in values if value.effect]
    is_partly_priced = any(value.effect_before_ghg is not None for value in values)
    if is_partly_priced or any(effect.value is not None for effect in effects):
        yield f"Dollar amounts are proxy costs, at the prices in force on {day.day}."
        yield from dict.fromkeys(caveat for effect in effects for caveat in effect.caveats)
    if any(effect.value is None for effect in effects):
        yield "Differences whose dollar amounts are missing are in order of their effect on fuel."
