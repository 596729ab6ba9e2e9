"""A sheet with a row for each hour of a day, which takes hours pasted down or across."""

import re
from datetime import date
from functools import lru_cache

from PySide6.QtWidgets import QApplication

from core.model.errors import InputError
from core.model.trade_day import DAY, day_of, days_from, hours_of, span_text
from core.outages.copying import USUAL_HOURS, LineUp, lined_up
from desktopapp.desk.grid.sheet import Block, Heading, Sheet, Spot
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import choose

_SHORTEST_RUN = 4


class HourlySheet(Sheet):
    most_days = 1  # that one paste may fill

    def __init__(self, day: date) -> None:
        self.day, self.hours = day, hours_of(day)
        self.reach = list(self.hours)  # with those of later days, once a paste runs on
        self.rows = _headings(day)

    def arrange(self, block: Block, top: int, left: int) -> dict[Spot, str]:
        if self._runs_across(block, left):
            block = [list(each) for each in zip(*block, strict=True)]
        if block[0][1:] and _names_hours([each[0] for each in block]):
            return self._by_name(block[0 if _is_hour(block[0][0]) else 1 :], left)
        block = self.without_headings(block, left)
        rows = self._whole_days(block) if top == 0 else None
        rows = rows or dict(enumerate(block, start=top))
        return {(row, left + n): text for row, each in rows.items() for n, text in enumerate(each)}

    @property
    def height(self) -> float:
        return len(self.reach)

    def name(self, row: int, column: int) -> str:
        if row < len(self.hours):
            return super().name(row, column)
        return (
            f"{super().name(0, column).rpartition(',')[0]}, {self.reach[row]} of "
            f"{day_of(self.reach[row].start)}"
        )

    def _whole_days(self, block: Block) -> dict[int, list[str]] | None:
        """A block that is whole days long runs on into the days that follow."""
        count = round(len(block) / USUAL_HOURS)
        days = days_from(self.day, self.day + (count - 1) * DAY)
        hours = [hour for day in days for hour in hours_of(day)]
        if count > self.most_days or len(block) not in (len(hours), count * USUAL_HOURS):
            return None
        self.reach = hours
        if len(block) == len(hours):
            return dict(enumerate(block))
        how = self._ask(next(day for day in days if len(hours_of(day)) != USUAL_HOURS))
        placed = (
            lined_up(block[n * USUAL_HOURS : (n + 1) * USUAL_HOURS], day, how)
            for n, day in enumerate(days)
        )
        return {hours.index(hour): texts for each in placed for hour, texts in each.items()}

    def _runs_across(self, block: Block, left: int) -> bool:
        """Hours are across where a row of numbers could not go into the columns from here."""
        if block[1:] and _names_hours(block[0]):
            return True
        width = len(block[0])
        fields = [self.cell(0, n).field for n in range(left, min(left + width, len(self.columns)))]
        fits = len(fields) == width and all(
            field and (field.unit or not re.fullmatch(r"[\d.,]+", text.strip()))
            for field, text in zip(fields, block[0], strict=True)
        )
        is_a_run = width >= _SHORTEST_RUN and all(re.search(r"\d", text) for text in block[0])
        return not fits and len(block) < width and (width >= USUAL_HOURS - 1 or is_a_run)

    def _by_name(self, block: Block, left: int) -> dict[Spot, str]:
        rows = {hour.ending: n for n, hour in enumerate(self.hours)}
        texts: dict[Spot, str] = {}
        for name, *values in block:
            row = rows.get(int(re.sub(r"\D", "", name)))
            if row is None and any(values):
                raise InputError(f"{self.day} has no hour {name.strip()}. Nothing was changed.")
            texts |= {(row, left + n): text for n, text in enumerate(values) if row is not None}
        return texts

    def _ask(self, day: date) -> LineUp:
        headline = f"{day} has {len(hours_of(day))} hours. How do the 24 values line up?"
        effects = "\n".join(f"{each.value}: {each.effect(day)}." for each in LineUp)
        chosen = choose(
            QApplication.activeWindow(), headline, effects, *(each.value for each in LineUp)
        )
        if chosen is None:
            raise CancelledError
        return list(LineUp)[chosen]


@lru_cache(maxsize=8)
def _headings(day: date) -> list[Heading]:
    return [Heading(str(hour), span_text(hour.start, hour.end)) for hour in hours_of(day)]


def _is_hour(text: str) -> bool:
    return bool(re.fullmatch(r"\s*(HE)?\s*\d{1,2}\s*", text, re.IGNORECASE))


def _names_hours(texts: list[str]) -> bool:
    """HE1, HE2 and so on, or 1 to 24 in full; the first cell may be a heading."""
    names = [text.strip().upper() for text in texts[0 if _is_hour(texts[0]) else 1 :]]
    counts_to_24 = names == [str(n + 1) for n in range(USUAL_HOURS)]
    return counts_to_24 or (bool(names) and all(_is_hour(n) and n.startswith("HE") for n in names))
