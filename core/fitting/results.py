"""This module defines what a fit finds in a history. Every MW in it is net."""

from dataclasses import dataclass
from decimal import Decimal

from core.fitting.history import Floats, Integers
from core.model.curves import HeatPoint
from core.model.fields import UnitSets


@dataclass(frozen=True, eq=False)
class FittedStart:
    """A fitted start gives the fuel burned from first fire until PMin, after some time off."""

    name: str  # This is "Hot", "Warm" or "Cold".
    cooling_minutes: int
    fuel: Decimal  # in MMBtu
    count: int


@dataclass(frozen=True, eq=False)
class FittedStage:
    """A fitted stage is one way in which the plant was seen to run."""

    name: str  # An example is "2x1".
    units_on: int | None  # It is None for a plant total.
    unit_sets: UnitSets
    is_duct_fired: bool
    pmin: Decimal
    pmax: Decimal
    heat: tuple[HeatPoint, ...]
    # These are the output and the MMBtu of each of its steady hours, even those beyond its limits.
    steady_mw: Floats
    steady_fuel: Floats
    starts: tuple[FittedStart, ...] = ()
    shortest_run_hours: int | None = None
    shortest_rest_hours: int | None = None

    @property
    def hours(self) -> int:
        return len(self.steady_mw)


@dataclass(frozen=True)
class SeenMove:
    """A seen move is a change of stage from one hour to the next, with how often it was made."""

    source: int | None  # Each end is a position in `Fit.stages`, or None for off.
    target: int | None
    count: int
    is_rare: bool


@dataclass(frozen=True, eq=False)
class StagedHours:
    """Staged hours give the whole plant's stage, output and fuel in every hour of a history."""

    positions: Integers  # Each is a position in `Fit.stages`, or OFF or UNKNOWN from `moves`.
    mw: Floats
    fuel: Floats


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit holds all that a history shows of a plant's registration."""

    stages: tuple[FittedStage, ...]  # in order of PMax
    moves: tuple[SeenMove, ...]
    net_ratio: Decimal  # It is 1 if the history was net already.
    # These are the output and the MMBtu of the running hours that no curve rests on.
    other_mw: Floats
    other_fuel: Floats
    shortest_run_hours: int | None = None  # These two are the whole plant's.
    shortest_rest_hours: int | None = None
    warnings: tuple[str, ...] = ()  # These say why a value may be wrong.
    notes: tuple[str, ...] = ()  # These say what was assumed or left out.
    staged_hours: StagedHours | None = None  # Starts are measured again from these.
