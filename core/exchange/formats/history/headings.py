"""This module says what a history's heading means: what is measured, in what, and for which unit.

A historian's headings are tag names, such as "CT1 Gas Flow (kscfh)", so no list can hold them all.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum
from functools import lru_cache
from math import prod

from core.exchange.reading.headings import parse_heading
from core.exchange.reading.units import convert, usual_unit
from core.exchange.reading.values import match_key


class Role(Enum):
    """A role is what a column holds. Its value is what a message calls it."""

    PLANT_NAME = "plant"
    PLANT_ID = "plant ID"
    UNIT = "unit"
    UNIT_TYPE = "unit type"
    STAMP = "time"
    DATE = "date"
    HOUR = "hour"
    QUALITY = "quality"
    OPERATING_TIME = "operating time"
    OUTPUT = "MW"
    FUEL = "fuel"
    HEAT_CONTENT = "heat content"


@dataclass(frozen=True)
class Scale:
    """A scale turns a column's numbers into MW, MMBtu or, for a volume of gas, MMscf."""

    factor: float
    is_total: bool  # whether a number is its interval's amount, and not a rate for an hour
    is_volume: bool = False


@dataclass(frozen=True)
class Meaning:
    """A meaning is all that one heading says of its column."""

    role: Role
    unit_name: str = ""  # of the generating unit; it is empty for the whole plant
    scale: Scale | None = None  # None if the heading names no unit of measure that is known
    is_net: bool | None = None
    rank: int = 0  # Of two columns with the same role, the one with the lower rank is read.


# Each role's headings are in order of preference, and are compared by their match keys.
_NAMES = {
    Role.PLANT_NAME: "FACILITYNAME PLANTNAME FACILITY PLANT STATION SITE RESID RESOURCEID RESOURCE",
    Role.PLANT_ID: "ORISPLCODE ORISPL ORISCODE ORIS FACILITYID PLANTIDEPA PLANTID PLANTCODE",
    Role.UNIT: "UNITID EMISSIONSUNITIDEPA UNITNAME UNIT UNITNO UNITNUMBER GENERATOR GENERATORID "
    "GENERATINGUNIT GENID TURBINE",
    Role.UNIT_TYPE: "UNITTYPE",
    Role.STAMP: "TIMESTAMP DATETIME DATEANDTIME DATETIMESTAMP DATEHOUR OPERATINGDATETIME LOCALTIME "
    "TIMELOCAL TIMESTAMPLOCAL DATETIMELOCAL TIME TIMEOFDAY START STARTTIME INTERVALSTARTTIME END "
    "ENDTIME INTERVALENDTIME INTERVAL PERIOD TS READINGTIME SAMPLETIME",
    Role.DATE: "OPDATE DATE OPERATINGDATE TRADEDATE OPRDT DAY",
    Role.HOUR: "OPHOUR HOUR OPERATINGHOUR HE HR OPRHR",
    Role.QUALITY: "QUALITY DATAQUALITY",
    Role.OPERATING_TIME: "OPTIME OPERATINGTIME OPERATINGTIMEHOURS",
}
_ROLE_AND_RANK = {
    key: (role, rank) for role, keys in _NAMES.items() for rank, key in enumerate(keys.split())
}
_WORD_BREAK = re.compile(
    r"(?<=[A-Za-z][a-z]{2})(?=[A-Z][a-z]|[A-Z]{2})|[^\w/$%#-]+|_|(?<=\d)-(?=[^\W\d])"
)
# A tag runs its words together, as in FUELFLOW and NETMW.
_JOINED_WORDS = re.compile(
    r"(?i)(?<![a-z])(fuel|gas|net|gross|gen)"
    r"(?=(?:flow|rate|gas|gasflow|mwh?|load|gen|power)(?![a-z]))"
)
_LONGEST_HEADING = 200


def _words(pattern: str) -> re.Pattern[str]:
    """Return a pattern that finds these whole words in any case, even straight after a number."""
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_HEAT_CONTENT = _words(
    r"(?:(?:mm)?btu|dth) ?(?:/|per)? ?[km]?s?cf|(?:heat|heating|btu|calorific) (?:content|value)"
    r"|btu factor|gas btu$|hhv|gcv"
)
_INTERVAL = _words(r"\d+[ -]?min(?:ute)?s?")  # as in "MW (5 min average)"
_POWER = _words(r"(?P<prefix>[kmg])w(?:e|(?P<total>-?h(?:rs?)?))?|megawatts?")
_FUEL_UNIT = _words(
    r"(?:(?P<energy>mm ?btu|dth|de[ck]atherm|therm|btu|gj)s?|"
    r"(?P<prefix>mm|[kmhc])?s?cf)"
    r"(?: ?(?:/|per )? ?(?P<period>hour|hr|h|day|d|minute|min|second|sec|(?<! )[ms]))?"
)
_ENERGY_UNITS = {"therm": "therm", "btu": "Btu", "gj": "GJ"}  # The others are all 1 MMBtu.
_SCF_BY_PREFIX = {"": 1, "h": 100, "c": 100, "k": 1000, "m": 1000, "mm": 1_000_000}
# These stand beside a unit of fuel, as in "1000 scf" and "million Btu".
_MULTIPLES = {
    _words(r"(?<!\S)x?1 ?000(?=\s?[km]?s?cf)|x ?1 ?000|thousands?"): 1000,
    _words(r"millions?"): 1_000_000,
}
_PERIODS_IN_AN_HOUR = {"h": 1, "d": 1 / 24, "m": 60, "s": 3600}
_OUTPUT = _words(r"g?load|output|generation|gen|power")
_FUEL = _words(r"fuel|gas|heat ?input")
# A heading with one of these is about something else, though it may mention MW or gas.
_OTHER_SUBJECT = _words(
    r"price|cost|usd|\$|%|pct|percent|type|region|flag|flg|indicator|status|quality|heat rate|temp"
    r"|temperature|press|pressure|psi[ag]?|valve|s ?load|steam (?:load|flow)|so2|nox|co2|mvar?"
    r"|reactive|power factor|aux|auxiliary|station (?:load|service|use)|house|set ?point|target"
    r"|dispatch|scheduled?|forecast|limit|capacity|avail|available|availability|derate|curtailment"
    r"|(?<!/)(?<!per )p?min|p?max|bid|award|ramp|cumulative|totali[sz]er|exhaust|flue"
    r"|(?:btu|kj|gj) ?(?:/|per) ?[km]wh"
)
_FILLER = _words(
    r"net|gross|total|plant|station|site|facility|actual|metered|meter|measured|average|avg|mean"
    r"|hourly|flow|rate|burn|burned|use|used|usage|consumption|consumed|input|heat|content|volume"
    r"|vol|energy|natural|nat|ng|active|real|electric|electrical|hhv|value|pv|in|of|all|units"
)
_NET = _words("net")
_GROSS = _words("gross|gload")
_CUBIC_FEET = _words("(?:standard )?cubic feet")
_GAS_TURBINE = _words("gas turbine")


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """Return what a heading says of its column, or None if a history has no use for it."""
    if not heading or len(heading) > _LONGEST_HEADING:
        return None
    names = heading, parse_heading(heading, lambda name: match_key(name) in _ROLE_AND_RANK).name
    spaced = _JOINED_WORDS.sub(r"\1 ", _JOINED_WORDS.sub(r"\1 ", heading))  # FUELGASFLOW has three.
    words = _WORD_BREAK.sub(" ", _INTERVAL.sub(" ", spaced)).split()
    text = _CUBIC_FEET.sub("scf", _GAS_TURBINE.sub("GT", " ".join(words)))
    if match_key(heading) not in _ROLE_AND_RANK and (meaning := _measurement(text)):
        return meaning
    for name in names:
        if found := _ROLE_AND_RANK.get(match_key(name)):
            role, rank = found
            # EPA's newer files have a serial number, unit_id, beside the unit's name.
            is_serial = role is Role.UNIT and "_" in heading
            return Meaning(role, rank=rank * 2 + is_serial)
    return None


def _measurement(text: str) -> Meaning | None:
    """Return the meaning of a heading for output, fuel or heat content, given as spaced words."""
    if _OTHER_SUBJECT.search(text):
        return None
    fuel_unit = _FUEL_UNIT.search(text)
    without_content = _HEAT_CONTENT.sub(" ", text)
    is_flow = _FUEL_UNIT.search(without_content) or re.search("(?i)flow|input", text)
    if without_content != text and not is_flow:
        return Meaning(Role.HEAT_CONTENT, _unit_name(without_content))
    if power := _POWER.search(text):
        if _FUEL.search(text):
            return None
        unit = {"k": "kW", "g": "GW"}.get((power["prefix"] or "").lower(), "MW")
        scale = Scale(_size_of(unit), is_total=bool(power["total"]))
        return _output(text, scale, rank=scale.is_total)
    if fuel_unit:
        scale = _fuel_scale(fuel_unit)
        return Meaning(
            Role.FUEL, _unit_name(text), scale, rank=scale.is_volume * 2 + scale.is_total
        )
    if _FUEL.search(text):
        return Meaning(Role.FUEL, _unit_name(text), rank=4)
    return _output(text, None, rank=2) if _OUTPUT.search(text) else None


def _output(text: str, scale: Scale | None, rank: int) -> Meaning:
    meaning = Meaning(Role.OUTPUT, _unit_name(text), scale, rank=rank)
    if _GROSS.search(text):
        return replace(meaning, is_net=False)
    return replace(meaning, is_net=True) if _NET.search(text) else meaning


def _fuel_scale(unit: re.Match[str]) -> Scale:
    period = (unit["period"] or "").lower()[:1]
    if unit["energy"]:
        size = _size_of(_ENERGY_UNITS.get(unit["energy"].lower(), "MMBtu"))
    else:
        size = _SCF_BY_PREFIX[(unit["prefix"] or "").lower()] / 1_000_000
    multiple = prod(count for words, count in _MULTIPLES.items() if words.search(unit.string))
    factor = size * multiple * _PERIODS_IN_AN_HOUR.get(period, 1)
    return Scale(factor, is_total=not period, is_volume=not unit["energy"])


def _size_of(unit: str) -> float:
    return float(convert(Decimal(1), unit, usual_unit(unit)))


def _unit_name(text: str) -> str:
    """Return the words of a heading that are left to name a generating unit, such as 'CT 1'."""
    for pattern in (*_MULTIPLES, _FUEL_UNIT, _POWER, _FUEL, _OUTPUT, _FILLER):
        text = pattern.sub(" ", text)
    words = (word.strip("-/") for word in text.split())
    return " ".join(word for word in words if word)


def is_measure_unit(text: str) -> bool:
    """Return whether a cell holds only a unit of power or fuel, as in a row under the headings."""
    bare = text.strip("()[] ")
    return any(pattern.fullmatch(bare) for pattern in (_POWER, _FUEL_UNIT, _HEAT_CONTENT))
