"""This module recognises the ways in which a pasted block labels its hours."""

import re
from collections.abc import Sequence

from core.exchange.reading.times import clock_hour, parse_hour_ending
from core.exchange.reading.values import match_key
from core.outages.copying import HOURS_IN_NORMAL_DAY
from desktopapp.session.grid.pasting import choose_or_cancel
from desktopapp.session.grid.sheet import TextBlock

_HOUR_ENDING_HEADINGS = ("HE", "HOURENDING", "OPRHR")
_HOUR_BEGINNING_HEADINGS = ("HB", "HOURBEGINNING", "HOURSTARTING", "HOURBEG")
_AMBIGUOUS_HEADINGS = ("HOUR", "HOURS", "TIME")
_HOUR_HEADINGS = (*_HOUR_ENDING_HEADINGS, *_HOUR_BEGINNING_HEADINGS, *_AMBIGUOUS_HEADINGS)


def is_hour_label(text: str) -> bool:
    """Return whether text names one hour, as "HE7" and "7" do."""
    try:
        return bool(parse_hour_ending(text))
    except ValueError:
        return False


def is_hour_heading(text: str) -> bool:
    """Return whether text is the heading of a list of hours, such as "HE" or "Time"."""
    return match_key(text) in _HOUR_HEADINGS


def is_heading_row(texts: Sequence[str]) -> bool:
    """Return whether a row has a heading for a column of hours, or lists the hours across."""
    if any(is_hour_heading(text) for text in texts):
        return True
    return len(texts) > HOURS_IN_NORMAL_DAY and are_hour_labels(texts[: HOURS_IN_NORMAL_DAY + 1])


def are_hour_labels(texts: Sequence[str]) -> bool:
    """Return whether a row or column is a list of hours, which may follow a heading.

    Bare numbers could be values, so they count only if they run from 1 to 24 or if the heading
    says that they are hours.
    """
    first, *rest = (text.strip().upper() for text in texts)
    labels = [first, *rest] if is_hour_label(first) else rest
    if labels == [str(hour) for hour in range(1, HOURS_IN_NORMAL_DAY + 1)]:
        return True
    is_marked_as_hours = is_hour_heading(first) or all(label.startswith("HE") for label in labels)
    return is_marked_as_hours and bool(labels) and all(is_hour_label(label) for label in labels)


def hours_run_across(block: TextBlock) -> bool:
    """Return whether a block's first row lists hours, or has a number an hour for whole days."""
    first_row = block[0]
    if len(block) > 1 and len(first_row) > 1 and are_hour_labels(first_row):
        return True
    day_count = round(len(first_row) / HOURS_IN_NORMAL_DAY)
    # A clock change makes one of the days an hour longer or shorter.
    is_whole_days = day_count > 0 and abs(len(first_row) - day_count * HOURS_IN_NORMAL_DAY) <= 1
    return is_whole_days and all(re.fullmatch(r"[-$\d.,\s]+", text) for text in first_row)


def with_hour_ending_labels(block: TextBlock) -> TextBlock:
    """Return a block with hours labelled by their beginning, or by clock time, as hours ending.

    If the heading does not say whether a clock time begins or ends its hour, ask the user.
    """
    headings, *rows = block
    column = next((index for index, text in enumerate(headings) if is_hour_heading(text)), None)
    if column is None:
        return block
    heading = match_key(headings[column])
    if heading in _HOUR_ENDING_HEADINGS:
        return block
    if heading in _HOUR_BEGINNING_HEADINGS:
        is_beginning = True
    elif any(clock_hour(row[column]) is not None for row in block):
        is_beginning = _ask_if_times_begin_hours()
    else:
        return block
    relabelled_rows = [
        [*row[:column], _hour_ending_label(row[column], is_beginning), *row[column + 1 :]]
        for row in rows
    ]
    return [headings, *relabelled_rows]


def _ask_if_times_begin_hours() -> bool:
    chosen = choose_or_cancel(
        "The hours are times of day.",
        "Does each end its hour, or begin it?",
        "14:00 is HE14",
        "14:00 is HE15",
    )
    return chosen == 1


def _hour_ending_label(text: str, is_beginning: bool) -> str:
    """Return the hour ending for a label such as "HB13" or "13:00", or other text unchanged."""
    digits = text.strip().upper().removeprefix("HB").strip()
    hour = int(digits) if digits.isdecimal() and len(digits) <= 2 else clock_hour(text)
    if hour is None:
        return text
    if is_beginning:
        return str(hour % 24 + 1)
    return str(hour or 24)  # Midnight ends HE24.
