"""This module divides the to-do list into sections for today, tomorrow and later."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from core.model.trade_day import DAY, today, trade_day_of
from core.model.wording import weekday_and_date
from core.workspace.due_items import DueRow

_NOT_CHECKED = ": no deadline so far. Press Ctrl+T to check it in full"


class SectionTitle(NamedTuple):
    """A section title is a line of the to-do list that heads the rows below it."""

    text: str


def in_sections(
    rows: Sequence[DueRow], trade_day: date, is_complete: bool
) -> list[SectionTitle | DueRow]:
    """Return the rows under their sections' titles, each section in the order given.

    Today and tomorrow always have a section. If the list `is_complete`, an empty one says so.
    The rows' times have no date if they are on `trade_day`, so in any other section they get one.
    """
    first = today()
    always_shown = {first: "Today", first + DAY: "Tomorrow"}
    titles: dict[date | None, str] = {
        day: f"{name}, {weekday_and_date(day)}" for day, name in always_shown.items()
    }
    titles.setdefault(trade_day, f"The trade date, {weekday_and_date(trade_day)}")
    titles[None] = "Later"
    sections: dict[date | None, list[DueRow]] = {day: [] for day in titles}
    for row in rows:
        day = _day_to_act(row, trade_day)
        sections[day if day in sections else None].append(
            row if day == trade_day else row.with_dates()
        )

    lines: list[SectionTitle | DueRow] = []
    for section_day, section_rows in sections.items():
        if section_rows:
            lines += [SectionTitle(titles[section_day]), *section_rows]
        elif section_day in always_shown:
            is_checked = section_day in (first, trade_day)
            remark = (": nothing is due" if is_checked else _NOT_CHECKED) if is_complete else ""
            lines.append(SectionTitle(titles[section_day] + remark))
    return lines


def _day_to_act(row: DueRow, trade_day: date) -> date:
    """Return the day of a row's first deadline, or else the day that it is about.

    Whatever is late, or is left over from a past day that is not in view, is for today.
    """
    if any(item.is_urgent for item in row.items):
        return today()
    if deadlines := [item.due for item in row.items if item.due]:
        # A deadline of midnight must be met on the day that it ends.
        return max(today(), trade_day_of(min(deadlines) - timedelta(seconds=1)))
    day = row.first.place.day or trade_day
    return day if day == trade_day else max(day, today())
