"""This module defines a proposal: the values from a fit that a user can tick and apply."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from core.costs.amount import Amount
from core.fitting.results import Fit
from core.model.resource import Resource
from core.model.wording import dollars, list_text, pluralize, rounded


class ValueKind(StrEnum):
    """A kind says which part of a registration a proposed value is."""

    CONFIGURATION = "configuration"
    UNUSED_CONFIGURATION = "unused_configuration"
    MULTI_STAGE = "multi_stage"
    FUEL = "fuel"
    PMIN = "pmin"
    PMAX = "pmax"
    HEAT_RATE = "heat_rate"
    START_FUEL = "start_fuel"
    TRANSITION = "transition"  # Starts and shut-downs count as transitions from and to off.
    UNUSED_TRANSITION = "unused_transition"

    def key(self, *subject: object) -> str:
        """Return the key of this kind of value for a stage, or for the two ends of a move."""
        return ":".join([self.value, *map(str, subject)])


@dataclass(frozen=True, kw_only=True)
class ProposedValue:
    """A proposed value is one thing that can be taken from a fit, with what it rests on."""

    key: str  # It stays the same when a limit is moved or the net ratio changes.
    kind: ValueKind
    label: str
    message: str
    proposed: str
    registered: str = ""
    count: int  # This is the number of hours or events behind it.
    counted: str = "hour"
    position: int | None = None  # This is a position in `Fit.stages`.
    config: str | None = None
    move: tuple[str | None, str | None] | None = None  # Each end is an ID, or None for off.
    is_ticked: bool = True
    needs: tuple[str, ...] = ()  # It is left out unless the values with these keys are taken.
    effect: Amount | None = None  # This is what taking it does to an hour's cost, in $/h.
    # This is the rest of the effect, where only the greenhouse gas allowances are not known.
    effect_before_ghg: Decimal | None = None

    @property
    def evidence(self) -> str:
        """Return text such as "972 hours"."""
        return pluralize(self.count, self.counted)

    @property
    def dollars_per_hour(self) -> Decimal | None:
        """Return the effect to the cent, or None if it has none or an input is missing."""
        if self.effect is None or self.effect.value is None:
            return None
        return rounded(self.effect.value)

    @property
    def missing(self) -> list[str]:
        """Return the name of each input whose lack leaves the effect unknown."""
        inputs = self.effect.missing_inputs if self.effect else []
        return list(dict.fromkeys(amount.label for amount in inputs))

    @property
    def effect_text(self) -> str:
        """Return text such as "+$312.40/h" or "Missing: Gas price", or "" if it has no effect."""
        amount = self.dollars_per_hour
        if amount is None and self.effect_before_ghg is not None:
            return f"{hourly_change_text(self.effect_before_ghg)} before GHG"
        if amount is None:
            return f"Missing: {list_text(self.missing)}" if self.missing else ""
        return hourly_change_text(amount)


def hourly_change_text(amount: Decimal) -> str:
    """Return text such as "+$312.40/h"."""
    return f"{'+' if amount > 0 else ''}{dollars(amount)}/h"


@dataclass(frozen=True, kw_only=True, eq=False)
class Proposal(ABC):
    """A proposal holds what a fit offers for one resource."""

    resource_id: str
    draft: Resource | None  # It is None if the resource is not in the store.
    fit: Fit
    # Each fitted stage has a configuration's ID here, or the resource's if that is single-stage.
    config_ids: tuple[str, ...]
    values: tuple[ProposedValue, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()  # These say why the fit may not suit the resource.
    is_comparison: bool = False  # The values are differences from a registration.

    @property
    def default_keys(self) -> frozenset[str]:
        """Return the keys of the values that are ticked until the user says otherwise."""
        return frozenset(value.key for value in self.values if value.is_ticked)

    def taken(self, keys: Collection[str]) -> list[ProposedValue]:
        """Return the values with these keys, less any whose configuration is not among them."""
        return [
            value
            for value in self.values
            if value.key in keys and all(needed in keys for needed in value.needs)
        ]

    @abstractmethod
    def applied(self, keys: Collection[str]) -> Resource:
        """Return the draft with these values taken. Raise InputError if they do not go together."""
