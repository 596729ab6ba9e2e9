"""This module finds qualifiers in a title or a note, such as "All times are UTC"."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

from core.exchange.reading.headings import FileHeading, parse_qualifiers
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.units import PERCENT, parse_unit, usual_unit
from core.exchange.reading.values import as_text

# A zone after a time of day belongs to that time, as in "Printed at 08:00 UTC".
_STAMP = re.compile(r"(?<![-+\d])\d\d?:\d\d(:\d\d)?\s*([ap]m)?\s*\(?[a-z]{3}\b", re.IGNORECASE)
# Prose has its own uses for words such as CT, Pacific and min, so only these forms count.
_STATEMENTS = (
    re.compile(r"(?i)\b((?:utc|gmt)(?: ?[-+−] ?\d\d?(?::?\d\d)?(?![-/\d]))?|zulu)\b"),
    re.compile(r"\b(P[SD]T/P[SD]T|[PMCE][SDP]T)\b"),
    re.compile(
        r"(?i)\b((?:pacific|mountain|central|eastern)(?: \w+ing| standard| daylight)? time)\b"
    ),
    re.compile(r"(?i)\btime ?zone(?: is|:)? +([\w/]+)\.?$"),
    re.compile(r"(?i)\btimes (?:are )?(?:in )?([pmce]t|pacific|mountain|central|eastern)\.?$"),
    re.compile(r"(?i)(?<![\d/])(?<!\d )(?<!per )\b([kmg]w|(?:kilo|mega)watts)\b(?!/)"),
    re.compile(r"(?i)(?:\bin |\bunits?:? |\()([kmg]wh|[$¢]/\w+)"),
    re.compile(r"(?i)(?:\bin |\bas (?:a )?|\bare |\bunits?:? |\(|^)(%|percent(?:age)?)(?![a-z])"),
    re.compile(r"(?i)(?<!\d)(?<!\d )(%) of\b"),
    re.compile(r"(?i)\b(?:hours?|intervals?)(?: are)?[ (_-]+(beginning|starting|ending)\b"),
    re.compile(r"\b(HB)\b(?! ?\d)"),
)


def stated_qualifiers(text: str) -> FileHeading:
    """Return the qualifiers that some prose states. Any that contradict others are left over."""
    phrases = [
        phrase
        for line in _STAMP.sub("", text).splitlines()
        for pattern in _STATEMENTS
        for phrase in pattern.findall(line.strip())
    ]
    # One of Stagecard's own units says nothing new, unless it contradicts another that is named.
    units = {phrase: unit for phrase in phrases if (unit := parse_unit(phrase)) and unit != PERCENT}
    in_doubt = {usual_unit(unit) for unit in units.values() if unit != usual_unit(unit)}
    kept = [
        phrase for phrase in phrases if phrase not in units or usual_unit(units[phrase]) in in_doubt
    ]
    return parse_qualifiers(", ".join(dict.fromkeys(kept)))


def title_qualifiers(sheet: RawSheet, row_count: int) -> FileHeading:
    """Return the qualifiers that a sheet's first rows and its tab's name state."""
    lines = [row_text(cells) for cells in islice(sheet.rows(), max(0, row_count))]
    return stated_qualifiers("\n".join([*lines, sheet.name]))


def row_text(cells: Sequence[Any]) -> str:
    """Return a row's filled cells as one line."""
    texts = (as_text(cell).strip() for cell in cells)
    return " ".join(text for text in texts if text)
