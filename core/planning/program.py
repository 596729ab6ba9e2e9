"""This module builds a mixed-integer program, and solves it with HiGHS.

The `highspy` library is slow to load, so it is imported only when a program is solved.
"""

from collections.abc import Callable, Iterable
from math import inf, isfinite
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple

from core.model.errors import InputError

if TYPE_CHECKING:
    from highspy import Highs, HighsLp, HighsSolution

Term = tuple[int, float]  # A term is a variable's index and its coefficient.

_GAP_TOLERANCE_DOLLARS = 0.005
_INTEGER_TOLERANCE = 1e-6
_POLL_SECONDS = 0.02
# A warm start leaves this many integer variables free on each side of a fractional one.
_FREE_NEIGHBOURS = 10
# Each of a warm start's two runs may use this share of the time that is left.
_WARM_START_TIME_SHARE = 0.4


class Solution(NamedTuple):
    """A solution gives each variable's value, by index, and the profit that they make."""

    values: list[float]
    profit: float
    gap: float  # No other solution can be better by more than this many dollars.


class _Constraint(NamedTuple):
    """A constraint keeps a weighted sum of variables between two bounds."""

    coefficients: dict[int, float]
    lower: float
    upper: float


class Program:
    """A program maximises profit over variables that are all 0 or more."""

    def __init__(self) -> None:
        self._profits: list[float] = []
        self._upper_bounds: list[float] = []
        self._is_integer: list[bool] = []
        self._constraints: list[_Constraint] = []

    def add_variable(self, profit: float = 0, upper: float = 1, *, integer: bool = False) -> int:
        """Add a variable from 0 to `upper` that earns `profit` a unit, and return its index."""
        self._profits.append(profit)
        self._upper_bounds.append(upper)
        self._is_integer.append(integer)
        return len(self._profits) - 1

    def add_constraint(
        self, terms: Iterable[Term], lower: float = -inf, upper: float = inf
    ) -> None:
        """Require that the sum of the terms is from `lower` to `upper`."""
        coefficients: dict[int, float] = {}
        for variable, coefficient in terms:
            coefficients[variable] = coefficients.get(variable, 0) + coefficient
        self._constraints.append(_Constraint(coefficients, lower, upper))

    def add_equality(self, terms: Iterable[Term], value: float) -> None:
        """Require that the sum of the terms is exactly `value`."""
        self.add_constraint(terms, lower=value, upper=value)

    def solve(self, seconds: float, on_progress: Callable[[float], None]) -> Solution | None:
        """Return the best solution found within the time, or None if the program has none.

        Raise `InputError` if the time runs out before any is found. `on_progress` is given the
        share of the time that is used, and may raise to cancel.
        """
        import highspy

        model = self.build_highs_model()
        budget = _TimeBudget(seconds, on_progress)
        solver = _create_solver(model)
        warm_start = self._find_warm_start(model, budget)
        if warm_start:
            solver.setSolution(warm_start)
        if budget.run(solver):
            info = solver.getInfo()
            profit = info.objective_function_value
            if isfinite(info.mip_dual_bound):
                gap = max(0, info.mip_dual_bound - profit)
                return Solution(list(solver.getSolution().col_value), profit, gap)
        if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise InputError(f"The solver found no plan in {seconds:.0f} s. Try a shorter period.")
        return None

    def _find_warm_start(self, model: "HighsLp", budget: "_TimeBudget") -> "HighsSolution | None":
        """Return a good solution to start from, or None if none is found in time.

        It is the best that differs from the linear relaxation only near its fractional choices.
        Left alone, HiGHS can spend all of its time on cuts, and end with no useful solution.
        """
        relaxed = _create_solver(model)
        narrowed = _create_solver(model)
        relaxed.setOptionValue("solve_relaxation", True)
        if not budget.run(relaxed, _WARM_START_TIME_SHARE):
            return None
        values = relaxed.getSolution().col_value
        integers = [variable for variable, is_integer in enumerate(self._is_integer) if is_integer]
        is_fractional = [
            abs(values[variable] - round(values[variable])) > _INTEGER_TOLERANCE
            for variable in integers
        ]
        for index, variable in enumerate(integers):
            # Variables are added in time order, so these belong to the neighbouring hours.
            first_neighbour = max(0, index - _FREE_NEIGHBOURS)
            if not any(is_fractional[first_neighbour : index + _FREE_NEIGHBOURS + 1]):
                value = round(values[variable])
                narrowed.changeColBounds(variable, value, value)
        if not budget.run(narrowed, _WARM_START_TIME_SHARE):
            return None
        return narrowed.getSolution()

    def build_highs_model(self) -> "HighsLp":
        """Return the program in HiGHS's form: a column a variable, and a row a constraint."""
        import highspy

        model = highspy.HighsLp()
        model.sense_ = highspy.ObjSense.kMaximize
        model.num_col_ = len(self._profits)
        model.num_row_ = len(self._constraints)
        model.col_cost_ = self._profits
        model.col_lower_ = [0.0] * len(self._profits)
        model.col_upper_ = self._upper_bounds
        model.integrality_ = [
            highspy.HighsVarType.kInteger if is_integer else highspy.HighsVarType.kContinuous
            for is_integer in self._is_integer
        ]
        model.row_lower_ = [constraint.lower for constraint in self._constraints]
        model.row_upper_ = [constraint.upper for constraint in self._constraints]

        row_starts = [0]
        variables: list[int] = []
        coefficients: list[float] = []
        for constraint in self._constraints:
            variables += constraint.coefficients.keys()
            coefficients += constraint.coefficients.values()
            row_starts.append(len(variables))
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = row_starts
        model.a_matrix_.index_ = variables
        model.a_matrix_.value_ = coefficients
        return model


class _TimeBudget:
    """The budget shares one time limit among the solver's runs, and reports their progress."""

    def __init__(self, seconds: float, on_progress: Callable[[float], None]) -> None:
        self._seconds = seconds
        self._on_progress = on_progress
        self._started_at = monotonic()

    def run(self, solver: "Highs", share: float = 1) -> bool:
        """Run the solver for up to this share of the time left. Return whether it has a solution.

        If the progress callback raises, the solver is stopped first.
        """
        import highspy

        seconds_left = self._seconds - self._elapsed_seconds()
        solver.setOptionValue("time_limit", max(0.0, share * seconds_left))
        solver.startSolve()
        try:
            while True:
                is_finished, _ = solver.wait(_POLL_SECONDS)
                if is_finished:
                    break
                self._on_progress(self._elapsed_seconds() / self._seconds)
        except BaseException:
            solver.cancelSolve()
            solver.wait()
            raise
        return bool(solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)

    def _elapsed_seconds(self) -> float:
        return monotonic() - self._started_at


def _create_solver(model: "HighsLp") -> "Highs":
    """Return a silent solver for the model, which can be cancelled and stops within half a cent."""
    import highspy

    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", _GAP_TOLERANCE_DOLLARS)
    solver.passModel(model)
    solver.HandleUserInterrupt = True
    return solver
