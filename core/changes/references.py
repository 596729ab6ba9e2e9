"""This module says when one request's changes make no sense until another's are in effect."""

from collections.abc import Iterator, Sequence

from core.changes.field_changes import means_the_same, records_of
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath

LIMITS = ("pmin", "pmax")
RA_PATH_FIELDS = ("ra_default", "ra_path_order")
_CURVES_FROM_LIMIT_TO_LIMIT = ("heat", "ramp")
_FOLLOW_CONFIGURATIONS = (*LIMITS, *RA_PATH_FIELDS, "groups")


def builds_on(later: Sequence[FieldChange], earlier: Sequence[FieldChange]) -> bool:
    """Return whether the later changes need the earlier ones to be in effect.

    They do if they refer to what those add, take one of them back, fit a curve to their limits, or
    set again a limit, a group or an RA path that goes with a configuration.
    """
    if any(change.path.config and not change.path.field for change in earlier):
        following = {item.path for item in earlier if item.path.field in _FOLLOW_CONFIGURATIONS}
        if any(change.path in following for change in later):
            return True
    return any(_needs(change, other) for change in later for other in earlier)


def fits_curve_to(curve: FieldChange, limit: FieldChange) -> bool:
    """Return whether one change sets a curve that ends at the limit that the other sets."""
    return (
        curve.path.field in _CURVES_FROM_LIMIT_TO_LIMIT
        and limit.path.field in LIMITS
        and curve.path.record == limit.path.record
        and any(point.mw == limit.new for point in (*curve.new[:1], *curve.new[-1:]))
    )


def adds(change: FieldChange, path: FieldPath) -> bool:
    """Return whether a change adds the plant, configuration or transition at a path."""
    if change.path == WHOLE_REGISTRATION:
        return path in records_of(change.new)
    return change.adds_record and change.path == path


def records_referred_to(change: FieldChange) -> Iterator[FieldPath]:
    """Yield the paths of the records that must exist for a change to make sense."""
    path = change.path
    if path == WHOLE_REGISTRATION:
        return
    yield WHOLE_REGISTRATION
    if not change.adds_record:
        yield path.record
    elif path.move:
        yield from (FieldPath(config=config_id) for config_id in path.move)
    if path == FieldPath(field="groups"):
        yield from (FieldPath(config=member) for group in change.new for member in group.members)


def _needs(later: FieldChange, earlier: FieldChange) -> bool:
    if later.path == earlier.path:
        return not later.path.field or means_the_same(later.path, later.new, earlier.old)
    if earlier.path == FieldPath(field="msg") and earlier.new and later.path.config:
        return True
    return fits_curve_to(later, earlier) or any(
        adds(earlier, path) for path in records_referred_to(later)
    )
