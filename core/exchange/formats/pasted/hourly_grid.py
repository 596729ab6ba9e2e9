"""This module describes a grid with a row for each hour, and fits a block's hours to its day."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from core.exchange.formats.cards.layout import HE, TRADE_DATE
from core.exchange.formats.clock_change import corrected_hour_endings
from core.exchange.formats.pasted.paste import Paste, refusal
from core.exchange.formats.references import PendingStore
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.fields import Field
from core.model.resource import Resource
from core.model.trade_day import DAY, Hour, date_range, hour_by_ending, hours_of, trade_day_of
from core.model.wording import first_few
from core.outages.copying import HOURS_IN_NORMAL_DAY, HourAlignment, align_to_hours

HourlyTexts = dict[tuple[Hour, int], str]  # Values as they would be typed, by hour and grid column.


@dataclass(frozen=True)
class HourlyGrid:
    """An hourly grid shows one trade day of one resource."""

    day: date
    resource: Resource
    fleet_names: Callable[[], Mapping[str, str]] = dict  # It returns each resource's name by ID.
    max_days: int = 1  # One paste may fill this many days.
    is_card: bool = False  # Its columns are the limits of each level, as on an outage card.


def confirm_subject(paste: Paste, names: Collection[str]) -> None:
    """Ask before pasting a block that is for these other days or resources."""
    paste.choose(f"The block is for {first_few(list(names), 2)}.", "Paste it here anyway?", "Paste")


def rows_by_hour(paste: Paste, grid: HourlyGrid, row_count: int) -> dict[Hour, int]:
    """Return which of a block's rows each hour takes, where the rows do not name their hours.

    They go down from the cursor. From the first hour, whole days go on into the days that follow.
    Rows that run past the last hour are not in the result.
    """
    day_count = round(row_count / HOURS_IN_NORMAL_DAY)
    days = date_range(grid.day, grid.day + (day_count - 1) * DAY)
    hours = [hour for day in days for hour in hours_of(day)]
    is_whole_days = row_count in (len(hours), day_count * HOURS_IN_NORMAL_DAY)
    if paste.top > 0 or not is_whole_days or not 0 < day_count <= grid.max_days:
        return dict(zip(hours_of(grid.day)[paste.top :], range(row_count), strict=False))
    if row_count == len(hours):
        return dict(zip(hours, range(row_count), strict=True))

    # The block has 24 rows a day, but the clocks change on one of the days.
    clock_change_day = next(day for day in days if len(hours_of(day)) != HOURS_IN_NORMAL_DAY)
    alignment = _ask_how_to_line_up(paste, clock_change_day)
    rows: dict[Hour, int] = {}
    for index, day in enumerate(days):
        day_rows = range(index * HOURS_IN_NORMAL_DAY, (index + 1) * HOURS_IN_NORMAL_DAY)
        rows |= align_to_hours(day_rows, day, alignment)
    return rows


def _ask_how_to_line_up(paste: Paste, day: date) -> HourAlignment:
    """Ask how 24 pasted values fit a day of 23 or 25 hours."""
    options = list(HourAlignment)
    headline = f"{day} has {len(hours_of(day))} hours. How do the 24 values line up?"
    effects = "\n".join(f"{option.value}: {option.effect_text(day)}." for option in options)
    return options[paste.choose(headline, effects, *(option.value for option in options))]


def on_days_agreed(paste: Paste, grid: HourlyGrid, texts: HourlyTexts) -> HourlyTexts:
    """Return the values that are to be entered, once the user has agreed to any other days."""
    days = sorted({trade_day_of(hour.start) for hour, _ in texts})
    if days in ([], [grid.day]):
        return texts
    if len(days) == 1:
        confirm_subject(paste, [str(days[0])])
        paste.remarks.append(f"The hours of {days[0]} went to the same hours of {grid.day}.")
        return {
            (hour_of_day(grid.day, hour.ending), column): text
            for (hour, column), text in texts.items()
            if text or hour_by_ending(grid.day, hour.ending)
        }
    if len(days) <= grid.max_days:
        paste.choose(
            f"The block is {len(days)} days long.",
            f"It fills hours from {days[0]} through {days[-1]}.",
            f"Paste {len(days)} days",
        )
        return texts
    if grid.day not in days:
        raise refusal(f"The block runs from {days[0]} to {days[-1]}, and has no {grid.day}.")
    other_days = first_few([str(day) for day in days if day != grid.day], 3)
    paste.remarks.append(f"Left out {other_days}: import the file to take every day.")
    return {
        (hour, column): text
        for (hour, column), text in texts.items()
        if trade_day_of(hour.start) == grid.day
    }


def rows_with_hours(
    table: Table,
    store: PendingStore,
    resource_id: str,
    key_columns: Sequence[Field],
    value_columns: Sequence[Field],
) -> Iterator[tuple[Row, Hour]]:
    """Yield each of one resource's rows with its hour. A row with no values may lack an hour."""
    endings = corrected_hour_endings(table, TRADE_DATE, HE, key_columns, value_columns)
    for row in table.rows():
        resource = store.find_resource(row[RES_ID.code])
        if row[RES_ID.code] and resource and resource.id != resource_id:
            continue
        day = row[TRADE_DATE.code]
        ending = endings.get(row.index) or row[HE.code]
        has_values = any(row[column.code] not in (None, "") for column in value_columns)
        if day and ending and (has_values or hour_by_ending(day, ending)):
            yield row, hour_of_day(day, ending)
        elif has_values:
            blank_code = HE.code if day else TRADE_DATE.code
            table.refuse_row(row.index, CellError(blank_code, "it is blank"))


def hour_of_day(day: date, ending: int) -> Hour:
    """Return a day's hour, or refuse the paste if the day has no such hour."""
    hour = hour_by_ending(day, ending)
    if hour is None:
        raise refusal(f"{day} has no hour 'HE{ending}'.")
    return hour
