"""This module models the most profitable way to run through some days, as a mixed-integer program.

The model is a flow of one unit through the hours. In each hour the plant is in one state, which is
a stage's index or None for off, and each change of state is a move. A variable is an integer
index into the program, and a term is a variable with its coefficient.

The order in which variables and constraints are added decides which of two equally good plans the
solver finds.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby, permutations
from typing import NamedTuple

from core.model.use_limits import RUN_HOURS, STARTS
from core.model.wording import rounded
from core.planning.bands import Band, has_same_bands_all_day, output_bands, required_value
from core.planning.midnight import InitialState
from core.planning.operation import MINUTES_PER_HOUR, State, whole_hours
from core.planning.program import Program, Solution, Term
from core.planning.schedule import Schedule
from core.planning.start_costs import MoveVariables, add_start_costs


class Period(NamedTuple):
    """A period is one hour of the model: a day's schedule, and the hour's index in that day."""

    schedule: Schedule
    position: int


class _BandVariables(NamedTuple):
    """These variables say whether a stage runs in one band of output, and how far up it."""

    band: Band
    is_chosen: int
    step_outputs: list[int]  # Each holds the MW that are taken from one of the band's steps.


class _DailyLimit(NamedTuple):
    """This limits how often, in total, some moves are made in a day. None is no limit."""

    moves: set[tuple[State, State]]
    max_count: int | None


class CommitmentModel:
    """The model builds the program for some consecutive days, and reads plans from its solutions.

    An `hour` here is an index into `periods`, so it counts on across the days.
    """

    def __init__(self, days: Sequence[Schedule], initial: InitialState) -> None:
        self.program = Program()
        self.periods = [Period(day, position) for day in days for position in range(len(day.hours))]
        self._initial = initial
        self._operation = days[0].operation
        self._hours = range(len(self.periods))
        self._stages = range(len(self._operation.stages))
        self._states: list[State] = [None, *self._stages]
        # These hold the variables, by hour and then by state, move or stage.
        self._is_in: list[dict[State, int]] = []
        self._moves: list[MoveVariables] = []
        self._bands: list[list[list[_BandVariables]]] = []
        self._latest_bands: dict[int, list[Band]] = {}

        for hour in self._hours:
            self._add_states(hour)
            self._bands.append([self._add_bands(hour, state) for state in self._stages])
            self._add_moves(hour)
            self._add_flow_balance(hour)
        schedules = [period.schedule for period in self.periods]
        add_start_costs(self.program, schedules, self._moves, initial)
        self._add_minimum_times()
        self._add_daily_limits()
        for state in self._stages:
            for hour in self._hours:
                self._add_ramp_limits(hour, state)

    def use_terms(self, use: str, hours: Iterable[int]) -> list[Term]:
        """Return terms that add up to the starts, run-hours or MWh used in these hours."""
        return [term for hour in hours for term in self._hour_use_terms(use, hour)]

    def _hour_use_terms(self, use: str, hour: int) -> list[Term]:
        if use == STARTS:
            return [
                (move, count)
                for (source, target), move in self._moves[hour].items()
                if (count := self._operation.starts_used(source, target))
            ]
        if use == RUN_HOURS:
            return [(self._is_in[hour][state], 1) for state in self._stages]
        terms: list[Term] = []
        for stage_bands in self._bands[hour]:
            for band, is_chosen, step_outputs in stage_bands:
                terms.append((is_chosen, float(band.low)))
                terms += [(step_output, 1) for step_output in step_outputs]
        return terms

    def dispatch(self, solution: Solution) -> Iterator[tuple[State, Decimal]]:
        """Yield each hour's state and output in MW, as a solution has them."""
        for hour_bands in self._bands:
            chosen_state = None
            output = Decimal(0)
            for state, stage_bands in enumerate(hour_bands):
                for band, is_chosen, step_outputs in stage_bands:
                    if solution.values[is_chosen] > 0.5:
                        step_total = sum(solution.values[variable] for variable in step_outputs)
                        above_low = rounded(Decimal(max(0, step_total)), 3)
                        chosen_state = state
                        output = min(band.high, band.low + above_low)
            yield chosen_state, output

    def _add_states(self, hour: int) -> None:
        """Add a variable for each state, which is 1 if the plant is in it in this hour."""
        schedule, position = self.periods[hour]
        # A missing LMP is reported even if no stage can run in the hour.
        required_value(schedule.lmp(position))
        is_fixed = schedule.hours[position].self_scheduled
        is_in = {}
        for state in self._states:
            is_allowed = not is_fixed or state == schedule.states[position]
            is_in[state] = self.program.add_variable(upper=1 if is_allowed else 0, integer=True)
        if schedule.self_schedule(position):
            self.program.add_constraint([(is_in[None], 1)], upper=0)
        self._is_in.append(is_in)

    def _add_bands(self, hour: int, state: int) -> list[_BandVariables]:
        """Add and return the variables for a stage's output, with the profit that each brings."""
        program = self.program
        schedule, position = self.periods[hour]
        lmp = required_value(schedule.lmp(position))
        stage_bands = []
        for band in self._output_bands(hour, state):
            is_chosen = program.add_variable(float(band.low * lmp - band.cost), integer=True)
            step_outputs = [
                program.add_variable(float(lmp - step.price), upper=float(step.width))
                for step in band.steps
            ]
            # A step gives output only if its band is chosen.
            for step_output, step in zip(step_outputs, band.steps, strict=True):
                program.add_constraint([(step_output, 1), (is_chosen, -float(step.width))], upper=0)
            stage_bands.append(_BandVariables(band, is_chosen, step_outputs))
        # One band is chosen if the plant is in this stage, and otherwise none is.
        chosen = [(variables.is_chosen, 1) for variables in stage_bands]
        program.add_equality([(self._is_in[hour][state], -1), *chosen], 0)
        return stage_bands

    def _output_bands(self, hour: int, state: int) -> list[Band]:
        """Return a stage's bands in an hour. They are found once if the day's hours are alike."""
        schedule, position = self.periods[hour]
        if position == 0 or not has_same_bands_all_day(schedule):
            self._latest_bands[state] = output_bands(schedule, state, position)
        return self._latest_bands[state]

    def _add_moves(self, hour: int) -> None:
        """Add a variable for each start, shut-down and transition that can lead into this hour."""
        moves: MoveVariables = {}
        for source, target in permutations(self._states, 2):
            if not self._operation.allows(source, target):
                continue
            if source is None or target is None:
                # A shut-down is free, and a start is priced later, by the time off before it.
                moves[source, target] = self.program.add_variable()
                continue
            move = self._add_transition(hour, source, target)
            if move is not None:
                moves[source, target] = move
        self._moves.append(moves)

    def _add_transition(self, hour: int, source: int, target: int) -> int | None:
        """Add and return a transition's variable, or return None if it cannot be made by then."""
        cost = self.periods[hour].schedule.move_cost(source, target, Decimal(0))
        transition = self._operation.transition(source, target)
        minutes = transition.total_minutes if transition else Decimal(0)
        minutes_before_midnight = self._initial.minutes if self._initial.state == source else 0
        if cost is None or hour * MINUTES_PER_HOUR + minutes_before_midnight < minutes:
            return None
        if self._has_services_during(hour, source, target):
            return None
        move = self.program.add_variable(-float(required_value(cost.in_use)))
        # The plant stays in the source for as long as the transition takes. The flow balance
        # covers the last of those hours.
        for earlier in range(max(0, hour - whole_hours(minutes)), hour - 1):
            self.program.add_constraint([(move, 1), (self._is_in[earlier][source], -1)], upper=0)
        return move

    def _has_services_during(self, hour: int, source: int, target: int) -> bool:
        """Return whether a transition into this hour would run through ancillary services."""
        schedule, position = self.periods[hour]
        return bool(schedule.services_during_transition(position, source, target))

    def _add_flow_balance(self, hour: int) -> None:
        """Require that the state changes only by a move, out of the state of the hour before."""
        moves = self._moves[hour]
        for state in self._states:
            leaving = [(move, 1.0) for (source, _), move in moves.items() if source == state]
            entering = [(move, -1.0) for (_, target), move in moves.items() if target == state]
            # Whether it was in the state is a variable, or a constant in the first hour.
            was_in = [(self._is_in[hour - 1][state], -1.0)] if hour > 0 else []
            was_in_at_midnight = 1.0 if hour == 0 and self._initial.state == state else 0.0
            self.program.add_equality(
                [(self._is_in[hour][state], 1), *was_in, *leaving, *entering], was_in_at_midnight
            )
            self.program.add_constraint([*leaving, *was_in], upper=was_in_at_midnight)

    def _add_minimum_times(self) -> None:
        """Require the minimum up and down times of the plant, its configurations and its groups."""
        for times in self._operation.minimum_times:
            inside: set[State] = set(times.members)
            outside = set(self._states) - inside
            minutes_so_far = self._initial.minutes_in_or_out_of(times.members)
            self._add_minimum_time(inside, times.min_up, minutes_so_far)
            self._add_minimum_time(outside, times.min_down, minutes_so_far)

    def _add_minimum_time(
        self, states: set[State], minutes: Decimal, minutes_so_far: Decimal
    ) -> None:
        """Require that the plant stays among these states for `minutes` once it enters them.

        If it is among them at midnight, it has been for `minutes_so_far`.
        """
        minutes_left = minutes - minutes_so_far if self._initial.state in states else 0
        entries_by_hour = [
            [
                move
                for (source, target), move in moves.items()
                if target in states and source not in states
            ]
            for moves in self._moves
        ]
        for hour in self._hours:
            terms = [(self._is_in[hour][state], 1.0) for state in self._states if state in states]
            first_recent_hour = max(0, hour + 1 - whole_hours(minutes))
            for entries in entries_by_hour[first_recent_hour : hour + 1]:
                terms += [(move, -1.0) for move in entries]
            is_held_from_midnight = hour * MINUTES_PER_HOUR < minutes_left
            self.program.add_constraint(terms, lower=1 if is_held_from_midnight else 0)

    def _add_daily_limits(self) -> None:
        """Require that each day keeps within the daily limits on starts and transitions."""
        limits = self._daily_limits()
        for _, hours in groupby(self._hours, key=lambda hour: self.periods[hour].schedule.day.day):
            day_moves = [self._moves[hour] for hour in hours]
            for limit in limits:
                if limit.max_count is None:
                    continue
                terms = [
                    (move, 1)
                    for moves in day_moves
                    for endpoints, move in moves.items()
                    if endpoints in limit.moves
                ]
                self.program.add_constraint(terms, upper=limit.max_count)

    def _daily_limits(self) -> list[_DailyLimit]:
        """Return the limits on the plant's starts, each stage's starts and each transition."""
        operation = self._operation
        limits = [
            _DailyLimit({(None, state) for state in self._stages}, operation.resource.max_starts)
        ]
        for state in self._stages:
            limits.append(_DailyLimit({(None, state)}, operation.stages[state].max_starts))
        for source, target in permutations(self._stages, 2):
            transition = operation.transition(source, target)
            if transition:
                limits.append(_DailyLimit({(source, target)}, transition.max_daily))
        return limits

    def _add_ramp_limits(self, hour: int, state: int) -> None:
        """Limit how far a stage's output can rise or fall from the hour before.

        Output is measured in minutes of ramping from PMin, so it can move by at most 60.
        """
        schedule, position = self.periods[hour]
        to_minutes = partial(self._ramp_minutes, state, schedule.ramp_derate(state, position))
        full_range = to_minutes(self._operation.stages[state].pmax or Decimal(0))
        if full_range <= 60:
            return
        at_midnight = 0.0
        if hour == 0 and self._initial.state == state:
            if self._initial.mw is None:
                return
            at_midnight = to_minutes(self._initial.mw)

        output = self._output_in_minutes(hour, state, to_minutes)
        previous_output = self._output_in_minutes(hour - 1, state, to_minutes) if hour > 0 else []
        # A start or a shut-down is at PMin. A transition has its own time, so it frees the ramp.
        start_allowance = to_minutes(self._net_pmin(hour, state))
        stop_allowance = to_minutes(self._net_pmin(max(0, hour - 1), state))
        transition_allowance = full_range - 60
        highest_output = list(previous_output)
        highest_previous_output = list(output)
        for (source, target), move in self._moves[hour].items():
            if target == state:
                allowance = start_allowance if source is None else transition_allowance
                highest_output.append((move, allowance))
            if source == state:
                allowance = stop_allowance if target is None else transition_allowance
                highest_previous_output.append((move, allowance))
        # The 60 minutes are granted through the state's variable. As a constant, they would leave
        # the relaxation so loose that a month could not be solved in time.
        highest_output.append((self._is_in[hour][state], 60))
        if hour > 0:
            highest_previous_output.append((self._is_in[hour - 1][state], 60))

        self.program.add_constraint([*output, *_negated(highest_output)], upper=at_midnight)
        self.program.add_constraint(
            [*previous_output, *_negated(highest_previous_output)],
            upper=0 if hour > 0 else 60 - at_midnight,
        )

    def _net_pmin(self, hour: int, state: int) -> Decimal:
        """Return a stage's PMin in an hour, with any re-rate."""
        schedule, position = self.periods[hour]
        return schedule.limits(state, position).pmin or Decimal(0)

    def _ramp_minutes(self, state: int, derate: Decimal | None, output: Decimal) -> float:
        """Return the minutes that a stage takes to ramp from its registered PMin to an output."""
        return float(self._operation.ramp_minutes(state, output, derate))

    def _output_in_minutes(
        self, hour: int, state: int, to_minutes: Callable[[Decimal], float]
    ) -> list[Term]:
        """Return terms that add up to a stage's output, in minutes of ramping from PMin."""
        terms = []
        for band, is_chosen, step_outputs in self._bands[hour][state]:
            terms.append((is_chosen, to_minutes(band.low)))
            if step_outputs:
                band_minutes = to_minutes(band.high) - to_minutes(band.low)
                minutes_per_mw = band_minutes / float(band.high - band.low)
                terms += [(step_output, minutes_per_mw) for step_output in step_outputs]
        return terms


def _negated(terms: Iterable[Term]) -> list[Term]:
    return [(variable, -coefficient) for variable, coefficient in terms]
