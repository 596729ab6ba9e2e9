"""This module reads a column of hours as hours ending, however it numbers or writes them."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice
from typing import Any

from core.exchange.reading.headings import Edge, FileHeading, parse_heading
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.times import clock_hour, parse_hour_ending
from core.exchange.reading.values import as_text, match_key, tidy_text

_HOUR_NUMBER = re.compile(r"(he|hb)?\s*(\d{1,2})(?:[.,]0+)?", re.IGNORECASE)
_SAYS_ENDING = re.compile(r"^(FIRST|LAST)?HE|ENDING")
_LAST_HOUR = 24
_LONGEST_LABEL = 100


class HourReader:
    """An hour reader turns the labels of one run of hours, down or across, into hours ending.

    `labels` returns them all. It is called only if the heading leaves their meaning open.
    """

    def __init__(
        self,
        heading: FileHeading,
        labels: Callable[[], Iterable[Any]],
        sheet: RawSheet,
        reading: ReadingState,
    ) -> None:
        self._heading = heading
        self._labels = labels
        self._sheet = sheet
        self._reading = reading
        self._edge = heading.edge or parse_heading(heading.text).edge
        if self._edge is None and _SAYS_ENDING.search(match_key(heading.text)):
            self._edge = Edge.ENDING

    def hour_ending(self, raw: Any) -> int:
        """Return the hour ending that a label stands for, or raise ValueError."""
        if isinstance(raw, str):
            raw = tidy_text(raw)[:_LONGEST_LABEL]
        hour = clock_hour(raw)
        if hour is not None:
            if self._edge is Edge.BEGINNING:
                return self._after(hour, raw)
            return hour % _LAST_HOUR + 1 if self._times_begin else hour or _LAST_HOUR
        match = _HOUR_NUMBER.fullmatch(as_text(raw).strip())
        prefix = (match[1] or "").upper() if match else ""
        if self._edge is Edge.BEGINNING and (not match or prefix == "HE"):
            raise ValueError(f"'{raw}' is not an hour beginning, from 0 to 23")
        if match and prefix != "HE":
            number = int(match[2])
            if prefix == "HB" or self._edge is Edge.BEGINNING or self._counts_from_0:
                return self._after(number, raw)
        return parse_hour_ending(raw)

    def _after(self, beginning: int, raw: Any) -> int:
        """Return the hour ending of the hour that begins then."""
        if beginning >= _LAST_HOUR:
            raise ValueError(f"'{raw}' is not an hour beginning, from 0 to 23")
        note = "The hours were read as hours beginning: 13 is HE14."
        self._reading.ledger_for(self._sheet).add_note(note)
        return beginning + 1

    @cached_property
    def _counts_from_0(self) -> bool:
        """Return whether hours whose heading does not say are numbered from 0, and warn if so."""
        if self._edge is not None:
            return False
        matches = (_HOUR_NUMBER.fullmatch(as_text(label).strip()) for label in set(self._labels()))
        numbers = {int(match[2]) for match in matches if match and not match[1]}
        if 0 not in numbers or _LAST_HOUR in numbers:
            return False
        message = f"{self._sheet}: The hours count from 0, so they were taken as hours beginning."
        self._reading.warn("file.assumed", message)
        return True

    @cached_property
    def _times_begin(self) -> bool:
        """Return whether times of day begin their hours.

        They end them if the heading says so. Otherwise the user is asked, and the same is assumed
        unless they start 0:00, 1:00.
        """
        hours = (hour for label in self._labels() if (hour := clock_hour(label)) is not None)
        starts_at_midnight = list(islice(hours, 2)) == [0, 1]
        if self._edge is Edge.ENDING and not starts_at_midnight:
            return False
        subject = f"Column {self._heading.text}" if self._heading.text else "The row of hours"
        question = ImportQuestion(
            "times",
            str(self._sheet),
            f"{subject} holds times of day. Do they end their hours, or begin them?",
            choices={"ending": "14:00 is HE14", "beginning": "14:00 is HE15"},
            default=None if starts_at_midnight else "ending",
        )
        return self._reading.ask(question) == "beginning"


def is_hour_label(raw: Any) -> bool:
    """Return whether a cell is an hour's number, such as 0, HE7 or HB13, or a time on the hour."""
    match = _HOUR_NUMBER.fullmatch(as_text(raw).strip())
    return int(match[2]) <= _LAST_HOUR + 1 if match else clock_hour(raw) is not None
