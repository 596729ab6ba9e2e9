"""The most profitable way to run through some days, as a mixed-integer program.

It is a flow of one unit through the hours: each hour the plant is off or in one stage, and each
change is a move. A time off is an arc from its stop to its start, so that every start is priced,
and allowed, by exactly how long the plant has cooled.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence, Set
from decimal import Decimal
from functools import partial
from itertools import groupby, permutations
from math import ceil

from core.model.use_limits import RUN_HOURS, STARTS
from core.model.wording import rounded
from core.planning.bands import Band, bands, known
from core.planning.operation import HOUR_MINUTES, State
from core.planning.program import Program, Solution, Terms
from core.planning.schedule import Before, Schedule

_Cooling = tuple[int | None, ...]  # for each stage, the start segment; None where it cannot start


class Commitment:
    def __init__(self, days: Sequence[Schedule], before: Before) -> None:
        self.program = Program()
        self._before = before
        self._operation = days[0].operation
        self.periods = [(day, position) for day in days for position in range(len(day.hours))]
        self._stages = range(len(self._operation.stages))
        self._states: list[State] = [None, *self._stages]
        self._is_in: list[dict[State, int]] = []
        self._moves: list[dict[tuple[State, State], int]] = []
        # For each hour and stage: each band, the variable that picks it, and those for its steps.
        self._bands: list[list[list[tuple[Band, int, list[int]]]]] = []
        for t in range(len(self.periods)):
            self._add_hour(t)
            self._add_moves(t)
        self._add_cooling()
        self._add_stays()
        self._add_daily_counts()
        for state in self._stages:
            self._add_ramps(state)

    def use(self, kind: str, t: int) -> Terms:
        """What an hour counts toward a limit on starts, run-hours or MWh."""
        if kind == STARTS:
            return [
                (v, 1) for ends, v in self._moves[t].items() if self._operation.uses_a_start(*ends)
            ]
        if kind == RUN_HOURS:
            return [(self._is_in[t][state], 1) for state in self._stages]
        every = (each for stage in self._bands[t] for each in stage)
        return [
            term
            for band, picked, steps in every
            for term in ((picked, float(band.low)), *((v, 1) for v in steps))
        ]

    def dispatch(self, solution: Solution) -> Iterator[tuple[State, Decimal]]:
        for stages in self._bands:
            state, output = None, Decimal(0)
            for position, stage in enumerate(stages):
                for band, picked, steps in stage:
                    if solution.values[picked] > 0.5:
                        above = rounded(Decimal(max(0, sum(solution.values[v] for v in steps))), 3)
                        state, output = position, min(band.high, band.low + above)
            yield state, output

    def _add_hour(self, t: int) -> None:
        program, (day, position) = self.program, self.periods[t]
        lmp, is_fixed = known(day.lmp(position)), day.hours[position].self_scheduled
        is_in = {
            s: program.variable(upper=not is_fixed or s == day.states[position], whole=True)
            for s in self._states
        }
        if day.self_schedule(position):
            program.require([(is_in[None], 1)], upper=0)
        self._is_in.append(is_in)
        self._bands.append([])
        for state in self._stages:
            own = []
            for band in bands(day, state, position):
                picked = program.variable(float(band.low * lmp - band.cost), whole=True)
                steps = [
                    program.variable(float(lmp - price), float(width))
                    for width, price in band.steps
                ]
                for step, (width, _) in zip(steps, band.steps, strict=True):
                    program.require([(step, 1), (picked, -float(width))], upper=0)
                own.append((band, picked, steps))
            program.require([(is_in[state], -1), *((picked, 1) for _, picked, _ in own)], 0, 0)
            self._bands[t].append(own)

    def _add_moves(self, t: int) -> None:
        program, operation, (day, _) = self.program, self._operation, self.periods[t]
        moves: dict[tuple[State, State], int] = {}
        for source, target in (
            each for each in permutations(self._states, 2) if operation.allows(*each)
        ):
            if source is None or target is None:
                moves[source, target] = program.variable()
                continue
            cost = day.move_cost(source, target, Decimal(0))
            transition = operation.transition(source, target)
            minutes = transition.minutes if transition else Decimal(0)
            if cost and self._has_had_time(t, minutes, source):
                moves[source, target] = move = program.variable(-float(known(cost.in_use)))
                for earlier in range(max(0, t - _hours(minutes)), t - 1):
                    program.require([(move, 1), (self._is_in[earlier][source], -1)], upper=0)
        self._moves.append(moves)
        for state in self._states:
            leaving = [(v, 1.0) for (source, _), v in moves.items() if source == state]
            entering = [(v, -1.0) for (_, target), v in moves.items() if target == state]
            earlier_terms = [(self._is_in[t - 1][state], -1.0)] if t else []
            was = float(t == 0 and self._before.state == state)
            program.require(
                [(self._is_in[t][state], 1), *earlier_terms, *leaving, *entering], was, was
            )
            program.require([*leaving, *earlier_terms], upper=was)

    def _has_had_time(self, t: int, minutes: Decimal, source: int) -> bool:
        """Whether a transition that long could be over by then, with any time before midnight."""
        head_start = self._before.minutes if self._before.state == source else 0
        return t * HOUR_MINUTES + head_start >= minutes

    def _cooling(self, minutes_off: Decimal) -> _Cooling:
        starts = (
            (self._operation.start(s, minutes_off), self._operation.allows(None, s))
            for s in self._stages
        )
        return tuple(
            start.segment if allowed and start.minutes <= minutes_off else None
            for start, allowed in starts
        )

    def _add_cooling(self) -> None:
        program, count, before = self.program, len(self.periods), self._before
        after = [self._cooling(hours * HOUR_MINUTES) for hours in range(count + 1)]
        cold_from = max(1, min(h for h in range(count + 1) if set(after[h:]) == {after[-1]}))
        arriving: list[dict[_Cooling, list[tuple[int, Decimal]]]] = [
            defaultdict(list) for _ in self.periods
        ]
        waiting, gone_cold = [], []
        for t in range(count):
            if before.state is None:
                minutes = before.minutes + t * HOUR_MINUTES
                waiting.append(arc := program.variable())
                arriving[t][self._cooling(minutes)].append((arc, minutes))
            gone_cold.append(program.variable())
            leaving = [gone_cold[t]]
            for hours in (
                h for h in range(1, min(cold_from, count - t)) if set(after[h]) != {None}
            ):
                leaving.append(arc := program.variable())
                arriving[t + hours][after[hours]].append((arc, hours * HOUR_MINUTES))
            stops = ((v, -1.0) for (_, target), v in self._moves[t].items() if target is None)
            program.require([*((v, 1) for v in leaving), *stops], 0, 0)
        program.require(((arc, 1) for arc in waiting), upper=1)
        pool: list[tuple[int, float]] = []
        for t in range(cold_from, count):
            arc, left = program.variable(), program.variable()
            arriving[t][after[-1]].append((arc, cold_from * HOUR_MINUTES))
            program.require([(arc, 1), (left, 1), (gone_cold[t - cold_from], -1), *pool], 0, 0)
            pool = [(left, -1)]
        for t, arcs in enumerate(arriving):
            self._add_starts(t, arcs)

    def _add_starts(self, t: int, arriving: dict[_Cooling, list[tuple[int, Decimal]]]) -> None:
        program, (day, _) = self.program, self.periods[t]
        totals = {
            target: [(v, -1.0)] for (source, target), v in self._moves[t].items() if source is None
        }
        for cooling, arcs in arriving.items():
            terms = [(arc, -1.0) for arc, _ in arcs]
            for state in (s for s in self._stages if cooling[s] is not None):
                cost = day.move_cost(None, state, arcs[0][1])
                assert cost is not None
                start = program.variable(-float(known(cost.in_use)))
                terms.append((start, 1))
                totals[state].append((start, 1))
            program.require(terms, 0, 0)
        for terms in totals.values():
            program.require(terms, 0, 0)

    def _add_stays(self) -> None:
        for stay in self._operation.stays:
            inside: set[State] = set(stay.members)
            for states, minutes in (
                (inside, stay.min_up),
                (set(self._states) - inside, stay.min_down),
            ):
                owed = (
                    minutes - self._before.minutes_for(stay.members)
                    if self._before.state in states
                    else 0
                )
                entries = [
                    [v for (a, b), v in moves.items() if b in states and a not in states]
                    for moves in self._moves
                ]
                for t in range(len(self.periods)):
                    recent = (
                        (v, -1.0)
                        for each in entries[max(0, t + 1 - _hours(minutes)) : t + 1]
                        for v in each
                    )
                    held = ((self._is_in[t][state], 1.0) for state in states)
                    self.program.require([*held, *recent], lower=t * HOUR_MINUTES < owed)

    def _add_daily_counts(self) -> None:
        operation = self._operation
        caps: list[tuple[Set[tuple[State, State]], int | None]] = [
            ({(None, state) for state in self._stages}, operation.resource.max_starts),
            *(({(None, state)}, operation.stages[state].max_starts) for state in self._stages),
            *(
                ({ends}, t.max_daily)
                for ends in permutations(self._stages, 2)
                if (t := operation.transition(*ends))
            ),
        ]
        for _, same_day in groupby(range(len(self.periods)), lambda t: self.periods[t][0].day.day):
            moves = [each for t in same_day for each in self._moves[t].items()]
            for counted, most in caps:
                if most is not None:
                    self.program.require(
                        ((v, 1) for ends, v in moves if ends in counted), upper=most
                    )

    def _add_ramps(self, state: int) -> None:
        """Output is measured in minutes of ramping from PMin, and moves at most 60 of them."""
        top = self._operation.stages[state].pmax or Decimal(0)
        for t, (day, position) in enumerate(self.periods):
            minutes = partial(self._minutes, state, day.derate(state, position))
            if minutes(top) <= HOUR_MINUTES:
                continue
            now = self._ramped(t, state, minutes)
            earlier = self._ramped(t - 1, state, minutes) if t else []
            given = self._before.mw if t == 0 and self._before.state == state else None
            if t == 0 and self._before.state == state and given is None:
                continue
            floors = [
                minutes(d.limits(state, p).pmin or Decimal(0))
                for d, p in (self.periods[max(0, t - 1)], self.periods[t])
            ]
            offset = minutes(given) if given is not None else 0.0
            moves = self._moves[t].items()
            # A transition has its own time, so it frees the ramp; a start or stop is at PMin.
            freed = minutes(top) - 60
            entering = ((v, floors[1] if a is None else freed) for (a, b), v in moves if b == state)
            leaving = ((v, floors[0] if b is None else freed) for (a, b), v in moves if a == state)
            # The hour is granted through the state's variable: as a constant it would leave the
            # relaxation so loose that a month could not be solved in time.
            rise = [*earlier, *entering, (self._is_in[t][state], 60)]
            fall = [*now, *leaving, *([(self._is_in[t - 1][state], 60)] if t else [])]
            self.program.require([*now, *_negated(rise)], upper=offset)
            self.program.require([*earlier, *_negated(fall)], upper=0 if t else 60 - offset)

    def _minutes(self, state: int, derate: Decimal | None, mw: Decimal) -> float:
        return float(self._operation.ramp_minutes(state, mw, derate))

    def _ramped(
        self, t: int, state: int, minutes: Callable[[Decimal], float]
    ) -> list[tuple[int, float]]:
        terms = []
        for band, picked, steps in self._bands[t][state]:
            terms.append((picked, minutes(band.low)))
            terms += [
                (v, (minutes(band.high) - minutes(band.low)) / float(band.high - band.low))
                for v in steps
            ]
        return terms


def _hours(minutes: Decimal) -> int:
    return ceil(minutes / HOUR_MINUTES)


def _negated(terms: Terms) -> Terms:
    return [(variable, -coefficient) for variable, coefficient in terms]
