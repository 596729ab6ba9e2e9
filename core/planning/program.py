"""A mixed-integer program, and its solution by HiGHS."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from math import inf, isfinite
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple

from core.model.errors import InputError

if TYPE_CHECKING:
    from highspy import Highs, HighsLp, HighsSolution

Terms = Iterable[tuple[int, float]]  # variables with their coefficients
_DOLLARS_CLOSE_ENOUGH = 0.005
_AS_GOOD_AS_WHOLE = 1e-6
_NEIGHBOURS = 10
_SHARE_FOR_A_START = 0.4


class Solution(NamedTuple):
    values: list[float]
    profit: float
    gap: float  # the most, in dollars, by which some other solution could be better


class Program:
    """Maximises. Every variable is 0 or more."""

    def __init__(self) -> None:
        self._gains: list[float] = []
        self._uppers: list[float] = []
        self._whole: list[bool] = []
        self._rows: list[tuple[dict[int, float], float, float]] = []

    def variable(self, gain: float = 0, upper: float = 1, *, whole: bool = False) -> int:
        self._gains.append(gain)
        self._uppers.append(upper)
        self._whole.append(whole)
        return len(self._gains) - 1

    def require(self, terms: Terms, lower: float = -inf, upper: float = inf) -> None:
        row: dict[int, float] = {}
        for variable, coefficient in terms:
            row[variable] = row.get(variable, 0) + coefficient
        self._rows.append((row, lower, upper))

    def solve(self, seconds: float, watch: Callable[[float], None]) -> Solution | None:
        """None if there is no solution. `watch` gets the share of the time used; it may raise."""
        import highspy

        model, clock = self._model(), _Clock(seconds, watch)
        solver = _solver_for(model)
        if start := self._good_start(model, clock):
            solver.setSolution(start)
        if clock.run(solver):
            info = solver.getInfo()
            profit, bound = info.objective_function_value, info.mip_dual_bound
            if isfinite(bound):
                return Solution(
                    list(solver.getSolution().col_value), profit, max(0, bound - profit)
                )
        if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise InputError(f"The solver found no plan in {seconds:.0f} s. Try a shorter period.")
        return None

    def _good_start(self, model: "HighsLp", clock: "_Clock") -> "HighsSolution | None":
        """The best solution that differs from the relaxation only near its fractional choices.

        Left alone, HiGHS can spend all of its time on cuts, and end with no useful solution.
        """
        relaxed, narrowed = _solver_for(model), _solver_for(model)
        relaxed.setOptionValue("solve_relaxation", True)
        if not clock.run(relaxed, _SHARE_FOR_A_START):
            return None
        values = relaxed.getSolution().col_value
        choices = [(v, round(values[v])) for v, whole in enumerate(self._whole) if whole]
        undecided = [abs(values[v] - value) > _AS_GOOD_AS_WHOLE for v, value in choices]
        for n, (variable, value) in enumerate(choices):
            # Variables are made in time order, so these are those of the neighbouring hours.
            if not any(undecided[max(0, n - _NEIGHBOURS) : n + _NEIGHBOURS + 1]):
                narrowed.changeColBounds(variable, value, value)
        return narrowed.getSolution() if clock.run(narrowed, _SHARE_FOR_A_START) else None

    def _model(self) -> "HighsLp":
        import highspy

        model, kinds = highspy.HighsLp(), highspy.HighsVarType
        model.sense_ = highspy.ObjSense.kMaximize
        model.num_col_, model.num_row_ = len(self._gains), len(self._rows)
        model.col_cost_ = self._gains
        model.col_lower_ = [0.0] * len(self._gains)
        model.col_upper_ = self._uppers
        model.integrality_ = [kinds.kInteger if each else kinds.kContinuous for each in self._whole]
        rows, model.row_lower_, model.row_upper_ = map(list, zip(*self._rows, strict=True))
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = [0, *accumulate(map(len, rows))]
        model.a_matrix_.index_ = [variable for row in rows for variable in row]
        model.a_matrix_.value_ = [value for row in rows for value in row.values()]
        return model


class _Clock:
    """The time that one solution has, over all of its runs."""

    def __init__(self, seconds: float, watch: Callable[[float], None]) -> None:
        self._seconds, self._watch, self._began = seconds, watch, monotonic()

    def run(self, solver: "Highs", share: float = 1) -> bool:
        """Whether it found a solution within that share of the time left."""
        import highspy

        left = self._seconds - (monotonic() - self._began)
        solver.setOptionValue("time_limit", max(0.0, share * left))
        solver.startSolve()
        try:
            while not solver.wait(0.02)[0]:
                self._watch((monotonic() - self._began) / self._seconds)
        except BaseException:
            solver.cancelSolve()
            solver.wait()
            raise
        return bool(solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)


def _solver_for(model: "HighsLp") -> "Highs":
    import highspy

    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", _DOLLARS_CLOSE_ENOUGH)
    solver.passModel(model)
    solver.HandleUserInterrupt = True
    return solver
