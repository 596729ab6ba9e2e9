"""This module makes up a plant's history from a seed, so that the truth behind it is known.

The plant is run in steps of five minutes, and then reported by the hour as EPA reports it. So it
starts, stops and changes stage within an hour, as a real plant does.
"""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from core.fitting.history import Floats, History
from core.fitting.simulated_plants import SimulatedPlant, SimulatedStage

_STEPS = 12  # in an hour
_RAMP_STEPS = 4  # A change of load or stage takes this long.
# These are the shortest and longest hours off before a hot, a warm and a cold start.
_REST_HOURS = ((3, 7), (11, 40), (55, 110))
_REST_SHARES = (0.5, 0.35, 0.15)


@dataclass(frozen=True)
class Flaws:
    """Flaws say how far the readings are from the truth."""

    noise: float = 0.01  # This is the standard deviation of fuel, as a share of it.
    outliers: float = 0.005  # This is the share of running hours with a stray reading.
    gaps: float = 0.01  # This is about the share of hours that are missing.


USUAL_FLAWS = Flaws()


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulation holds a made-up history, and what really happened in it."""

    plant: SimulatedPlant
    history: History  # It has a row for each unit. Its MW are those of the plant's true curves.
    units_on: NDArray[np.int64]  # This is how many units made power in each hour.
    start_counts: tuple[int, ...]  # These count the hot, the warm and the cold starts.

    def total(self) -> History:
        """Return the history as a plant total, which has no operating time."""
        history = self.history
        return replace(
            history,
            units=(),
            mw=history.mw.sum(axis=0, keepdims=True),
            fuel=history.fuel.sum(axis=0, keepdims=True),
            operating_time=None,
        )


def simulate(
    plant: SimulatedPlant,
    hours: int = 8760,
    seed: int = 0,
    flaws: Flaws = USUAL_FLAWS,
    first_hour: datetime = datetime(2023, 1, 1),  # noqa: DTZ001
) -> Simulation:
    """Return a history of the plant. One seed gives the same operation whatever the flaws."""
    random = np.random.default_rng(seed)
    operation = _Operation(plant, random)
    start_counts = [0, 0, 0]
    while operation.step_count < hours * _STEPS:
        warmth = int(random.choice(3, p=_REST_SHARES))
        operation.rest(random.uniform(*_REST_HOURS[warmth]))
        if operation.step_count < hours * _STEPS:
            start_counts[warmth] += 1
        operation.run(plant.start_fuel[warmth])

    mw_steps = np.hstack(operation.mw)[:, : hours * _STEPS].reshape(-1, hours, _STEPS)
    fuel_steps = np.hstack(operation.fuel)[:, : hours * _STEPS].reshape(-1, hours, _STEPS)
    fired_steps = (fuel_steps > 0).sum(axis=2)
    mw = np.round(mw_steps.sum(axis=2) / np.maximum(fired_steps, 1))
    units_on = (mw > 0).sum(axis=0)
    fuel = fuel_steps.mean(axis=2) * random.normal(1, flaws.noise, mw.shape)
    operating_time = np.round(fired_steps / _STEPS, 2)
    _add_outliers(mw, fuel, flaws.outliers, random)
    for first in random.integers(hours, size=round(hours * flaws.gaps / 12)):
        gap = slice(first, first + random.integers(1, 24))
        mw[:, gap] = fuel[:, gap] = operating_time[:, gap] = np.nan
    history = History(
        plant.name,
        plant.units,
        first_hour,
        mw,
        np.round(fuel, 1),
        operating_time,
        is_combined_cycle=plant.is_combined_cycle,
    )
    return Simulation(plant, history, units_on, tuple(start_counts))


def _add_outliers(mw: Floats, fuel: Floats, share: float, random: np.random.Generator) -> None:
    """Make some running units' output or fuel read far too high, far too low, or zero."""
    running = np.argwhere(mw > 0)
    count = round(share * (mw > 0).any(axis=0).sum())
    for unit, hour in running[random.choice(len(running), count, replace=False)]:
        readings = mw if random.random() < 0.5 else fuel
        readings[unit, hour] = round(readings[unit, hour] * random.choice((0, 0.4, 1.6, 3)))


class _Operation:
    """An operation collects each unit's true MW and MMBtu/h, step by step."""

    def __init__(self, plant: SimulatedPlant, random: np.random.Generator) -> None:
        self._plant = plant
        self._random = random
        self._unit_order = np.arange(len(plant.stages))
        self._output = 0.0
        self.mw: list[Floats] = []
        self.fuel: list[Floats] = []
        self.step_count = 0

    def rest(self, hours: float) -> None:
        nothing = np.zeros(round(hours * _STEPS))
        self._add(1, nothing, nothing)

    def run(self, start_fuel: float) -> None:
        """Start one unit, move up and down a unit at a time, and shut down."""
        stages, random = self._plant.stages, self._random
        self._unit_order = random.permutation(len(stages))
        self._start(start_fuel * random.normal(1, 0.05))
        units_on = 1
        if len(stages) > 1 and random.random() < 0.4:
            self._stay(units_on, hours=1)
            units_on = 2
            self._add_unit(units_on)
        while True:
            self._stay(units_on, random.uniform(*self._plant.stay_hours))
            if len(stages) == 1 or random.random() < (0.3 if units_on == 1 else 0.2):
                break
            goes_up = units_on == 1 or (units_on < len(stages) and random.random() < 0.6)
            if goes_up:
                units_on += 1
                self._add_unit(units_on)
            else:
                units_on -= 1
                self._output = min(self._output, stages[units_on - 1].pmax)
        falling = np.linspace(self._output, 0, _RAMP_STEPS + 1)[1:-1]
        self._add(units_on, falling, stages[units_on - 1].fuel_at(falling))

    def _start(self, start_fuel: float) -> None:
        """Fire with no output, and then rise to PMin, burning exactly `start_fuel`."""
        stage = self._plant.stages[0]
        steps = max(2, round(start_fuel / float(stage.fuel_at(0.4 * stage.pmin)) * _STEPS))
        progress = (np.arange(steps) + 0.5) / steps
        mw = stage.pmin * np.maximum(0, (progress - 0.2) / 0.8)
        fuel = stage.fuel_at(mw)
        self._add(1, mw, fuel * start_fuel * _STEPS / fuel.sum())
        self._output = stage.pmin

    def _add_unit(self, units_on: int) -> None:
        """Bring one more unit up to its share of the next stage's PMin, at a poor heat rate."""
        stage = self._plant.stages[units_on - 1]
        mw = np.linspace(min(self._output, 0.8 * stage.pmin), stage.pmin, 2 * _RAMP_STEPS)
        self._add(units_on, mw, 1.12 * stage.fuel_at(mw))
        self._output = stage.pmin

    def _stay(self, units_on: int, hours: float) -> None:
        """Follow a load that changes every few hours."""
        stage, random = self._plant.stages[units_on - 1], self._random
        steps = round(hours * _STEPS)
        times, loads = [0], [self._output]
        while times[-1] < steps:
            times += [times[-1] + _RAMP_STEPS, times[-1] + int(random.integers(2, 5)) * _STEPS]
            loads += [self._choose_load(stage)] * 2
        mw = np.interp(np.arange(steps) + 0.5, times, loads)
        self._add(units_on, mw, stage.fuel_at(mw))
        self._output = float(mw[-1])

    def _choose_load(self, stage: SimulatedStage) -> float:
        """Return a load that is often at a limit, as a dispatch is."""
        random = self._random
        if stage.duct_mw and random.random() < 0.25:
            return stage.pmax + stage.duct_mw * min(1, random.uniform(0.1, 1.3))
        share = min(1, max(0, random.uniform(-0.2, 1.3)))
        return stage.pmin + share * (stage.pmax - stage.pmin)

    def _add(self, units_on: int, mw: Floats, fuel: Floats) -> None:
        """Share the plant's output and fuel equally among the units that are on."""
        shares = np.zeros(len(self._unit_order))
        shares[self._unit_order[:units_on]] = 1 / units_on
        self.mw.append(np.outer(shares, mw))
        self.fuel.append(np.outer(shares, fuel))
        self.step_count += len(mw)
