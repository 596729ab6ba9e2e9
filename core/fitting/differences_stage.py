"""This module finds where one registered stage's limits and curves differ from its history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial

import numpy as np

from core.costs.amount import Amount
from core.costs.inputs import CostInputs
from core.costs.proxy import min_load_cost
from core.fitting.curve_ends import heat_between, rate_at, with_limit
from core.fitting.found_difference import ApplyOrder, FoundDifference
from core.fitting.history import Floats
from core.fitting.matching import StageMatch
from core.fitting.proposal import ProposedValue, ValueKind, hourly_change_text
from core.fitting.proposal_curves import (
    heat_text,
    start_segments,
    starts_text,
)
from core.fitting.results import Fit, FittedStage
from core.model.curves import HeatPoint
from core.model.resource import REGISTERED, Resource
from core.model.stage import Stage
from core.model.wording import list_text, mw_text, pluralize, rounded, uncapitalize

_HEAT_RATE_TOLERANCE = Decimal("0.03")
_LIMIT_TOLERANCE = 0.02  # An hour within this share of a limit, or within 1 MW, is at the limit.
_STRAY_SHARE = 0.001  # No more than this share of the hours may be stray readings.
_OFTEN_SHARE = 0.02  # A limit is too tight if at least this share of the hours pass it.
_ALL_SEASONS_HOURS = 330 * 24

_CurveAndOutput = tuple[Sequence[HeatPoint], Decimal]


@dataclass(frozen=True)
class StageComparison:
    """A stage comparison lays one registered stage over the fitted stages that match it."""

    match: StageMatch
    fit: Fit
    inputs: CostInputs  # These are the registered stage's, at the day's prices.

    def differences(self) -> Iterator[FoundDifference]:
        """Yield the differences in limits, then in heat rate, then in start-up fuel."""
        reasons = {
            name: reason
            for name, is_shown in (("pmin", self.match.shows_pmin), ("pmax", self.match.shows_pmax))
            if is_shown and (reason := self._why_limit_differs(name))
        }
        unproven = [name for name in reasons if self._is_unproven(name)]
        # The heat rates are compared over the range that taking the proven limits would leave.
        low, high = (
            self._fitted_limit(name)
            if name in reasons and name not in unproven
            else getattr(self._stage, name)
            for name in ("pmin", "pmax")
        )
        for name, reason in reasons.items():
            found = self._limit_difference(name, reason)
            doubt = ""
            if name in unproven:
                doubt = (
                    "Under a year of history may not show all that it can do, so it is unticked."
                )
            elif low is not None and high is not None and low > high:
                doubt = "It would cross the other limit, so check both."
            if doubt:
                message = f"{found.value.message} {doubt}"
                found = found._replace(value=replace(found.value, message=message, is_ticked=False))
            yield found
        if self.inputs.resource.burns_gas and (heat := self._heat_difference(low, high)):
            yield heat
        if not self._stage.starts and self._fitted[0].starts and self.match.shows_pmin:
            yield self._start_difference()

    @property
    def _stage(self) -> Stage:
        return self.match.registered

    @property
    def _subject(self) -> str:
        return self._stage.label if self._stage.config_id else "The plant"

    @cached_property
    def _fitted(self) -> list[FittedStage]:
        return [self.fit.stages[position] for position in self.match.positions]

    @cached_property
    def _steady_mw(self) -> Floats:
        return np.concatenate([stage.steady_mw for stage in self._fitted])

    @cached_property
    def _fitted_heat(self) -> tuple[HeatPoint, ...]:
        """Return the fitted stages' curves as one. Where they overlap, the lower stage's counts."""
        points: list[HeatPoint] = []
        for stage in self._fitted:
            reached = (points[-1].mw or 0) if points else -1
            points += [point for point in stage.heat if (point.mw or 0) > reached]
        count = min(len(points), self.inputs.parameters.max_heat_points)
        return tuple(points[round(row)] for row in np.linspace(0, len(points) - 1, count))

    def _fitted_limit(self, name: str) -> Decimal:
        return (
            min(stage.pmin for stage in self._fitted) if name == "pmin" else self._fitted[-1].pmax
        )

    def _is_unproven(self, name: str) -> bool:
        """Return whether a limit would narrow the range, on a history that lacks some seasons."""
        old, hours = getattr(self._stage, name), self.fit.staged_hours
        if old is None or hours is None or np.isfinite(hours.mw).sum() >= _ALL_SEASONS_HOURS:
            return False
        is_higher = bool(self._fitted_limit(name) > old)
        return is_higher if name == "pmin" else not is_higher

    def _why_limit_differs(self, name: str) -> str:
        """Return a sentence on how the hours differ from a limit, or "" if they agree."""
        label, direction = ("PMin", -1) if name == "pmin" else ("PMax", 1)
        registered = getattr(self._stage, name)
        if registered is None:
            return f"{self._subject} has no {label}."
        tolerance = max(1.0, _LIMIT_TOLERANCE * float(registered))
        # An excess is how far past the registered limit an output lies, away from the range.
        fitted_excess = direction * float(self._fitted_limit(name) - registered)
        excess_by_hour = direction * (self._steady_mw - float(registered))
        hours_past = int(np.sum(excess_by_hour > tolerance))
        hours_reaching = int(np.sum(excess_by_hour >= -tolerance))
        limit = f"its {label} of {mw_text(registered)}"
        hours = pluralize(len(excess_by_hour), "steady hour")
        if fitted_excess > tolerance and hours_past >= _OFTEN_SHARE * len(excess_by_hour):
            side = "below" if name == "pmin" else "above"
            return f"{self._subject} ran {side} {limit} in {hours_past:,} of {hours}."
        if fitted_excess < -tolerance and hours_reaching <= _STRAY_SHARE * len(excess_by_hour):
            if hours_reaching:
                return f"{self._subject} reached {limit} in only {hours_reaching:,} of {hours}."
            return f"{self._subject} never reached {limit} in {hours}."
        return ""

    def _limit_difference(self, name: str, reason: str) -> FoundDifference:
        is_pmin = name == "pmin"
        old: Decimal | None = getattr(self._stage, name)
        new = self._fitted_limit(name)
        # With no curve of its own, the stage is priced on the fitted one.
        heat = self._stage.heat or self._fitted_heat
        value = self._proposed_value(
            ValueKind.PMIN if is_pmin else ValueKind.PMAX,
            "PMin" if is_pmin else "PMax",
            f"{reason} The history gives {mw_text(new)}.",
            mw_text(new),
            "" if old is None else mw_text(old),
        )
        take = partial(with_limit, config_id=self._stage.config_id, name=name, mw=new)
        if old is None:
            return FoundDifference(value, take, ApplyOrder.WIDEN_RANGE)
        cost = "minimum load cost" if is_pmin else "cost of an hour at PMax"
        widens = new < old if is_pmin else new >= old
        return FoundDifference(
            self._with_effect(value, (heat, old), (heat, new), cost),
            take,
            ApplyOrder.WIDEN_RANGE if widens else ApplyOrder.NARROW_RANGE,
            _fuel_at(heat, new) - _fuel_at(heat, old),
        )

    def _heat_difference(self, low: Decimal | None, high: Decimal | None) -> FoundDifference | None:
        """Return the difference in heat rate between these outputs, if it is large enough."""
        stage, fitted = self._stage, self._fitted_heat
        proposed = heat_between(fitted, low, high)
        if not heat_text(stage.heat):
            message = f"{self._subject} has no heat rates. The history gives {heat_text(proposed)}."
            value = self._proposed_value(
                ValueKind.HEAT_RATE, "Heat rate", message, heat_text(proposed), ""
            )
            return FoundDifference(value, self._with_fitted_heat)

        # Between two stages' ranges there are no hours, and so nothing to compare.
        rates = {
            point.mw: (old, new)
            for point in (*proposed, *fitted, *stage.heat)
            if point.mw is not None
            and (low or 0) <= point.mw <= (high or point.mw)
            and any(seen.pmin <= point.mw <= seen.pmax for seen in self._fitted)
            and (old := rate_at(stage.heat, point.mw)) is not None
            and (new := rate_at(fitted, point.mw))
        }
        errors = {output: old / new - 1 for output, (old, new) in rates.items()}
        too_far = [output for output in errors if abs(errors[output]) > _HEAT_RATE_TOLERANCE]
        if not too_far:
            return None

        # An output on the registered curve makes the clearer example.
        on_curve = [mw for mw in too_far if (stage.pmin or 0) <= mw <= (stage.pmax or mw)]
        worst = max(on_curve or too_far, key=lambda output: abs(errors[output]))
        old, new = rates[worst]
        message = (
            f"{self._subject} {'has' if on_curve else 'would have'} a heat rate of "
            f"{rounded(old, 0):,} Btu/kWh at {mw_text(worst)}, "
            f"{rounded(abs(errors[worst]) * 100, 1)}% {'above' if old > new else 'below'} the "
            f"{rounded(new, 0):,} that the history gives."
        )
        # It is priced where the PMin will be, so that its effect and the PMin's add up.
        pmin = self._fitted_limit("pmin") if low is None else low
        if pmin < self._fitted_limit("pmin"):
            message += f" The fitted curve is extended down to the PMin of {mw_text(pmin)}."
        if high is not None and float(high) > (1 + _LIMIT_TOLERANCE) * float(self._fitted[-1].pmax):
            message += f" The fitted curve is extended up to the PMax of {mw_text(high)}."
        value = self._proposed_value(
            ValueKind.HEAT_RATE, "Heat rate", message, heat_text(proposed), heat_text(stage.heat)
        )
        value = self._with_effect(value, (stage.heat, pmin), (fitted, pmin), "minimum load cost")
        if stage.pmin is not None and stage.pmin != pmin:
            basis = f"That is at the new PMin of {mw_text(pmin)}, and adds to the PMin's effect."
            alone = self._cost_change((stage.heat, stage.pmin), (fitted, stage.pmin)).value
            if alone is not None:
                basis += f" Taken alone, it is {hourly_change_text(rounded(alone))}."
            value = replace(value, message=f"{value.message} {basis}")
        return FoundDifference(
            value,
            self._with_fitted_heat,
            fuel_effect=_fuel_at(fitted, pmin) - _fuel_at(stage.heat, pmin),
        )

    def _with_fitted_heat(self, resource: Resource) -> Resource:
        """Return the resource with the fitted curve, between the limits that the stage then has."""
        stage = resource.stage(self._stage.config_id) or resource
        heat = tuple(
            replace(point, average_cost=rate_at(stage.heat, point.mw or Decimal(0), "average_cost"))
            for point in heat_between(self._fitted_heat, stage.pmin, stage.pmax)
        )
        return resource.with_stage(stage.config_id, heat=heat)

    def _start_difference(self) -> FoundDifference:
        fitted = self._fitted[0]
        message = f"{self._subject} has no start-up data. The history gives {starts_text(fitted)}."
        value = self._proposed_value(
            ValueKind.START_FUEL, "Start-up fuel", message, starts_text(fitted), ""
        )
        return FoundDifference(
            replace(value, count=sum(start.count for start in fitted.starts), counted="start"),
            lambda plant: plant.with_stage(self._stage.config_id, starts=start_segments(fitted)),
        )

    def _proposed_value(
        self, kind: ValueKind, noun: str, message: str, proposed: str, registered: str
    ) -> ProposedValue:
        config_id = self._stage.config_id
        if self.match.is_doubtful:
            message += " The hours may be another configuration's, so this is left unticked."
        return ProposedValue(
            key=kind.key(config_id),
            kind=kind,
            label=f"{self._stage.label} › {noun}" if config_id else noun,
            message=message,
            proposed=proposed,
            registered=registered,
            count=len(self._steady_mw),
            position=self.match.positions[-1 if kind is ValueKind.PMAX else 0],
            config=config_id,
            is_ticked=not self.match.is_doubtful,
        )

    def _hourly_cost(self, heat: Sequence[HeatPoint], output: Decimal) -> Amount:
        """Return the proxy cost of an hour at this output, which is as if PMin were there."""
        stage = replace(self._stage, pmin=output, heat=heat_between(heat, output, output))
        # With no configurations, a missing rate is not borrowed from a lower one.
        alone = replace(self.inputs.resource, configurations=())
        return min_load_cost(replace(self.inputs, resource=alone, stage=stage))

    def _cost_change(self, old: _CurveAndOutput, new: _CurveAndOutput) -> Amount:
        return self._hourly_cost(*new) - self._hourly_cost(*old)

    def _with_effect(
        self, value: ProposedValue, old: _CurveAndOutput, new: _CurveAndOutput, cost: str
    ) -> ProposedValue:
        """Return the value with its effect on the named cost, which its message then states."""
        effect = self._cost_change(old, new)
        value = replace(value, effect=effect.named(f"Change in the {cost}", "$/h"))
        if self.inputs.resource.min_load_basis == REGISTERED:
            cost = f"proxy {cost}"
        if value.missing:
            missing = list_text(uncapitalize(name) for name in value.missing)
            sentence = f"Its effect on the {cost} is unknown without the {missing}."
            exempt = replace(self.inputs.resource, ghg_obligation=False)
            before_ghg = replace(self, inputs=replace(self.inputs, resource=exempt))._cost_change(
                old, new
            )
            if before_ghg.value is not None:
                value = replace(value, effect_before_ghg=rounded(before_ghg.value))
                sentence += f" It is {value.effect_text}."
        else:
            sentence = f"Taking it changes the {cost} by {value.effect_text}."
        return replace(value, message=f"{value.message} {sentence}")


def _fuel_at(heat: Sequence[HeatPoint], output: Decimal) -> Decimal:
    """Return the MMBtu/h at an output, or 0 if the curve cannot say."""
    return output * (rate_at(heat, output) or 0) / 1000
