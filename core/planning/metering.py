"""What the meter shows of the costs that a commitment would earn. Unmetered time earns them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from core.costs.holding import output_to_hold, tolerance_band
from core.model.trade_day import HOUR
from core.planning.schedule import Schedule


def time_under(schedule: Schedule, state: int, position: int) -> dict[Decimal, Decimal]:
    """By the PMin then in force, the share of the hour that was metered too far under it."""
    readings, limits = schedule.hours[position].readings, schedule.limits(state, position)
    under, length = Counter[Decimal](), HOUR / len(readings)
    for number, metered in enumerate(readings):
        start = limits.hour.start + number * length
        shares = [
            (part.pmin or Decimal(0), int(overlap.total_seconds()))
            for part in limits.slices
            if (overlap := min(part.end, start + length) - max(part.start, start)).total_seconds()
            > 0
        ]
        pmin = sum((mw * seconds for mw, seconds in shares), Decimal(0)) / length.seconds
        least = output_to_hold(schedule.day, pmin).value or 0
        if metered is not None and (metered <= 0 or metered < least):
            for mw, seconds in shares:
                under[mw] += seconds
    return {pmin: Decimal(seconds) / HOUR.seconds for pmin, seconds in under.items()}


def start_failure(schedule: Schedule, state: int, run: range) -> str:
    """Against the registered PMin (Tariff 11.8.2.1.1(e), (f))."""
    pmin = schedule.operation.stages[state].pmin or Decimal(0)
    if _stays_under(schedule, run, pmin):
        return "the meter never reached the registered PMin"
    earlier = list(_readings(schedule, range(run.start)))
    was_on = bool(earlier) and all(each is not None and each >= pmin > 0 for each in earlier)
    return "the meter shows no start, as it was on from midnight" if was_on else ""


def transition_failure(schedule: Schedule, state: int, stay: range) -> str:
    """Against the registered PMin, less the band (Tariff 11.8.2.1.7.1)."""
    least = (schedule.operation.stages[state].pmin or 0) - (tolerance_band(schedule.day).value or 0)
    is_short = _stays_under(schedule, stay, Decimal(least))
    return "the meter never came within the band of the registered PMin" if is_short else ""


def _stays_under(schedule: Schedule, positions: range, mw: Decimal) -> bool:
    return all(each is not None and each < mw for each in _readings(schedule, positions))


def _readings(schedule: Schedule, positions: Sequence[int]) -> Iterator[Decimal | None]:
    return (each for position in positions for each in schedule.hours[position].readings)
