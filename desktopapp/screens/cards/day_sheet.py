"""The day as one sheet: hours down, and every level across. Typing goes to the open card."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

from core.exchange.formats.cards.layout import HE, HOURS_DOWN, level_and_limit
from core.exchange.formats.own_sheets.levels import is_written_once
from core.exchange.formats.references import levels_of
from core.exchange.formats.template.layout import CONFIG_ID
from core.exchange.reading.units import without_unit
from core.exchange.reading.values import match_key
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import Field, Kind, fields_of
from core.model.place import Place
from core.model.trade_day import Hour
from desktopapp.screens.cards.day_columns import DayColumn
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.session.grid.hourly import HourlySheet
from desktopapp.session.grid.sheet import Block, Cell, Spot
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import choose, front_window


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
        starts = {hour.start for hour in place.hours}
        rows = [row for row, hour in enumerate(self.hours) if hour.start in starts]
        for column, each in enumerate(self._columns):
            is_level = each.config == place.config or place.field.name == "reason"
            if each.field and is_level and _limit(each.field) == _limit(place.field):
                yield from ((row, column) for row in rows)

    def column_named(self, text: str, near: int) -> int | None:
        """A limit with no level is at the cursor's level."""
        if (exact := super().column_named(text, near)) is not None:
            return exact
        name, limit = level_and_limit(without_unit(text))
        levels = self._levels | {"": self.level_of(near)}
        same = (n for n, each in enumerate(self._columns) if limit and each.field is limit)
        return next((n for n in same if name in levels and self.level_of(n) == levels[name]), None)

    def fleet_names(self) -> Iterable[str]:
        return (
            name for each in self._opened.session.workspace.fleet() for name in (each.name, each.id)
        )

    def names_levels(self, texts: Sequence[str]) -> bool:
        named = [text for text in texts if text.strip()]
        return bool(named) and all(match_key(without_unit(e)) in self._levels for e in named)

    def with_whole_headings(self, block: Block, left: int) -> Block:
        """Levels may stand over their limits, in a row of their own, or stand alone."""
        block = self._a_column_a_level(block)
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
        for n, text in enumerate(block[0][:-1]):
            if head[n] and not block[0][n + 1].strip() and any(r[n + 1].strip() for r in block):
                raise InputError(f"{text} stands over two columns. Head them PMin and PMax.")
        limit = self._limit_meant(left)
        named = (
            f"{without_unit(t)} {limit}" if is_level else t
            for t, is_level in zip(block[0], head, strict=True)
        )
        return [[*named], *block[1:]]

    def _a_column_a_level(self, block: Block) -> Block:
        """From rows that each name their level."""
        head, *rows = block
        codes = [(field := HOURS_DOWN.field_for(text)) and field.code for text in head]
        named = (n for n in range(len(head)) if self.names_levels([row[n] for row in rows]))
        level = codes.index(CONFIG_ID.code) if CONFIG_ID.code in codes else next(named, None)
        if level is None or HE.code not in codes or self.names_levels(head[level:][:1]):
            return block
        if is_written_once([row[level].strip() for row in rows]):
            raise InputError(f"Under {head[level]}, name the level on every row, and paste again.")
        hour, table = codes.index(HE.code), dict[str, dict[str, str]]()
        for row in rows:
            if (name := row[level].strip() or "Plant") and not self.names_levels([name]):
                raise InputError(f"This plant has no level '{name}'. Nothing was changed.")
            cells = table.setdefault(row[hour].strip(), {})
            for n in (n for n, text in enumerate(row) if n not in (level, hour) and text.strip()):
                is_limit = (limit := level_and_limit(head[n])[1]) and limit.unit
                heading = f"{name} {head[n]}" if is_limit else head[n]
                if cells.setdefault(heading, row[n]) != row[n] and is_limit:
                    raise InputError(f"{heading} is given twice for hour {row[hour]}.")
        headings = [*dict.fromkeys(heading for cells in table.values() for heading in cells)]
        lines = ([he, *(cells.get(each, "") for each in headings)] for he, cells in table.items())
        return [[head[hour], *headings], *lines]

    def _limit_meant(self, near: int) -> str:
        """The cursor's, unless that is only where a sheet starts."""
        if near and (field := self._columns[near].field) and field.kind is Kind.NUMBER:
            return field.label
        own = [*dict.fromkeys(c.field.label for c in self._columns if c.field and c.field.unit)]
        question = "The block is headed by levels.", "Which limit does it give?"
        if (chosen := choose(front_window(), *question, *own)) is None:
            raise CancelledError
        return own[chosen]

    @cached_property
    def _levels(self) -> dict[str, str | None]:
        return levels_of(self._opened.day.resource)


def _limit(field: Field) -> str:
    return "pmax" if field.name == "curtailment" else field.name
