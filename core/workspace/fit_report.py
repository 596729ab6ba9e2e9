"""This module defines the result of a fit, as the command and the Python API give it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from core.fitting.proposal import Proposal, ProposedValue
from core.fitting.proposal_new import move_between
from core.fitting.results import FittedStart
from core.model.curves import HeatPoint
from core.model.fields import UnitSets
from core.rules.finding import Finding
from core.workspace.gaps import RegistrationGap


class FittedConfig(NamedTuple):
    """This is a fitted stage, under its configuration's ID or a single-stage resource's own."""

    config: str
    name: str
    units_on: int | None
    unit_sets: UnitSets
    hours: int
    pmin: Decimal
    pmax: Decimal
    heat: tuple[HeatPoint, ...]
    starts: tuple[FittedStart, ...]


class FittedTransition(NamedTuple):
    """This is a move that was seen between two fitted configurations. None is off."""

    source: str | None
    target: str | None
    times: int
    is_rare: bool


@dataclass(frozen=True, kw_only=True)
class FitReport:
    """A fit report says what a history shows, how the draft differed, and what was stored."""

    resource_id: str
    is_comparison: bool
    net_ratio: Decimal
    configs: tuple[FittedConfig, ...]
    transitions: tuple[FittedTransition, ...]
    differences: tuple[ProposedValue, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # The warnings come first.
    still_to_enter: tuple[str, ...]
    still_to_enter_in_brief: tuple[str, ...]
    changed: bool
    findings: tuple[Finding, ...]

    @classmethod
    def from_proposal(
        cls,
        proposal: Proposal,
        gaps: Sequence[RegistrationGap],
        gaps_in_brief: Sequence[str],
        changed: bool,
        findings: tuple[Finding, ...],
    ) -> Self:
        fit = proposal.fit
        configs = tuple(
            FittedConfig(
                config_id,
                stage.name,
                stage.units_on,
                stage.unit_sets,
                stage.hours,
                stage.pmin,
                stage.pmax,
                stage.heat,
                stage.starts,
            )
            for config_id, stage in zip(_distinct_ids(proposal), fit.stages, strict=True)
        )
        ids = [config.config for config in configs]
        warnings = (*proposal.warnings, *fit.warnings)
        notes = (*warnings, *fit.notes, *proposal.notes)
        return cls(
            resource_id=proposal.resource_id,
            is_comparison=proposal.is_comparison,
            net_ratio=fit.net_ratio,
            configs=configs,
            transitions=tuple(
                FittedTransition(*move_between(seen, ids), seen.count, seen.is_rare)
                for seen in fit.moves
            ),
            differences=proposal.values if proposal.is_comparison else (),
            notes=tuple(dict.fromkeys(notes)),
            warnings=warnings,
            still_to_enter=tuple(gap.text for gap in gaps),
            still_to_enter_in_brief=tuple(gaps_in_brief),
            changed=changed,
            findings=findings,
        )


def _distinct_ids(proposal: Proposal) -> list[str]:
    """Return each stage's ID. Stages that match one configuration have their names added."""
    ids = proposal.config_ids
    return [
        f"{config_id} ({stage.name})" if config_id in ids[:position] else config_id
        for position, (config_id, stage) in enumerate(zip(ids, proposal.fit.stages, strict=True))
    ]
