"""This module decides which of a segment's values count towards the net limits.

A value that breaks a rule by itself counts for nothing.
"""

from decimal import Decimal

from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.stage import Stage
from core.outages.slices import RegisteredLimits

# The valid reasons to raise PMin, code to label.
RERATE_REASONS = fields_of(Segment)["reason"].choices


def raises_pmin(segment: Segment, stage: Stage | RegisteredLimits) -> bool:
    """Return whether the segment is a re-rate: a PMin above a registered one of 0 or more."""
    return segment.pmin is not None and stage.pmin is not None and segment.pmin > stage.pmin >= 0


def limits_charging(segment: Segment, stage: Stage | RegisteredLimits) -> bool:
    """Return whether the segment moves a battery's negative PMin up, as far as 0.

    That is not a re-rate, so it needs no reason and has no cost.
    """
    return segment.pmin is not None and stage.pmin is not None and stage.pmin < segment.pmin <= 0


def counted_pmin(segment: Segment, stage: Stage | RegisteredLimits) -> Decimal | None:
    """Return the segment's PMin if it is a re-rate with a valid reason, or a limit on charging."""
    is_rerate = raises_pmin(segment, stage) and segment.reason in RERATE_REASONS
    return segment.pmin if is_rerate or limits_charging(segment, stage) else None


def counted_curtailment(segment: Segment, stage: Stage | RegisteredLimits) -> Decimal | None:
    """Return the MW that the segment takes off PMax, or None if it has no valid derate."""
    if segment.pmax is not None:
        if stage.pmax is not None and 0 <= segment.pmax <= stage.pmax:
            return stage.pmax - segment.pmax
        return None
    if segment.curtailment is not None and segment.curtailment >= 0:
        return segment.curtailment
    return None


def counted_energy(segment: Segment, stage: Stage, name: str) -> Decimal | None:
    """Return the segment's "max_energy" or "min_energy", if it narrows a battery's own range."""
    value: Decimal | None = getattr(segment, name)
    if value is None or value < 0 or not (isinstance(stage, Resource) and stage.is_storage):
        return None
    registered = getattr(stage, name)
    if registered is None:
        return value
    is_within = value <= registered if name == "max_energy" else value >= registered
    return value if is_within else None


def stated_pmax(segment: Segment, stage: Stage | RegisteredLimits) -> Decimal | None:
    """Return the PMax that the segment alone leaves, or None if it has no valid derate."""
    if segment.is_resource_outage:
        return Decimal(0)
    curtailment = counted_curtailment(segment, stage)
    if curtailment is None or stage.pmax is None:
        return None
    return max(Decimal(0), stage.pmax - curtailment)
