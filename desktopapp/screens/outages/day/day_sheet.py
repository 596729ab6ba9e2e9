"""This module presents a trade day as one sheet, with hours down and every level across."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.exchange.formats.pasted.hourly_grid import HourlyGrid
from core.exchange.formats.pasted.paste import Paste
from core.model.fields import Field, fields_of
from core.model.place import Place
from core.model.segment import Segment
from core.model.trade_day import Hour
from desktopapp.screens.outages.day.day_columns import DayColumn
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.session.grid.hourly import HourlySheet
from desktopapp.session.grid.sheet import Cell, CellPosition

_MAX_PASTED_DAYS = 31


class DaySheet(HourlySheet):
    """The day sheet shows the day's columns, and sends what is typed or pasted to the open card."""

    def __init__(self, open_card: OpenCard, columns: Sequence[DayColumn]) -> None:
        super().__init__(open_card.day.day)
        self._open_card = open_card
        self._day_columns = columns
        self.columns = [column.heading for column in columns]
        self.resource = open_card.day.resource
        if not open_card.accepts_hourly_values:
            self.read_only_reason = (
                f"{open_card.card.title} takes no typing. Choose another card, or a new one."
            )

    def config_of_column(self, column: int) -> str | None:
        """Return the ID of the column's configuration, or None for the plant."""
        return self._day_columns[column].config

    def is_reason_column(self, column: int) -> bool:
        return self._day_columns[column].field is fields_of(Segment)["reason"]

    def cell(self, row: int, column: int) -> Cell:
        return self._day_columns[column].cell(row)

    def field(self, row: int, column: int) -> Field | None:
        """Return the field that typing in a cell sets, or None if the cell is locked."""
        return self._day_columns[column].field if self._open_card.accepts_hourly_values else None

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the cells' values on the open card. A pasted row may be an hour of a later day."""
        entries: dict[tuple[str | None, Hour], dict[str, Any]] = {}
        reasons: dict[Hour, str] = {}
        for (row, column), value in values.items():
            day_column = self._day_columns[column]
            hour = self.row_hours[row]
            assert day_column.field is not None
            if day_column.field.name == "reason":
                reasons[hour] = value
            else:
                entries.setdefault((day_column.config, hour), {})[day_column.field.name] = value
        self._open_card.enter_hours(label, entries, reasons)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cells of the hours, level and field that a finding on a card points to."""
        if place.card is None or place.field is None:
            return
        starts = {hour.start for hour in place.hours}
        rows = [row for row, hour in enumerate(self.hours) if hour.start in starts]
        for column, day_column in enumerate(self._day_columns):
            if day_column.field is None or not _is_same_limit(day_column.field, place.field):
                continue
            if day_column.config == place.config or place.field.name == "reason":
                for row in rows:
                    yield row, column

    def paste_target(self, top: int, left: int) -> tuple[Paste, HourlyGrid]:
        """Return the sheet as a card's: each column has its level, and whole days may be pasted."""
        paste, grid = super().paste_target(top, left)
        columns = [
            column._replace(config=day_column.config)
            for column, day_column in zip(paste.columns, self._day_columns, strict=True)
        ]
        grid = replace(grid, fleet_names=self._fleet_names, max_days=_MAX_PASTED_DAYS, is_card=True)
        return replace(paste, columns=columns), grid

    def _fleet_names(self) -> dict[str, str]:
        return {entry.id: entry.name for entry in self._open_card.session.workspace.fleet()}


def _is_same_limit(first: Field, second: Field) -> bool:
    """Return whether two fields set the same thing. A curtailment is another way to give PMax."""
    return first.name == second.name or {first.name, second.name} == {"pmax", "curtailment"}
