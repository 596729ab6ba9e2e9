"""This module holds the base class of sheets that have a row for each hour of a trade day."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from core.exchange.formats.clock_change import (
    PAST_MIDNIGHT_WARNING,
    hour_numbering_choices,
    runs_past_midnight,
)
from core.exchange.reading.row_kinds import is_total_label
from core.exchange.reading.times import parse_hour_ending
from core.model.errors import InputError
from core.model.trade_day import (
    DAY,
    REPEATED_HE,
    date_range,
    hours_of,
    hours_text,
    span_text,
    trade_day_of,
)
from core.model.wording import first_few
from core.outages.copying import HOURS_IN_NORMAL_DAY, HourAlignment, align_to_hours
from desktopapp.session.grid.hour_labels import (
    are_hour_labels,
    hours_run_across,
    is_heading_row,
    is_hour_heading,
    is_hour_label,
    with_hour_ending_labels,
)
from desktopapp.session.grid.pasting import (
    PastedTable,
    TextsByRow,
    choose_or_cancel,
    named_table_by_position,
    table_by_headings,
    table_by_position,
)
from desktopapp.session.grid.sheet import Heading, PlacedTexts, Sheet, TextBlock
from desktopapp.session.grid.titles_and_totals import strip_titles_and_totals


class HourlySheet(Sheet):
    """An hourly sheet has a row for each hour of a day, and takes hours pasted down or across."""

    max_pasted_days = 1  # One paste may fill this many days.
    resource_keys: Collection[str] = ()  # These are the match keys of its resource's ID and name.

    def __init__(self, day: date) -> None:
        self.day = day
        self.hours = hours_of(day)
        # This is the hour of each row. A paste of several days extends it past the rows shown.
        self.row_hours = list(self.hours)
        self.rows = [Heading(str(hour), span_text(hour.start, hour.end)) for hour in self.hours]

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts:
        """Place a pasted block by its hour labels if it has them, and otherwise by position.

        Where the block could mean more than one thing, the user is asked.
        """
        stripped = strip_titles_and_totals(block, is_heading_row, self.are_level_names)
        if stripped.titles:
            stripped.confirm_day_and_resource(self.day, self.resource_keys, self.fleet_names())
        block = stripped.table
        remarks = stripped.remarks
        if hours_run_across(block):
            block = [
                list(column) for column in zip(*block, strict=True) if not is_total_label(column[0])
            ]
            remarks.append("The hours ran across, and were laid down the sheet.")
        block = self.with_full_headings(with_hour_ending_labels(block), left)
        table = table_by_headings(self, block, left, is_hour_heading)
        if table is None:
            table = _table_without_known_headings(block, left)
        table.remarks = remarks + table.remarks
        if table.row_names is not None:
            return table.place_on(self._match_rows_by_hour(table, table.row_names))
        if top == 0 and (texts_by_row := self._spread_over_whole_days(table.rows)):
            return table.place_on(texts_by_row)
        return table.place_on(table.rows_from(top))

    def fleet_names(self) -> Iterable[str]:
        """Return the resource names and IDs to look for in the titles of a pasted block."""
        return ()

    def are_level_names(self, texts: Sequence[str]) -> bool:
        """Return whether the texts name levels: the plant, or its configurations."""
        return False

    def with_full_headings(self, block: TextBlock, left: int) -> TextBlock:
        """Return a block with one row of full headings, where a subclass takes them in parts."""
        return block

    @property
    def max_pasted_rows(self) -> float:
        return len(self.row_hours)

    def cell_name(self, row: int, column: int) -> str:
        """Return what a message calls a cell, with the date if it is on a later day."""
        if row < len(self.hours):
            return super().cell_name(row, column)
        column_name = super().cell_name(0, column).rpartition(",")[0]
        hour = self.row_hours[row]
        return f"{column_name}, {hour} of {trade_day_of(hour.start)}"

    def _spread_over_whole_days(self, block: TextBlock) -> TextsByRow | None:
        """Assign a block that is whole days long to this day's hours and those that follow.

        This extends the rows that may be entered to those days. Return None if the block is not
        whole days long, or has more days than one paste may fill.
        """
        day_count = round(len(block) / HOURS_IN_NORMAL_DAY)
        days = date_range(self.day, self.day + (day_count - 1) * DAY)
        hours = [hour for day in days for hour in hours_of(day)]
        if day_count > self.max_pasted_days or len(block) not in (
            len(hours),
            day_count * HOURS_IN_NORMAL_DAY,
        ):
            return None
        if day_count > 1:
            choose_or_cancel(
                f"The block is {day_count} days long.",
                f"It fills every hour from {self.day} through {days[-1]}.",
                f"Paste {day_count} days",
            )
        self.row_hours = hours
        if len(block) == len(hours):
            return dict(enumerate(block))

        # The block has 24 rows a day, but the clocks change on one of the days.
        clock_change_day = next(day for day in days if len(hours_of(day)) != HOURS_IN_NORMAL_DAY)
        line_up = _ask_how_to_line_up(clock_change_day)
        texts_by_row = {}
        for index, day in enumerate(days):
            day_rows = block[index * HOURS_IN_NORMAL_DAY : (index + 1) * HOURS_IN_NORMAL_DAY]
            for hour, texts in align_to_hours(day_rows, day, line_up).items():
                texts_by_row[hours.index(hour)] = texts
        return texts_by_row

    def _match_rows_by_hour(self, table: PastedTable, labels: Sequence[str]) -> TextsByRow:
        """Assign each pasted row to the hour that labels it, adding any remarks to the table.

        Raise InputError if an hour comes twice, or if a row with values names no hour of this day.
        """
        row_by_hour_ending = {hour.ending: row for row, hour in enumerate(self.hours)}
        resolved_labels = self._resolve_clock_change(labels, table.remarks)
        texts_by_row: TextsByRow = {}
        for label, texts in zip(resolved_labels, table.rows, strict=True):
            row = row_by_hour_ending.get(parse_hour_ending(label)) if is_hour_label(label) else None
            if row in texts_by_row:
                raise InputError(
                    f"The pasted block has {label.strip()} twice. Nothing was changed."
                )
            if row is not None:
                texts_by_row[row] = texts
            elif _has_values(table, texts):
                raise InputError(f"{self.day} has no hour '{label.strip()}'. Nothing was changed.")
        if runs_past_midnight(labels):
            table.remarks.append(PAST_MIDNIGHT_WARNING)
        if len(texts_by_row) == HOURS_IN_NORMAL_DAY and len(self.hours) > HOURS_IN_NORMAL_DAY:
            missing_hours = [hour for row, hour in enumerate(self.hours) if row not in texts_by_row]
            table.remarks.append(
                f"The block has no {hours_text(missing_hours)}, which is left as it is."
            )
        return texts_by_row

    def _resolve_clock_change(self, labels: Sequence[str], remarks: list[str]) -> list[str]:
        """Return pasted hour labels as CAISO numbers them on a day when the clocks change.

        A spreadsheet may count that day's hours in order, so the user is asked if it does. It may
        also repeat HE2 for the extra hour, in which case a remark is appended to `remarks`.
        """
        resolved = list(labels)
        hour_count = len(self.hours)
        indexes = [index for index, label in enumerate(labels) if is_hour_label(label)]
        endings = [parse_hour_ending(labels[index]) for index in indexes]
        if hour_count != HOURS_IN_NORMAL_DAY and endings == list(range(1, hour_count + 1)):
            if _ask_if_numbered_in_order(hour_count):
                for index, hour in zip(indexes, self.hours, strict=True):
                    resolved[index] = str(hour)
        elif (
            hour_count > HOURS_IN_NORMAL_DAY
            and endings.count(2) == 2
            and REPEATED_HE not in endings
        ):
            _, second_he2 = (index for index in indexes if parse_hour_ending(labels[index]) == 2)
            resolved[second_he2] = str(REPEATED_HE)
            remarks.append("The second HE2 is HE25.")
        return resolved


def _has_values(table: PastedTable, texts: Sequence[str]) -> bool:
    """Return whether one of a table's rows has text in any column that is being pasted."""
    return any(
        text.strip()
        for text, column in zip(texts, table.columns, strict=True)
        if column is not None
    )


def _ask_if_numbered_in_order(hour_count: int) -> bool:
    """Ask whether a clock-change day's hours are counted in order, and not by the clock."""
    headline = f"The hours are numbered 1 to {hour_count}. How are they meant?"
    effects = "\n".join(f"{text}." for text in hour_numbering_choices(hour_count).values())
    return choose_or_cancel(headline, effects, "By the clock", "In order") == 1


def _ask_how_to_line_up(day: date) -> HourAlignment:
    """Ask how 24 pasted values fit a day of 23 or 25 hours."""
    options = list(HourAlignment)
    headline = f"{day} has {len(hours_of(day))} hours. How do the 24 values line up?"
    effects = "\n".join(f"{option.value}: {option.effect_text(day)}." for option in options)
    return options[choose_or_cancel(headline, effects, *(option.value for option in options))]


def _table_without_known_headings(block: TextBlock, left: int) -> PastedTable:
    """Match a block to the columns from `left`, taking a first column of hours as row names."""
    first_row = block[0]
    if len(first_row) < 2 or not are_hour_labels([texts[0] for texts in block]):
        return table_by_position(block, left)
    if is_hour_label(first_row[0]):
        return named_table_by_position(block, left)
    table = named_table_by_position(block[1:], left)
    unknown_headings = [f"'{heading}'" for heading in first_row[1:] if heading.strip()]
    if unknown_headings:
        table.remarks.append(
            f"No column is headed {first_few(unknown_headings, 3)}: laid from the cursor."
        )
    return table
