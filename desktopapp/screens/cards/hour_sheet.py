"""A card's day as a sheet, with a row for each hour."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from core.model.fields import Field
from core.model.place import Place
from desktopapp.desk.grid.hourly import HourlySheet
from desktopapp.desk.grid.sheet import Cell, Spot
from desktopapp.screens.cards.hour_columns import HourColumn
from desktopapp.screens.cards.open_card import OpenCard


class HourSheet(HourlySheet):
    most_days = 31

    def __init__(self, opened: OpenCard, columns: Sequence[HourColumn]) -> None:
        super().__init__(opened.day.day)
        self._opened, self._columns = opened, columns
        self.columns = [each.heading for each in columns]

    def cell(self, row: int, column: int) -> Cell:
        return self._columns[column].cell(row)

    def field(self, row: int, column: int) -> Field | None:
        return None if self._opened.is_locked else self._columns[column].field

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        by_row: dict[tuple[str | None, int], dict[str, Any]] = {}
        for (row, column), value in values.items():
            target = self._columns[column]
            assert target.field is not None
            by_row.setdefault((target.config, row), {})[target.field.name] = value
        self._opened.enter(
            label, {(config, self.reach[row]): each for (config, row), each in by_row.items()}
        )

    def locate(self, place: Place) -> Iterable[Spot]:
        if place.card != self._opened.card.key or place.field is None:
            return
        for column, each in enumerate(self._columns):
            if each.field and (each.config, _limit(each.field)) == (
                place.config,
                _limit(place.field),
            ):
                yield from ((row, column) for row, h in enumerate(self.hours) if h in place.hours)


def _limit(field: Field) -> str:
    return "pmax" if field.name == "curtailment" else field.name
