"""This module defines made-up plants, whose true curves and start-up fuel are known."""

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


PEAKER = SimulatedPlant(
    "Dry Creek Peaker",
    (SimulatedStage(22, 48, 110, 7.0, 8.2),),
    start_fuel=(30, 36, 45),
    is_combined_cycle=False,
    stay_hours=(3, 12),
)
THREE_PEAKERS = SimulatedPlant(
    "Mesa Peakers",
    tuple(SimulatedStage(50 * count, 100 * count, 190 * count, 6.6, 7.6) for count in (1, 2, 3)),
    start_fuel=(70, 80, 95),
    is_combined_cycle=False,
    stay_hours=(3, 12),
)
STEAM_BOILER = SimulatedPlant(
    "Harbor Steam",
    (SimulatedStage(70, 330, 280, 8.4, 10.2),),
    start_fuel=(1200, 2200, 3600),
    is_combined_cycle=False,
    stay_hours=(20, 90),
)
ONE_ON_ONE = SimulatedPlant(
    "Pine Flat Energy", (SimulatedStage(170, 280, 330, 5.2, 6.3),), start_fuel=(700, 1400, 2400)
)
TWO_ON_ONE = SimulatedPlant(
    "Riverbend Energy",
    (SimulatedStage(165, 315, 300, 5.4, 6.8), SimulatedStage(355, 635, 560, 5.4, 6.7)),
    start_fuel=(600, 1100, 1900),
)
DUCT_FIRED = SimulatedPlant(
    "Oak Valley Energy",
    (SimulatedStage(140, 250, 310, 5.3, 6.2), SimulatedStage(290, 510, 590, 5.3, 6.1, duct_mw=80)),
    start_fuel=(600, 1100, 1900),
)
THREE_ON_ONE = SimulatedPlant(
    "Delta Shore Energy",
    (
        SimulatedStage(150, 260, 340, 5.3, 6.3),
        SimulatedStage(310, 535, 640, 5.3, 6.2),
        SimulatedStage(470, 810, 940, 5.3, 6.2),
    ),
    start_fuel=(650, 1200, 2000),
)
