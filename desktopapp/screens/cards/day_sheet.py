"""The day as one sheet: hours down, and every level across. Typing goes to the open card."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, product
from typing import Any

from PySide6.QtWidgets import QApplication

from core.exchange.reading.units import without_unit
from core.exchange.reading.values import match_key
from core.model.card import Segment
from core.model.fields import Field, Kind, fields_of
from core.model.place import Place
from core.model.trade_day import Hour
from desktopapp.desk.grid.hourly import HourlySheet
from desktopapp.desk.grid.sheet import Block, Cell, Spot
from desktopapp.screens.cards.day_columns import DayColumn
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import choose


class DaySheet(HourlySheet):
    most_days = 31

    def __init__(self, opened: OpenCard, columns: Sequence[DayColumn]) -> None:
        super().__init__(opened.day.day)
        self._opened, self._columns = opened, columns
        self.columns = [each.heading for each in columns]
        self.own_names = {match_key(opened.day.resource.id), match_key(opened.day.resource.name)}
        if not opened.takes_hours:
            self.why_locked = (
                f"{opened.card.label} takes no typing. Choose another card, or a new one."
            )

    def level_of(self, column: int) -> str | None:
        return self._columns[column].config

    def is_reason(self, column: int) -> bool:
        return self._columns[column].field is fields_of(Segment)["reason"]

    def cell(self, row: int, column: int) -> Cell:
        return self._columns[column].cell(row)

    def field(self, row: int, column: int) -> Field | None:
        return self._columns[column].field if self._opened.takes_hours else None

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        entries: dict[tuple[str | None, Hour], dict[str, Any]] = {}
        reasons: dict[Hour, str] = {}
        for (row, column), value in values.items():
            target, hour = self._columns[column], self.reach[row]
            assert target.field is not None
            if target.field.name == "reason":
                reasons[hour] = value
            else:
                entries.setdefault((target.config, hour), {})[target.field.name] = value
        self._opened.enter(label, entries, reasons)

    def locate(self, place: Place) -> Iterable[Spot]:
        if place.card is None or place.field is None:
            return
        for column, each in enumerate(self._columns):
            is_level = each.config == place.config or place.field.name == "reason"
            if each.field and is_level and _limit(each.field) == _limit(place.field):
                yield from ((row, column) for row, h in enumerate(self.hours) if h in place.hours)

    def column_named(self, text: str, near: int) -> int | None:
        """A limit with no level is at the cursor's level."""
        if (exact := super().column_named(text, near)) is not None:
            return exact
        wanted = match_key(without_unit(text)).removesuffix("MW")
        for column, each in enumerate(self._columns):
            limits = [match_key(each.field.label), match_key(each.field.code)] if each.field else []
            levels = [*self._names_of(each.config), *[""] * (each.config == self.level_of(near))]
            if any(wanted in (a + b, b + a) for a, b in product(levels, limits)):
                return column
        return None

    def names_levels(self, texts: Sequence[str]) -> bool:
        levels = {name for each in self._columns for name in self._names_of(each.config)}
        keys = {match_key(without_unit(text)) for text in texts if text.strip()}
        return bool(keys) and keys <= levels

    def with_whole_headings(self, block: Block, left: int) -> Block:
        """Levels may stand over their limits, in a row of their own, or stand alone."""
        head = [self.names_levels([text]) for text in block[0]]
        if not any(head) or not block[1:]:
            return block
        if any(self.column_named(text, left) is not None for text in block[1]):
            over: Iterable[str] = accumulate(block[0], lambda last, text: text or last)  # merged
            pairs = zip(block[0], over, block[1], strict=True)
            joined = [
                both
                if self.column_named(both := f"{level} {text}", left) is not None
                else text or own
                for own, level, text in pairs
            ]
            return [joined, *block[2:]]
        limit = self._limit_meant(left)
        named = (
            f"{without_unit(t)} {limit}" if is_level else t
            for t, is_level in zip(block[0], head, strict=True)
        )
        return [[*named], *block[1:]]

    def _limit_meant(self, near: int) -> str:
        """The cursor's, unless that is only where a sheet starts."""
        if near and (field := self._columns[near].field) and field.kind is Kind.NUMBER:
            return field.label
        own = [*dict.fromkeys(c.field.label for c in self._columns if c.field and c.field.unit)]
        question = "The block is headed by levels.", "Which limit does it give?"
        if (chosen := choose(QApplication.activeWindow(), *question, *own)) is None:
            raise CancelledError
        return own[chosen]

    def _names_of(self, config: str | None) -> set[str]:
        resource = self._opened.day.resource
        return {match_key(resource.label_of(config)), match_key(config or resource.id)} - {""}


def _limit(field: Field) -> str:
    return "pmax" if field.name == "curtailment" else field.name
