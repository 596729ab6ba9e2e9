"""This module builds the breaches that point to hours of a day's plan."""

from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.plan import PlanHour
from core.model.trade_day import hours_text
from core.planning.schedule import Schedule
from core.rules.rule import Breach, RuleSource


def breach_in_hours(
    schedule: Schedule,
    positions: list[int],
    message: str,
    column: str = "",
    source: RuleSource | None = None,
) -> Breach:
    """Return a breach on some hours of the plan, with a message that starts by naming them.

    `positions` are indexes into the day's hours. With no `column`, it points to the whole hours.
    A `source` takes the place of the rule's own.
    """
    day = schedule.day
    hours = tuple(day.hours[position] for position in positions)
    field = fields_of(PlanHour)[column] if column else None
    place = Place(day.resource.id, table=WindowTable.PLAN, field=field, day=day.day, hours=hours)
    return Breach(place, f"{hours_text(hours)}: {message}", source=source)
