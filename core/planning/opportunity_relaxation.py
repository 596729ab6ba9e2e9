"""This module solves a program with its yes-or-no choices allowed to be fractions.

That is its linear relaxation. It is quick to solve, quicker still to solve again with other limits
or adders, and it says what one more unit of each limit is worth. `highspy` and numpy are slow to
load, so they are imported only when needed.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from core.model.errors import InputError
from core.planning.program import Program, Term

if TYPE_CHECKING:
    from highspy import Highs, HighsBasis

_INTEGER_TOLERANCE = 1e-6
_POLL_SECONDS = 0.02


class RelaxedSolution(NamedTuple):
    """This is a relaxation's best solution. `used` and `unit_values` have an entry for each use."""

    values: list[float]
    profit: float  # No adder is taken from this.
    used: list[float]
    unit_values: list[float]  # Each is the profit that one more unit of the use would bring.
    is_whole: bool  # If no choice is a fraction, this is the best solution of the program itself.


class Relaxation:
    """A relaxation solves one program many times, with some uses limited or charged for.

    Each of `uses` holds the terms that add up to one use, such as the run-hours in a month.
    """

    def __init__(self, program: Program, uses: Sequence[Sequence[Term]]) -> None:
        import highspy
        import numpy as np

        self._model = program.build_highs_model()
        self._is_integer = np.array(
            [kind == highspy.HighsVarType.kInteger for kind in self._model.integrality_]
        )
        self._model.integrality_ = []
        self._profits = np.array(self._model.col_cost_)
        self._weights = np.zeros((len(uses), len(self._profits)))
        for weights, terms in zip(self._weights, uses, strict=True):
            for variable, weight in terms:
                weights[variable] += weight
        # Only the basis is kept between solves, as twelve months' solvers would fill the memory.
        self._basis: HighsBasis | None = None

    def solve(
        self, on_wait: Callable[[], None], most: Sequence[float] = (), adders: Sequence[float] = ()
    ) -> RelaxedSolution | None:
        """Return the best solution within `most` of each use, paying `adders` for each unit.

        Return None if there is none. `on_wait` is called often, and may raise to cancel.
        """
        import highspy
        import numpy as np

        charges = np.array(adders) @ self._weights if adders else 0
        self._model.col_cost_ = self._profits - charges
        solver = highspy.Highs()
        solver.silent()
        solver.passModel(self._model)
        for weights, upper in zip(self._weights, most or [inf] * len(self._weights), strict=True):
            (variables,) = weights.nonzero()
            solver.addRow(-inf, upper, len(variables), variables, weights[variables])
        if self._basis:
            solver.setBasis(self._basis)
        _run(solver, on_wait)

        status = solver.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            reason = solver.modelStatusToString(status)
            raise InputError(f"The solver stopped without an answer ({reason}). Try fewer days.")
        self._basis = solver.getBasis()
        solution = solver.getSolution()
        values = np.array(solution.col_value)
        choices = values[self._is_integer]
        return RelaxedSolution(
            values=values.tolist(),
            profit=float(self._profits @ values),
            used=(self._weights @ values).tolist(),
            unit_values=[max(0.0, dual) for dual in solution.row_dual[self._model.num_row_ :]],
            is_whole=bool(np.all(abs(choices - choices.round()) < _INTEGER_TOLERANCE)),
        )


def _run(solver: "Highs", on_wait: Callable[[], None]) -> None:
    """Run the solver to its end. If `on_wait` raises, the solver is stopped first."""
    on_wait()
    solver.HandleUserInterrupt = True
    solver.startSolve()
    try:
        while not solver.wait(_POLL_SECONDS)[0]:
            on_wait()
    except BaseException:
        solver.cancelSolve()
        solver.wait()
        raise
    finally:
        # The handler refers back to the solver, which would keep its memory from being freed.
        solver.HandleUserInterrupt = False
