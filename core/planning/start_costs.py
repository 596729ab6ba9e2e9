"""This module adds start-up costs and times to the mixed-integer program for a best plan.

A time off is an arc from its shut-down to its start, so that every start is priced, and allowed,
by exactly how long the plant has cooled. Once it is fully cold, further hours change nothing, so
all of the longer times off share one chain of variables.

An `hour` is an index that counts on across the days. A state is a stage's index, or None for off.
A variable is an integer index into the program, and a term is a variable with its coefficient.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from core.planning.bands import required_value
from core.planning.midnight import InitialState
from core.planning.operation import MINUTES_PER_HOUR, State
from core.planning.program import Program, Term
from core.planning.schedule import Schedule

# This holds one hour's variable for each move, by (from state, to state).
MoveVariables = dict[tuple[State, State], int]
# For each stage, this holds the start segment that applies, or None if the stage cannot start.
_StartSegments = tuple[int | None, ...]


class _TimeOff(NamedTuple):
    """This is an arc: a variable that is 1 if the plant starts after being off this long."""

    variable: int
    minutes: Decimal


def add_start_costs(
    program: Program,
    schedules: Sequence[Schedule],
    moves: Sequence[MoveVariables],
    initial: InitialState,
) -> None:
    """Charge each start by how long the plant has been off, and bar one that comes too soon.

    `schedules` and `moves` give each hour's day and move variables. `initial` is the plant's state
    before the first hour.
    """
    _StartCostBuilder(program, schedules, moves, initial).build()


class _StartCostBuilder:
    """The builder adds the arcs for every possible time off, then the starts that end them."""

    def __init__(
        self,
        program: Program,
        schedules: Sequence[Schedule],
        moves: Sequence[MoveVariables],
        initial: InitialState,
    ) -> None:
        self._program = program
        self._schedules = schedules
        self._moves = moves
        self._initial = initial
        self._operation = schedules[0].operation
        self._hour_count = len(schedules)
        self._segments_by_hours_off = [
            self._start_segments(hours_off * MINUTES_PER_HOUR)
            for hours_off in range(self._hour_count + 1)
        ]
        self._hours_until_cold = self._count_hours_until_cold()
        # For each hour, these are the arcs that end in it, grouped by the starts that they allow.
        self._arcs_ending: list[dict[_StartSegments, list[_TimeOff]]] = [
            defaultdict(list) for _ in schedules
        ]

    def build(self) -> None:
        """Add all of the variables and constraints to the program."""
        arcs_from_midnight = []
        goes_cold = []
        for hour in range(self._hour_count):
            if self._initial.state is None:
                minutes_off = self._initial.minutes + hour * MINUTES_PER_HOUR
                segments = self._start_segments(minutes_off)
                arcs_from_midnight.append(self._add_arc(hour, segments, minutes_off))
            goes_cold.append(self._add_arcs_from_shut_down(hour))
        # The time off that was under way at midnight can end only once.
        self._program.add_constraint([(arc, 1) for arc in arcs_from_midnight], upper=1)
        self._add_cold_arcs(goes_cold)
        for hour in range(self._hour_count):
            self._add_starts(hour)

    def _start_segments(self, minutes_off: Decimal) -> _StartSegments:
        """Return each stage's start segment after this long off, or None if it cannot start yet."""
        segments = []
        for state in range(len(self._operation.stages)):
            start = self._operation.start_profile(state, minutes_off)
            can_start = self._operation.allows(None, state) and start.minutes <= minutes_off
            segments.append(start.segment if can_start else None)
        return tuple(segments)

    def _count_hours_until_cold(self) -> int:
        """Return the fewest hours off, at least 1, after which waiting longer changes no start."""
        coldest = self._segments_by_hours_off[-1]
        hours_off = self._hour_count
        while hours_off > 1 and self._segments_by_hours_off[hours_off - 1] == coldest:
            hours_off -= 1
        return hours_off

    def _add_arc(self, end_hour: int, segments: _StartSegments, minutes_off: Decimal) -> int:
        """Add and return the variable for a time off that ends with a start in `end_hour`."""
        variable = self._program.add_variable()
        self._arcs_ending[end_hour][segments].append(_TimeOff(variable, minutes_off))
        return variable

    def _add_arcs_from_shut_down(self, hour: int) -> int:
        """Require that a shut-down in this hour leads to a warm restart, or else goes cold.

        Return the variable for going cold, which also covers staying off to the end.
        """
        goes_cold = self._program.add_variable()
        terms: list[Term] = [(goes_cold, 1)]
        for hours_off in range(1, min(self._hours_until_cold, self._hour_count - hour)):
            segments = self._segments_by_hours_off[hours_off]
            if any(segment is not None for segment in segments):
                terms.append(
                    (self._add_arc(hour + hours_off, segments, hours_off * MINUTES_PER_HOUR), 1)
                )
        terms += [(move, -1.0) for (_, target), move in self._moves[hour].items() if target is None]
        self._program.add_equality(terms, 0)
        return goes_cold

    def _add_cold_arcs(self, goes_cold: Sequence[int]) -> None:
        """Let a plant that has gone cold either start or stay cold, in each hour.

        `goes_cold` holds, for each hour, the variable for a shut-down then that goes cold.
        """
        cold_segments = self._segments_by_hours_off[-1]
        cold_minutes = self._hours_until_cold * MINUTES_PER_HOUR
        was_already_cold: list[Term] = []
        for hour in range(self._hours_until_cold, self._hour_count):
            starts = self._add_arc(hour, cold_segments, cold_minutes)
            stays_cold = self._program.add_variable()
            has_just_gone_cold = goes_cold[hour - self._hours_until_cold]
            self._program.add_equality(
                [(starts, 1), (stays_cold, 1), (has_just_gone_cold, -1), *was_already_cold], 0
            )
            was_already_cold = [(stays_cold, -1)]

    def _add_starts(self, hour: int) -> None:
        """Add a priced variable for each start in this hour, by stage and by start segments.

        Each arc that ends in the hour leads to one of them, and a stage's add up to its move
        from off.
        """
        terms_by_stage: dict[State, list[Term]] = {
            target: [(move, -1.0)]
            for (source, target), move in self._moves[hour].items()
            if source is None
        }
        for segments, arcs in self._arcs_ending[hour].items():
            arc_terms = [(arc.variable, -1.0) for arc in arcs]
            for state, segment in enumerate(segments):
                if segment is None:
                    continue
                # These arcs all share a start segment, so any one of them gives the cost.
                cost = self._schedules[hour].move_cost(None, state, arcs[0].minutes)
                assert cost is not None
                start = self._program.add_variable(-float(required_value(cost.in_use)))
                arc_terms.append((start, 1))
                terms_by_stage[state].append((start, 1))
            self._program.add_equality(arc_terms, 0)
        for stage_terms in terms_by_stage.values():
            self._program.add_equality(stage_terms, 0)
