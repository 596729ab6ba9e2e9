"""This module labels a breach that the tariff's text on multi-stage generators does not cover."""

from core.planning.schedule import Schedule
from core.rules.rule import Basis, RuleSource


def source_for_single_stage(schedule: Schedule, section: str) -> RuleSource | None:
    """Return "our reading" of a section on MSGs, or None for an MSG, which it does cover."""
    if schedule.day.resource.msg:
        return None
    return RuleSource(Basis.READING, f"of {section}, which covers multi-stage generators")
