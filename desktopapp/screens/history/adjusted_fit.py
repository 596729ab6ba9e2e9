"""This module keeps a fit together with the limits that the user has moved."""

from dataclasses import dataclass
from decimal import Decimal

from core.fitting.fit import with_limits
from core.fitting.results import Fit

Limits = dict[int, tuple[Decimal, Decimal]]  # These are a PMin and PMax by stage position.


@dataclass(frozen=True)
class AdjustedFit:
    """An adjusted fit holds a fit as it was found, and as it is with the user's limits."""

    found: Fit
    current: Fit

    @property
    def has_moved_limits(self) -> bool:
        return _limits_of(self.found) != _limits_of(self.current)

    def moved(self, limits: Limits) -> "AdjustedFit":
        """Return it with these limits and their curves fitted again, or raise InputError."""
        fit = self.current
        for position, (pmin, pmax) in limits.items():
            fit = with_limits(fit, position, pmin, pmax)
        return AdjustedFit(self.found, fit)

    def carried_to(self, new: Fit) -> "AdjustedFit":
        """Return another fit of the same hours, in which each limit that the user set is kept."""
        limits: Limits = {}
        pairs = {
            old.name: (old, own)
            for old, own in zip(self.found.stages, self.current.stages, strict=True)
        }
        for position, stage in enumerate(new.stages):
            old, own = pairs.get(stage.name, (stage, stage))
            pmin = stage.pmin if own.pmin == old.pmin else own.pmin
            pmax = stage.pmax if own.pmax == old.pmax else own.pmax
            if (pmin, pmax) != (stage.pmin, stage.pmax):
                limits[position] = pmin, pmax
        return AdjustedFit(new, new).moved(limits)


def _limits_of(fit: Fit) -> list[tuple[Decimal, Decimal]]:
    return [(stage.pmin, stage.pmax) for stage in fit.stages]
