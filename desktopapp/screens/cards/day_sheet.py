"""This module presents a trade day as one sheet, with hours down and every level across.

It also reads the many ways in which a pasted block can name levels and limits.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from core.exchange.formats.cards.layout import HE, HOURS_DOWN, parse_level_and_limit
from core.exchange.formats.own_sheets.levels import names_each_level_once
from core.exchange.formats.references import levels_by_name
from core.exchange.formats.template.layout import CONFIG_ID
from core.exchange.reading.units import without_unit
from core.exchange.reading.values import match_key
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import Field, FieldKind, fields_of
from core.model.place import Place
from core.model.trade_day import Hour
from desktopapp.screens.cards.day_columns import DayColumn
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.session.grid.hourly import HourlySheet
from desktopapp.session.grid.sheet import Cell, CellPosition, TextBlock
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import ask_choice, front_window


class DaySheet(HourlySheet):
    """The day sheet shows the day's columns, and sends what is typed or pasted to the open card."""

    max_pasted_days = 31

    def __init__(self, open_card: OpenCard, columns: Sequence[DayColumn]) -> None:
        super().__init__(open_card.day.day)
        self._open_card = open_card
        self._day_columns = columns
        self.columns = [column.heading for column in columns]
        resource = open_card.day.resource
        self.resource_keys = {match_key(resource.id), match_key(resource.name)}
        if not open_card.accepts_hourly_values:
            self.read_only_reason = (
                f"{open_card.card.label} takes no typing. Choose another card, or a new one."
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

    def column_named(self, text: str, near: int) -> int | None:
        """Return the column that a pasted heading names, or None.

        A limit that names no level is taken to be at the level of the cursor's column, `near`.
        """
        exact_match = super().column_named(text, near)
        if exact_match is not None:
            return exact_match
        level_name, limit = parse_level_and_limit(without_unit(text))
        configs = self._configs_by_name | {"": self.config_of_column(near)}
        if limit is None or level_name not in configs:
            return None
        for column, day_column in enumerate(self._day_columns):
            if day_column.field is limit and day_column.config == configs[level_name]:
                return column
        return None

    def fleet_names(self) -> Iterable[str]:
        """Return every resource's name and ID, to notice a block that is about another plant."""
        fleet = self._open_card.session.workspace.fleet()
        return [name for entry in fleet for name in (entry.name, entry.id)]

    def are_level_names(self, texts: Sequence[str]) -> bool:
        """Return whether some texts are not blank, and all of those name levels of this plant."""
        names = [match_key(without_unit(text)) for text in texts if text.strip()]
        return bool(names) and all(name in self._configs_by_name for name in names)

    def with_full_headings(self, block: TextBlock, left: int) -> TextBlock:
        """Return a pasted block with one row of headings that each name a level and a limit.

        The block may have its levels down a column, in a row above its limits, or as its only
        headings. `left` is the cursor's column.
        """
        block = self._pivot_levels_to_columns(block)
        if len(block) < 2 or not any(self.are_level_names([text]) for text in block[0]):
            return block
        if any(self.column_named(text, left) is not None for text in block[1]):
            return [self._join_heading_rows(block[0], block[1], left), *block[2:]]
        self._refuse_level_over_two_columns(block)
        limit_label = self._choose_limit(left)
        headings = [
            f"{without_unit(text)} {limit_label}" if self.are_level_names([text]) else text
            for text in block[0]
        ]
        return [headings, *block[1:]]

    def _join_heading_rows(
        self, level_row: Sequence[str], limit_row: Sequence[str], cursor_column: int
    ) -> list[str]:
        """Return one row of headings, made from a row of levels above a row of limits."""
        headings = []
        level = ""
        for upper, lower in zip(level_row, limit_row, strict=True):
            level = upper or level  # A merged cell has its text in its first column only.
            joined = f"{level} {lower}"
            if self.column_named(joined, cursor_column) is not None:
                headings.append(joined)
            else:
                headings.append(lower or upper)
        return headings

    def _refuse_level_over_two_columns(self, block: TextBlock) -> None:
        """Raise InputError if a level's heading is followed by values that have no heading."""
        headings = block[0]
        for column, text in enumerate(headings[:-1]):
            if not self.are_level_names([text]) or headings[column + 1].strip():
                continue
            if any(row[column + 1].strip() for row in block):
                raise InputError(f"{text} stands over two columns. Head them PMin and PMax.")

    def _pivot_levels_to_columns(self, block: TextBlock) -> TextBlock:
        """Turn a block with a row for each hour and level into one with a row for each hour.

        Any other block is returned as it is.
        """
        headings, *rows = block
        codes = [_workbook_code(heading) for heading in headings]
        level_column = self._find_level_column(codes, rows)
        if level_column is None or HE.code not in codes:
            return block
        level_heading = headings[level_column]
        if self.are_level_names([level_heading]):
            return block
        if names_each_level_once([row[level_column].strip() for row in rows]):
            raise InputError(
                f"Under {level_heading}, name the level on every row, and paste again."
            )

        hour_column = codes.index(HE.code)
        cells_by_hour = self._group_by_hour(block, hour_column, level_column)
        new_headings = dict.fromkeys(text for cells in cells_by_hour.values() for text in cells)
        pivoted = [[headings[hour_column], *new_headings]]
        for hour, cells in cells_by_hour.items():
            pivoted.append([hour, *(cells.get(heading, "") for heading in new_headings)])
        return pivoted

    def _find_level_column(self, codes: Sequence[str | None], rows: TextBlock) -> int | None:
        """Return the column headed as the configuration, or else the first that lists levels."""
        if CONFIG_ID.code in codes:
            return codes.index(CONFIG_ID.code)
        for column in range(len(codes)):
            if self.are_level_names([row[column] for row in rows]):
                return column
        return None

    def _group_by_hour(
        self, block: TextBlock, hour_column: int, level_column: int
    ) -> dict[str, dict[str, str]]:
        """Return a block's values by hour and heading, with the row's level put before a limit."""
        headings, *rows = block
        cells_by_hour: dict[str, dict[str, str]] = {}
        for row in rows:
            level = row[level_column].strip() or "Plant"
            if not self.are_level_names([level]):
                raise InputError(f"This plant has no level '{level}'. Nothing was changed.")
            cells = cells_by_hour.setdefault(row[hour_column].strip(), {})
            for column, text in enumerate(row):
                if column in (level_column, hour_column) or not text.strip():
                    continue
                _, field = parse_level_and_limit(headings[column])
                is_limit = field is not None and bool(field.unit)
                heading = f"{level} {headings[column]}" if is_limit else headings[column]
                first_text = cells.setdefault(heading, text)
                if is_limit and first_text != text:
                    raise InputError(f"{heading} is given twice for hour {row[hour_column]}.")
        return cells_by_hour

    def _choose_limit(self, cursor_column: int) -> str:
        """Return the label of the limit that a block headed only by levels gives.

        That is the limit under the cursor. The user is asked if there is none, or if the cursor is
        in the first column, where it starts.
        """
        cursor_field = self._day_columns[cursor_column].field
        if cursor_column > 0 and cursor_field and cursor_field.kind is FieldKind.NUMBER:
            return cursor_field.label
        fields = [column.field for column in self._day_columns]
        labels = list(dict.fromkeys(field.label for field in fields if field and field.unit))
        choice = ask_choice(
            front_window(), "The block is headed by levels.", "Which limit does it give?", *labels
        )
        if choice is None:
            raise CancelledError
        return labels[choice]

    @cached_property
    def _configs_by_name(self) -> dict[str, str | None]:
        """Return the configuration ID (None for the plant) for each name that a block may use."""
        return levels_by_name(self._open_card.day.resource)


def _workbook_code(heading: str) -> str | None:
    """Return the code of the card workbook's column that a heading names, or None."""
    field = HOURS_DOWN.field_for(heading)
    return field.code if field else None


def _is_same_limit(first: Field, second: Field) -> bool:
    """Return whether two fields set the same thing. A curtailment is another way to give PMax."""
    return first.name == second.name or {first.name, second.name} == {"pmax", "curtailment"}
