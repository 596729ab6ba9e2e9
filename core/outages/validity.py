"""Which of a segment's values count. One that breaks a rule by itself counts for nothing."""

from decimal import Decimal

from core.model.card import Segment
from core.model.fields import fields_of
from core.model.stage import Stage
from core.outages.slices import Range

REASONS = fields_of(Segment)["reason"].choices


def raises_pmin(segment: Segment, stage: Stage | Range) -> bool:
    return segment.pmin is not None and stage.pmin is not None and segment.pmin > stage.pmin >= 0


def limits_charging(segment: Segment, stage: Stage | Range) -> bool:
    """A battery's PMin up to 0 is no re-rate: it needs no reason, and has no cost."""
    return segment.pmin is not None and stage.pmin is not None and stage.pmin < segment.pmin <= 0


def counted_pmin(segment: Segment, stage: Stage | Range) -> Decimal | None:
    is_rerate = raises_pmin(segment, stage) and segment.reason in REASONS
    return segment.pmin if is_rerate or limits_charging(segment, stage) else None


def counted_curtailment(segment: Segment, stage: Stage | Range) -> Decimal | None:
    if segment.pmax is not None:
        if stage.pmax is not None and 0 <= segment.pmax <= stage.pmax:
            return stage.pmax - segment.pmax
        return None
    if segment.curtailment is not None and segment.curtailment >= 0:
        return segment.curtailment
    return None
