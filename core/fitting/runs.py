"""This module finds the shortest run and rest that a history shows from beginning to end."""

import numpy as np
from numpy.typing import NDArray

from core.fitting.moves import OFF, UNKNOWN, Positions


def shortest_run(positions: Positions, position: int | None = None) -> int | None:
    """Return the fewest hours in a row in one stage, or in any if `position` is None.

    An hour in which the plant ran only in part counts as a whole one.
    """
    return _shortest(_is_on(positions, position), positions == UNKNOWN)


def shortest_rest(positions: Positions, position: int | None = None) -> int | None:
    """Return the fewest whole hours between two runs of one stage, or of the plant."""
    return _shortest(~_is_on(positions, position), positions == UNKNOWN)


def find_stretches(is_chosen: NDArray[np.bool_]) -> list[range]:
    """Return each unbroken stretch of the chosen hours."""
    edges = np.flatnonzero(np.diff(is_chosen, prepend=False, append=False))
    return [range(first, end) for first, end in edges.reshape(-1, 2).tolist()]


def _is_on(positions: Positions, position: int | None) -> NDArray[np.bool_]:
    is_on: NDArray[np.bool_] = positions > OFF if position is None else positions == position
    return is_on


def _shortest(is_chosen: NDArray[np.bool_], is_unknown: NDArray[np.bool_]) -> int | None:
    """Return the length of the shortest stretch that no gap or end of the history cuts short."""
    return min(
        (
            len(hours)
            for hours in find_stretches(is_chosen & ~is_unknown)
            if hours.start > 0
            and hours.stop < len(is_chosen)
            and not (is_unknown[hours.start - 1] or is_unknown[hours.stop])
        ),
        default=None,
    )
