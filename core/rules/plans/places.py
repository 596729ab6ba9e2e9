"""Where a finding on a plan stands."""

from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.plan import PlanHour
from core.model.trade_day import hours_text
from core.planning.schedule import Schedule
from core.rules.rule import Breach


def in_hours(schedule: Schedule, positions: list[int], message: str, name: str = "") -> Breach:
    day, hours = schedule.day, tuple(schedule.day.hours[n] for n in positions)
    field = fields_of(PlanHour)[name] if name else None
    place = Place(day.resource.id, table=Area.PLAN, field=field, day=day.day, hours=hours)
    return Breach(place, f"{hours_text(hours)}: {message}")
