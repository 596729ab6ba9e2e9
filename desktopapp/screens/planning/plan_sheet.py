"""A plan's hours as a sheet: some fields to type in, then whatever follows from them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from core.model.fields import Field
from core.model.place import Area, Place
from core.model.plan import DayPlan
from core.model.wording import cents, plain
from core.planning.schedule import Schedule
from desktopapp.session.grid.hourly import HourlySheet
from desktopapp.session.grid.sheet import Cell, Heading, Spot, Tone


class PlanSheet(HourlySheet):
    def __init__(
        self,
        schedule: Schedule,
        fields: Sequence[Field],
        results: Mapping[str, Callable[[int], Cell]],
        save: Callable[[str, DayPlan], None],
        area: Area = Area.PLAN,
    ) -> None:
        super().__init__(schedule.day.day)
        self._schedule, self._fields, self._save, self._area = schedule, fields, save, area
        self._results = list(results.values())
        self.columns = [*map(_heading, fields), *map(Heading, results)]

    def cell(self, row: int, column: int) -> Cell:
        if column >= len(self._fields):
            return self._results[column - len(self._fields)](row)
        field, schedule = self._fields[column], self._schedule
        cell = Cell.of(field, getattr(schedule.hours[row], field.name))
        if not cell.text and (shown := self._stand_in(field.name, row)) is not None:
            return replace(cell, shown=cents(shown[0]), tip=lambda: f"{plain(shown[0])} {shown[1]}")
        is_blank = field.name.endswith("config") and not getattr(schedule.hours[row], field.name)
        return replace(cell, tone=Tone.MUTED) if is_blank else cell

    def _stand_in(self, name: str, row: int) -> tuple[Decimal, str] | None:
        """What a blank cell goes by, and where that is from."""
        schedule, hour = self._schedule, self._schedule.hours[row]
        value, origin = {
            "lmp": (schedule.lmp(row).value, f"at {schedule.node}"),
            "real_time_lmp": (schedule.real_time_lmp(row).value, f"at {schedule.node}"),
            "metered": (hour.mean_metered, f"is the mean of {len(hour.intervals)} intervals"),
        }.get(name, (None, ""))
        return None if value is None else (value, origin)

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        by_hour: dict[int, dict[str, Any]] = {}
        for (row, column), value in values.items():
            by_hour.setdefault(self.hours[row].ending, {})[self._fields[column].name] = value
        self._save(label, self._schedule.plan.with_hours(by_hour))

    def locate(self, place: Place) -> Iterable[Spot]:
        if place.table == self._area:
            column = self._fields.index(place.field) if place.field in self._fields else 0
            yield from ((row, column) for row, hour in enumerate(self.hours) if hour in place.hours)


def _heading(field: Field) -> Heading:
    heading = Heading.of(field)
    return heading._replace(text=heading.text.replace("Real-time ", "Real-time\n"))
