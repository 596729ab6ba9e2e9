"""This module asks whether a history is that of the resource that it is to be applied to."""

import numpy as np

from core.fitting.results import Fit
from core.model.resource import Resource
from core.model.wording import mw_text

_PMAX_RATIO_RANGE = (0.4, 2)  # The fitted PMax is between these multiples of the registered one.
_FEWEST_IN_RANGE = 0.1  # At least this share of the steady hours lie within the registered limits,
_MARGIN = 0.1  # once each limit is widened by this share.


def other_plant_warnings(draft: Resource, fit: Fit) -> tuple[str, ...]:
    """Return a warning if the history's output is far from what the draft registers."""
    if not draft.pmax:
        return ()
    low, high = float(draft.pmin or 0), float(draft.pmax)
    mw = np.concatenate([stage.steady_mw for stage in fit.stages])
    share = np.mean((mw >= (1 - _MARGIN) * low) & (mw <= (1 + _MARGIN) * high))
    pmin, pmax = min(stage.pmin for stage in fit.stages), max(stage.pmax for stage in fit.stages)
    smallest, largest = _PMAX_RATIO_RANGE
    if share >= _FEWEST_IN_RANGE and smallest <= float(pmax) / high <= largest:
        return ()
    return (
        f"Is this the same plant? {draft.id} has a PMax of {mw_text(draft.pmax)}, and the history "
        f"runs from {mw_text(pmin)} to {mw_text(pmax)}.",
    )
