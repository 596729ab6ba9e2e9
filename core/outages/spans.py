"""A card's rows, edited one by one."""

from dataclasses import replace

from core.model.card import Segment
from core.model.errors import InputError


def settled_span(before: Segment | None, after: Segment) -> Segment:
    """A PMax and a curtailment say the same thing, so the one just entered replaces the other."""
    if after.start is None:
        raise InputError("A span needs a start. To remove one, delete its row.")
    if before and (before.start, before.end) != (after.start, after.end):
        after = replace(after, stray_hour=None)
    if after.pmax is None or after.curtailment is None:
        return after
    if before is None or (before.pmax != after.pmax and before.curtailment != after.curtailment):
        raise InputError("Give a span a PMax or a curtailment, not both. Nothing was changed.")
    return (
        replace(after, pmax=None) if before.pmax == after.pmax else replace(after, curtailment=None)
    )
