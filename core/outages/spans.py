"""This module checks a card's segment after the user has edited it as a row of a table."""

from dataclasses import replace

from core.model.errors import InputError
from core.model.segment import Segment


def normalize_edited_segment(before: Segment | None, after: Segment) -> Segment:
    """Return the edited segment, made consistent. `before` is None for a new one.

    A PMax and a curtailment say the same thing, so the one just entered replaces the other. New
    times clear `stray_hour`. Raises InputError if it has no start, or both were entered at once.
    """
    if after.start is None:
        raise InputError("Each row needs a start time. To remove a row, delete the whole row.")
    if before and (before.start, before.end) != (after.start, after.end):
        after = replace(after, stray_hour=None)
    if after.pmax is None or after.curtailment is None:
        return after
    if before is None or (before.pmax != after.pmax and before.curtailment != after.curtailment):
        raise InputError("Give a row a PMax or a curtailment, not both. Nothing was changed.")
    if before.pmax == after.pmax:
        return replace(after, pmax=None)
    return replace(after, curtailment=None)
