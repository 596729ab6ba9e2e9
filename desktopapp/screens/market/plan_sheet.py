"""This module presents the hours of a day's plan as a sheet."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from core.model.fields import Field
from core.model.place import Place, WindowTable
from core.model.plan import DayPlan
from core.model.wording import cents_text, number_text
from core.planning.schedule import Schedule
from desktopapp.session.grid.hourly import HourlySheet
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Tone
from desktopapp.session.price_cells import with_cents


class PlanSheet(HourlySheet):
    """This sheet has a column for each of some plan fields, followed by read-only results.

    `results` maps a column's heading to a function from an hour's index to its cell.
    """

    def __init__(
        self,
        schedule: Schedule,
        fields: Sequence[Field],
        results: Mapping[str, Callable[[int], Cell]],
        save: Callable[[str, DayPlan], None],
    ) -> None:
        super().__init__(schedule.day.day)
        self.resource = schedule.day.resource
        self._schedule = schedule
        self._fields = fields
        self._save = save
        self._result_cells = list(results.values())
        field_headings = [_field_heading(field) for field in fields]
        self.columns = field_headings + [Heading(text) for text in results]

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. A blank one shows the value that is used in its place, if there is one."""
        if column >= len(self._fields):
            make_cell = self._result_cells[column - len(self._fields)]
            return make_cell(row)
        field = self._fields[column]
        value = getattr(self._schedule.hours[row], field.name)
        cell = Cell.for_field(field, value)
        if not cell.text:
            fallback, origin = self._fallback(field.name, row)
            if fallback is not None:
                tip = f"{number_text(fallback)} {origin}"
                return replace(cell, display_text=cents_text(fallback), get_tooltip=lambda: tip)
        if field.name.endswith("config") and not value:
            return replace(cell, tone=Tone.MUTED)
        return with_cents(cell)

    def _fallback(self, field_name: str, row: int) -> tuple[Decimal | None, str]:
        """Return the value that is used while a cell is blank, or None, and where it comes from."""
        schedule = self._schedule
        if field_name == "lmp":
            return schedule.lmp(row).value, f"at {schedule.node}"
        if field_name == "real_time_lmp":
            return schedule.real_time_lmp(row).value, f"at {schedule.node}"
        if field_name == "metered":
            hour = schedule.hours[row]
            return hour.mean_metered, f"is the mean of {len(hour.intervals)} intervals"
        return None, ""

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the plan with the cells' values set in their hours."""
        values_by_hour: dict[int, dict[str, Any]] = {}
        for (row, column), value in values.items():
            hour_values = values_by_hour.setdefault(self.hours[row].ending, {})
            hour_values[self._fields[column].name] = value
        self._save(label, self._schedule.plan.with_hours(values_by_hour))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cells of a finding's hours, in its field's column or else the first."""
        if place.table != WindowTable.PLAN:
            return
        column = self._fields.index(place.field) if place.field in self._fields else 0
        for row, hour in enumerate(self.hours):
            if hour in place.hours:
                yield row, column


def _field_heading(field: Field) -> Heading:
    """Return a field's heading, broken into lines so that the whole plan fits in view."""
    heading = Heading.for_field(field)
    text = heading.text.replace("Real-time ", "Real-time\n").replace("Self-", "Self-\n")
    return heading._replace(text=text)
