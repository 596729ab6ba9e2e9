"""This module describes a made-up plant by its true curves and start-up fuel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.fitting.history import Floats


@dataclass(frozen=True)
class SimulatedStage:
    """A simulated stage gives the true range and fuel curve with some number of units on."""

    pmin: float
    pmax: float  # This is without duct firing.
    no_load_fuel: float  # in MMBtu/h
    first_rate: float  # These two are the MMBtu for an added MWh, at 0 MW and at PMax.
    last_rate: float
    duct_mw: float = 0  # Duct firing adds this much above PMax.
    duct_rate: float = 9.5

    def fuel_at(self, mw: ArrayLike) -> Floats:
        """Return the true MMBtu/h at each output."""
        unfired = np.minimum(mw, self.pmax)
        mean_rate = self.first_rate + (self.last_rate - self.first_rate) * unfired / self.pmax / 2
        fuel: Floats = self.no_load_fuel + mean_rate * unfired + self.duct_rate * (mw - unfired)
        return fuel


@dataclass(frozen=True)
class SimulatedPlant:
    """A simulated plant has one stage for each number of its units that can be on."""

    name: str
    stages: tuple[SimulatedStage, ...]
    start_fuel: tuple[float, float, float]  # in MMBtu, for a hot, a warm and a cold start
    is_combined_cycle: bool = True
    stay_hours: tuple[int, int] = (6, 30)  # These are the shortest and longest time in a stage.

    @property
    def units(self) -> tuple[str, ...]:
        return tuple(f"CT-{number}" for number in range(1, len(self.stages) + 1))
