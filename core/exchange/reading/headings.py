"""This module splits a heading into a name and its qualifiers, and discards none of them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

from core.exchange.reading.units import PERCENT, parse_unit
from core.exchange.reading.zones import Zone, parse_zone

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_WORD_BREAK = re.compile(r"[\s_,:]+(?:[-–]\s+)?|(?<=[a-z])-(?=[A-Za-z])|(?<=[a-z])(?=[A-Z]{2})")
_PERIOD = r"(?:(?:hours?|hr|interval|period)[ -]?)?"
_BEGINNING = re.compile(rf"{_PERIOD}(?:beginning|begins?|beg|starting|starts?)|hb")
_ENDING = re.compile(rf"{_PERIOD}(?:ending|ends?)|he")
_EDGE_FIRST = re.compile(r"(beginning|ending)[\s_]+(.+)", re.IGNORECASE)
_PERCENT = re.compile(r"%|(?<![a-z])(?:pct|percent(?:age)?)(?![a-z])", re.IGNORECASE)
_DAY_FIRST = re.compile(r"dd?[-/.]mm?[-/.]yy(yy)?")
_MONTH_FIRST = re.compile(r"mm?[-/.]dd?[-/.]yy(yy)?")
# These say only what holds anyway. CAISO's MW are net, and its heat rates are HHV.
_SAYS_NOTHING_NEW = re.compile(
    r"net|hhv|optional|required|if any|text|code|number|count|#|date|time|y/n|yes/no|per day"
    r"|1-2[45]|yyyy[-/.]?mm([-/.]?dd)?|hh?:mm(:ss)?|24[ -]?h(ou)?r?|iso ?8601|deg(rees)?|°|in|"
)
_EDGE_AND_FILLER = re.compile(
    rf"{_PERIOD}_?(?P<edge>start|end)(?:[ _-]?(?:date[ _/&-]*(?:and )?)?time(?:[ _]?stamp)?)?",
    re.IGNORECASE,
)
# These could be units or zones, but before a name they are words, as in "Min load" and "CT start".
_BEGINS_WITH_A_WORD = re.compile(
    r"([a-z]|mins?|minutes?|h(ou)?rs?|days?|sec(ond)?s?|[cm]t|date|time)(?![a-z])", re.IGNORECASE
)
_MOST_WORDS_IN_A_QUALIFIER = 4
_LONGEST_HEADING = 200


class Edge(Enum):
    """An edge says which end of its hour or interval a time stands for."""

    BEGINNING = "beginning"
    ENDING = "ending"


@dataclass(frozen=True)
class FileHeading:
    """A heading is a name, and what its qualifiers say of the values under it."""

    text: str  # as it was written
    name: str
    unit: str = ""  # as `parse_unit` spells it
    zone: Zone | None = None
    edge: Edge | None = None
    is_percent: bool = False
    day_first: bool | None = None  # from a pattern such as dd/mm/yyyy
    # These were in brackets, and are not understood or contradict another qualifier.
    leftovers: tuple[str, ...] = ()

    @property
    def is_qualified(self) -> bool:
        return self != FileHeading(self.text, self.name)


UNQUALIFIED = FileHeading("", "")


def parse_heading(text: str, is_name: Callable[[str], bool] | None = None) -> FileHeading:
    """Return the name and qualifiers in such as 'Start (UTC)', 'PMax kW' or 'Hour beginning'.

    Brackets and a percent sign always qualify. Last words do too, but only until what is left
    `is_name`, so that a known name such as METERED_MW or 'Starts a day' stays whole. If that
    leaves no known name, a zone or unit may also come first, as in 'UTC start time'.
    """
    whole = _without_brackets(text)
    if is_name is None:
        return _without_last_qualifiers([*_without_first_qualifier(whole), whole][0])[-1]
    known = (heading for heading in possible_headings(text) if is_name(heading.name))
    return next(known, None) or _without_last_qualifiers(whole)[-1]


def possible_headings(text: str) -> Iterator[FileHeading]:
    """Yield each way to split a text into a name and qualifiers, the most literal first."""
    whole = _without_brackets(text)
    yield from _without_last_qualifiers(whole)
    for heading in (whole, *_without_first_qualifier(whole)):
        for shorter in _without_last_qualifiers(heading):
            yield shorter
            if match := _EDGE_AND_FILLER.fullmatch(shorter.name):
                yield replace(shorter, name=match["edge"])


def parse_qualifiers(text: str) -> FileHeading:
    """Return a heading with no name for text that only qualifies, such as a row of units has."""
    heading = FileHeading(text, "")
    for part in re.split(r"[,;()\[\]{}]", text):
        heading = _with_phrase(heading, part.strip())
    return heading


@lru_cache(maxsize=4096)
def _without_brackets(text: str) -> FileHeading:
    """Return a heading with the qualifiers that are in brackets, and with any percent sign."""
    if len(text) > _LONGEST_HEADING:
        return FileHeading(text, text)
    name = _BRACKETS.sub(" ", text)
    heading = parse_qualifiers(",".join(_BRACKETS.findall(text)))
    if _PERCENT.search(name):
        heading = replace(heading, is_percent=True)
        name = re.sub(r"(?i)\sof\s.*", "", _PERCENT.sub(" ", name))
    name = " ".join(name.split()).strip("_")
    if name.upper() == "HB":
        return replace(heading, text=text, name="Hour", edge=Edge.BEGINNING)
    return replace(heading, text=text, name=name)


@lru_cache(maxsize=4096)
def _without_last_qualifier(heading: FileHeading) -> FileHeading | None:
    """Return the heading with its name's last words taken as a qualifier, or None if they are not.

    The longest qualifier is taken, and the name always keeps its first word.
    """
    name = heading.name
    if len(name) > _LONGEST_HEADING:
        return None
    breaks = [found for found in _WORD_BREAK.finditer(name) if found.start()]
    for found in breaks[-_MOST_WORDS_IN_A_QUALIFIER:]:
        phrase = name[found.end() :].replace("_", " ")
        if qualified := _with_qualifier(heading, phrase):
            return replace(qualified, name=re.sub(r"(?i)[\s_]in$", "", name[: found.start()]))
    edge_first = _EDGE_FIRST.fullmatch(name)
    if edge_first and (qualified := _with_qualifier(heading, edge_first[1])):
        return replace(qualified, name=edge_first[2])
    return None


def _without_last_qualifiers(heading: FileHeading) -> list[FileHeading]:
    """Return the heading, and then what is left as each of its last qualifiers is taken off."""
    headings = [heading]
    while shorter := _without_last_qualifier(headings[-1]):
        headings.append(shorter)
    return headings


@lru_cache(maxsize=4096)
def _without_first_qualifier(heading: FileHeading) -> tuple[FileHeading, ...]:
    """Return each way to take the name's first words as a zone or a unit, the longest first."""
    name = heading.name
    if len(name) > _LONGEST_HEADING or _BEGINS_WITH_A_WORD.match(name):
        return ()
    breaks = [found for found in _WORD_BREAK.finditer(name) if found.end() < len(name)]
    headings = []
    for found in reversed(breaks[:_MOST_WORDS_IN_A_QUALIFIER]):
        qualified = _with_phrase(heading, name[: found.start()].replace("_", " "))
        is_plain = (qualified.leftovers, qualified.edge) == (heading.leftovers, heading.edge)
        if is_plain and (qualified.zone, qualified.unit) != (heading.zone, heading.unit):
            headings.append(replace(qualified, name=name[found.end() :]))
    return tuple(headings)


def _with_phrase(heading: FileHeading, phrase: str) -> FileHeading:
    """Return the heading with a bracketed phrase's qualifiers, or with the phrase left over."""
    if _PERCENT.search(phrase):
        return replace(heading, is_percent=True)
    words = phrase.split()
    qualified = heading
    while words:
        for count in range(min(len(words), _MOST_WORDS_IN_A_QUALIFIER), 0, -1):
            first_words = " ".join(words[:count])
            if _SAYS_NOTHING_NEW.fullmatch(first_words.lower()):
                break
            if longer := _with_qualifier(qualified, first_words):
                qualified = longer
                break
        else:
            return replace(qualified, leftovers=(*qualified.leftovers, " ".join(words)))
        words = words[count:]
    return qualified


def _with_qualifier(heading: FileHeading, phrase: str) -> FileHeading | None:
    """Return the heading with one more qualifier, or None if it is none or contradicts another."""
    lower = phrase.lower()
    if zone := parse_zone(phrase):
        agrees = heading.zone is None or heading.zone.tz == zone.tz
        return replace(heading, zone=zone) if agrees else None
    if _BEGINNING.fullmatch(lower) or _ENDING.fullmatch(lower) or lower == "0-23":
        edge = Edge.ENDING if _ENDING.fullmatch(lower) else Edge.BEGINNING
        return replace(heading, edge=edge) if heading.edge in (None, edge) else None
    if _DAY_FIRST.fullmatch(lower) or _MONTH_FIRST.fullmatch(lower):
        return replace(heading, day_first=lower.startswith("d"))
    unit = parse_unit(phrase)
    if unit == PERCENT:
        return replace(heading, is_percent=True)
    if unit and heading.unit in ("", unit):
        return replace(heading, unit=unit)
    return None
