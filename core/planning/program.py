"""A mixed-integer program, and its solution by HiGHS."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate
from math import inf
from time import monotonic
from typing import TYPE_CHECKING

from core.model.errors import InputError

if TYPE_CHECKING:
    from highspy import HighsLp

Terms = Iterable[tuple[int, float]]  # variables with their coefficients
_DOLLARS_CLOSE_ENOUGH = 0.005


@dataclass(frozen=True, slots=True)
class Solution:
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

        solver = highspy.Highs()
        solver.silent()
        for name, value in (
            ("mip_rel_gap", 0.0),
            ("mip_abs_gap", _DOLLARS_CLOSE_ENOUGH),
            ("time_limit", seconds),
        ):
            solver.setOptionValue(name, float(value))
        solver.passModel(self._model())
        solver.HandleUserInterrupt = True
        began = monotonic()
        solver.startSolve()
        try:
            while not solver.wait(0.02)[0]:
                watch((monotonic() - began) / seconds)
        except BaseException:
            solver.cancelSolve()
            solver.wait()
            raise
        info = solver.getInfo()
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            gap = max(0.0, info.mip_dual_bound - info.objective_function_value)
            return Solution(
                list(solver.getSolution().col_value), info.objective_function_value, gap
            )
        if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise InputError(f"The solver found no plan in {seconds:.0f} s. Try a shorter period.")
        return None

    def _model(self) -> "HighsLp":
        import highspy

        model, kinds = highspy.HighsLp(), highspy.HighsVarType
        model.sense_ = highspy.ObjSense.kMaximize
        model.num_col_, model.num_row_ = len(self._gains), len(self._rows)
        model.col_cost_, model.col_lower_, model.col_upper_ = (
            self._gains,
            [0.0] * len(self._gains),
            self._uppers,
        )
        model.integrality_ = [kinds.kInteger if each else kinds.kContinuous for each in self._whole]
        rows, model.row_lower_, model.row_upper_ = map(list, zip(*self._rows, strict=True))
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = [0, *accumulate(map(len, rows))]
        model.a_matrix_.index_ = [variable for row in rows for variable in row]
        model.a_matrix_.value_ = [value for row in rows for value in row.values()]
        return model
