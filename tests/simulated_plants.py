"""This module defines the made-up plants that the tests simulate and then fit."""

from core.fitting.simulated_plants import SimulatedPlant, SimulatedStage
from core.fitting.simulation import Flaws

NO_FLAWS = Flaws(noise=0, outliers=0, gaps=0)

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
