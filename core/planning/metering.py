"""This module checks meter readings to see which commitment costs the plant has earned.

Time with no reading earns its costs. A `state` is the index of a stage, and a `position` is the
index of an hour in the day.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from core.costs.holding import lowest_output_counted, tolerance_band
from core.model.resource import Resource
from core.model.trade_day import HOUR
from core.outages.slices import HourLimits
from core.planning.schedule import Schedule

# A plant may pass its PMax on a cold day, and draws its station load when it is off.
_MARGIN = Decimal("0.25")
_LEAST_MARGIN_MW = Decimal(5)


def believable_output(resource: Resource) -> tuple[Decimal, Decimal] | None:
    """Return the lowest and highest MW that a plant's meter could show, or None with no PMax."""
    if not resource.pmax:
        return None
    margin = max(resource.pmax * _MARGIN, _LEAST_MARGIN_MW)
    lowest = min(resource.pmin or Decimal(0), Decimal(0))
    if resource.is_storage or resource.category in ("PUMPED_STORAGE", "PUMPING_LOAD"):
        lowest = min(lowest, -resource.pmax)
    return lowest - margin, resource.pmax + margin


def shares_metered_too_low(schedule: Schedule, state: int, position: int) -> dict[Decimal, Decimal]:
    """Return the share of an hour that was metered too low, by the PMin then in force.

    A reading is too low if it is 0 or less, or is under its interval's mean PMin less the
    tolerance band. Time in which the stage is out has no PMin to reach, and no cost to lose.
    """
    readings = schedule.hours[position].meter_readings
    limits = schedule.limits(state, position)
    interval = HOUR / len(readings)
    low_seconds = Counter[Decimal]()
    for index, metered in enumerate(readings):
        start = limits.hour.start + index * interval
        pmin_durations = _pmin_durations(limits, start, start + interval)
        mw_seconds = sum((pmin * seconds for pmin, seconds in pmin_durations), Decimal(0))
        mean_pmin = mw_seconds / interval.seconds
        required_mw = lowest_output_counted(schedule.day, mean_pmin).value or 0
        if metered is not None and (metered <= 0 or metered < required_mw):
            for pmin, seconds in pmin_durations:
                low_seconds[pmin] += seconds
    return {pmin: Decimal(seconds) / HOUR.seconds for pmin, seconds in low_seconds.items()}


def _pmin_durations(
    limits: HourLimits, start: datetime, end: datetime
) -> list[tuple[Decimal, int]]:
    """Return each PMin that the stage can run at between two instants, with its seconds."""
    durations = []
    for part in limits.slices:
        seconds = (min(part.end, end) - max(part.start, start)).total_seconds()
        if seconds > 0 and part.available:
            durations.append((part.pmin or Decimal(0), int(seconds)))
    return durations


def start_failure(schedule: Schedule, state: int, run: range) -> str:
    """Return why the meter shows no start for this run of hours, or "" if it shows one.

    The test is against the registered PMin (Tariff 11.8.2.1.1(e), (f)).
    """
    pmin = schedule.operation.stages[state].pmin or Decimal(0)
    if _is_always_metered_under(schedule, run, pmin):
        return "the meter never reached the registered PMin"
    earlier_readings = _readings_in(schedule, range(run.start))
    if not earlier_readings or pmin <= 0:
        return ""
    if all(reading is not None and reading >= pmin for reading in earlier_readings):
        return "the meter shows no start, as it was on from midnight"
    return ""


def transition_failure(schedule: Schedule, state: int, positions: range) -> str:
    """Return why the meter shows no transition into these hours' stage, or "" if it shows one.

    The test is against the registered PMin, less the tolerance band (Tariff 11.8.2.1.7.1).
    """
    pmin = schedule.operation.stages[state].pmin or 0
    band = tolerance_band(schedule.day).value or 0
    if _is_always_metered_under(schedule, positions, Decimal(pmin - band)):
        return "the meter never came within the band of the registered PMin"
    return ""


def _is_always_metered_under(schedule: Schedule, positions: range, threshold: Decimal) -> bool:
    """Return whether every reading in these hours is known, and is under the threshold."""
    readings = _readings_in(schedule, positions)
    return all(reading is not None and reading < threshold for reading in readings)


def _readings_in(schedule: Schedule, positions: Sequence[int]) -> list[Decimal | None]:
    """Return the meter readings of these hours in order, with None for each that is blank."""
    return [
        reading for position in positions for reading in schedule.hours[position].meter_readings
    ]
