"""This module counts a plant's moves between its stages, from one hour to the next."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from core.fitting.results import SeenMove

# Each hour has its stage's position in `Fit.stages`, or one of the two values below.
Positions = NDArray[np.int64]
OFF = -1
UNKNOWN = -2

MIN_MOVES = 3
MIN_MOVE_SHARE = 0.05


def count_moves(positions: Positions) -> tuple[SeenMove, ...]:
    """Return every move that was seen, in order of source and then target, with off first.

    Nothing is counted into, out of or across an unknown hour. A move is rare if it was made fewer
    than `MIN_MOVES` times, or if it is under `MIN_MOVE_SHARE` both of the moves out of its source
    and of those into its target. So the usual way into a seldom used stage is not rare.
    """
    before, after = positions[:-1], positions[1:]
    moved = (before != after) & (before != UNKNOWN) & (after != UNKNOWN)
    sources, targets = before[moved].tolist(), after[moved].tolist()
    departures, arrivals = Counter(sources), Counter(targets)
    return tuple(
        SeenMove(
            source=None if source == OFF else source,
            target=None if target == OFF else target,
            count=count,
            is_rare=count < MIN_MOVES
            or count < MIN_MOVE_SHARE * min(departures[source], arrivals[target]),
        )
        for (source, target), count in sorted(Counter(zip(sources, targets, strict=True)).items())
    )
