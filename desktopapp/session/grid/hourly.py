"""A sheet with a row for each hour of a day, which takes hours pasted down or across."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from functools import lru_cache

from core.exchange.formats.clock_change import PAST_MIDNIGHT, numberings, runs_past_midnight
from core.exchange.reading.margins import is_total
from core.exchange.reading.times import clock_hour, parse_hour
from core.exchange.reading.values import match_key
from core.model.errors import InputError
from core.model.trade_day import (
    DAY,
    REPEATED_HE,
    day_of,
    days_from,
    hours_of,
    hours_text,
    span_text,
)
from core.model.wording import first_few
from core.outages.copying import USUAL_HOURS, LineUp, lined_up
from desktopapp.session.grid.pasting import Pasted, as_laid, by_heading, confirm
from desktopapp.session.grid.sheet import Block, Heading, Placed, Sheet
from desktopapp.session.grid.trimming import trimmed
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import choose, front_window

_ENDING, _UNSAID = ("HE", "HOURENDING", "OPRHR"), ("HOUR", "HOURS", "TIME")
_BEGINNING = ("HB", "HOURBEGINNING", "HOURSTARTING", "HOURBEG")


class HourlySheet(Sheet):
    most_days = 1  # that one paste may fill
    own_names: Collection[str] = ()  # of its resource, as `match_key` has them

    def __init__(self, day: date) -> None:
        self.day, self.hours = day, hours_of(day)
        self.reach = list(self.hours)  # with those of later days, once a paste runs on
        self.rows = _headings(day)

    def arrange(self, block: Block, top: int, left: int) -> Placed:
        own = trimmed(block, _heads_a_table, self.names_levels)
        own.confirm_subject(self.day, self.own_names, self.fleet_names() if own.titles else ())
        block, remarks = own.block, own.remarks
        if _runs_across(block):
            block = [list(each) for each in zip(*block, strict=True) if not is_total(each[0])]
            remarks.append("The hours ran across, and were laid down the sheet.")
        block = self.with_whole_headings(_by_hour_ending(block), left)
        pasted = by_heading(self, block, left, _heads_hours) or _bare(block, left)
        pasted.remarks[:0] = remarks
        if pasted.names is not None:
            return pasted.on_rows(self._by_name(pasted))
        rows = self._whole_days(pasted.rows) if top == 0 else None
        return pasted.on_rows(rows or dict(enumerate(pasted.rows, start=top)))

    def fleet_names(self) -> Iterable[str]:
        return ()

    def names_levels(self, texts: Sequence[str]) -> bool:
        return False

    def with_whole_headings(self, block: Block, left: int) -> Block:
        """For a sheet whose headings can be written in parts."""
        return block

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
        if count > 1:
            effect = f"It fills every hour from {self.day} through {days[-1]}."
            confirm(f"The block is {count} days long.", effect, f"Paste {count} days")
        self.reach = hours
        if len(block) == len(hours):
            return dict(enumerate(block))
        how = self._ask(next(day for day in days if len(hours_of(day)) != USUAL_HOURS))
        placed = (
            lined_up(block[n * USUAL_HOURS : (n + 1) * USUAL_HOURS], day, how)
            for n, day in enumerate(days)
        )
        return {hours.index(hour): texts for each in placed for hour, texts in each.items()}

    def _by_name(self, pasted: Pasted) -> dict[int, list[str]]:
        rows, found = {hour.ending: n for n, hour in enumerate(self.hours)}, {}
        for name, texts in zip(self._hours_meant(pasted), pasted.rows, strict=True):
            row = rows.get(parse_hour(name)) if _is_hour(name) else None
            if row in found:
                raise InputError(f"The pasted block has {name.strip()} twice. Nothing was changed.")
            if row is not None:
                found[row] = texts
            elif any(
                text.strip() for text, c in zip(texts, pasted.columns, strict=True) if c is not None
            ):
                raise InputError(f"{self.day} has no hour '{name.strip()}'. Nothing was changed.")
        pasted.remarks += [PAST_MIDNIGHT] * runs_past_midnight(pasted.names or ())
        if len(found) == USUAL_HOURS < len(rows):
            left_out = (hour for n, hour in enumerate(self.hours) if n not in found)
            pasted.remarks.append(
                f"The block has no {hours_text(left_out)}, which is left as it is."
            )
        return found

    def _hours_meant(self, pasted: Pasted) -> list[str]:
        """On a day that the clocks change, a sheet may count its hours in order, or repeat HE2."""
        names, count = [*(pasted.names or ())], len(self.hours)
        hours = {n: parse_hour(name) for n, name in enumerate(names) if _is_hour(name)}
        seconds = [n for n, ending in hours.items() if ending == 2][1:]
        if count != USUAL_HOURS and [*hours.values()] == [*range(1, count + 1)]:
            headline = f"The hours are numbered 1 to {count}. How are they meant?"
            effects = "\n".join(f"{text}." for text in numberings(count).values())
            chosen = choose(front_window(), headline, effects, "By the clock", "In order")
            if chosen is None:
                raise CancelledError
            for n, hour in zip(hours, self.hours, strict=True) if chosen else ():
                names[n] = str(hour)
        elif count > USUAL_HOURS and len(seconds) == 1 and REPEATED_HE not in hours.values():
            names[seconds[0]] = str(REPEATED_HE)
            pasted.remarks.append("The second HE2 is HE25.")
        return names

    def _ask(self, day: date) -> LineUp:
        headline = f"{day} has {len(hours_of(day))} hours. How do the 24 values line up?"
        effects = "\n".join(f"{each.value}: {each.effect(day)}." for each in LineUp)
        chosen = choose(front_window(), headline, effects, *(each.value for each in LineUp))
        if chosen is None:
            raise CancelledError
        return list(LineUp)[chosen]


@lru_cache(maxsize=8)
def _headings(day: date) -> list[Heading]:
    return [Heading(str(hour), span_text(hour.start, hour.end)) for hour in hours_of(day)]


def _is_hour(text: str) -> bool:
    try:
        return bool(parse_hour(text))
    except ValueError:
        return False


def _heads_hours(text: str) -> bool:
    return match_key(text) in (*_ENDING, *_BEGINNING, *_UNSAID)


def _by_hour_ending(block: Block) -> Block:
    """Where its hours are named by their beginnings, or by times of day."""
    column = next((n for n, text in enumerate(block[0]) if _heads_hours(text)), None)
    if column is None or (heading := match_key(block[0][column])) in _ENDING:
        return block
    if heading in _UNSAID:
        if all(clock_hour(cells[column]) is None for cells in block):
            return block
        question = "The hours are times of day.", "Does each end its hour, or begin it?"
        chosen = choose(front_window(), *question, "14:00 is HE14", "14:00 is HE15")
        if chosen is None:
            raise CancelledError
    begins = heading in _BEGINNING or chosen == 1

    def ending(text: str) -> str:
        number = text.strip().upper().removeprefix("HB").strip()
        hour = int(number) if number.isdecimal() and number[:2] == number else clock_hour(text)
        return text if hour is None else str(hour % 24 + 1 if begins else hour or 24)

    return [block[0], *([*r[:column], ending(r[column]), *r[column + 1 :]] for r in block[1:])]


def _heads_a_table(texts: Sequence[str]) -> bool:
    """A heading over hours, or hours across."""
    return any(map(_heads_hours, texts)) or (
        len(texts) > USUAL_HOURS and _names_hours(texts[: USUAL_HOURS + 1])
    )


def _names_hours(texts: Sequence[str]) -> bool:
    """HE1, HE2 and so on; 1 to 24 in full; or any hours, after a heading that says so."""
    first, *rest = (text.strip().upper() for text in texts)
    names = [first, *rest] if _is_hour(first) else rest
    is_plain = _heads_hours(first) or all(each.startswith("HE") for each in names)
    counts_to_24 = names == [str(n + 1) for n in range(USUAL_HOURS)]
    return counts_to_24 or (is_plain and bool(names) and all(map(_is_hour, names)))


def _runs_across(block: Block) -> bool:
    """Where its first row names hours, or is a number for each hour of whole days."""
    first, days = block[0], round(len(block[0]) / USUAL_HOURS)
    if block[1:] and first[1:] and _names_hours(first):
        return True
    is_days_long = days > 0 and abs(len(first) - days * USUAL_HOURS) <= 1
    return is_days_long and all(re.fullmatch(r"[-$\d.,\s]+", each) for each in first)


def _bare(block: Block, left: int) -> Pasted:
    """With no headings of this sheet's, though it may name its hours."""
    if not (block[0][1:] and _names_hours([each[0] for each in block])):
        return as_laid(block, left)
    is_headed = not _is_hour(block[0][0])
    pasted = as_laid(block[is_headed:], left, has_names=True)
    if unknown := [f"'{each}'" for each in block[0][1:] if is_headed and each.strip()]:
        pasted.remarks.append(f"No column is headed {first_few(unknown, 3)}: laid from the cursor.")
    return pasted
