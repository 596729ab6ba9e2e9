"""This module declares the columns of an engineer's own tables, and the words that head them."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from core.exchange.formats.template.layout import CONFIG_ID, RDT_TABLES, RES_ID, SEGMENT_HEADINGS
from core.exchange.reading.headings import FileHeading, parse_qualifiers
from core.exchange.reading.layout import Layout
from core.exchange.reading.units import can_convert, parse_unit
from core.model.curves import HeatPoint, StartSegment
from core.model.fields import Field, FieldKind, fields_of

MOST_ROWS = 50  # of one curve. A longer table holds a plant's readings.
OUTPUT, HEAT_RATE, AVERAGE_COST = fields_of(HeatPoint).values()
START_VALUES = fields_of(StartSegment)
COOLING_TIME = START_VALUES["cooling_time"]
START_TIME = START_VALUES["start_time"]
START_FUEL = START_VALUES["fuel"]


def _number_field(code: str, label: str, unit: str) -> Field:
    return Field(code, label, unit, name=code.lower(), kind=FieldKind.NUMBER)


FROM_MW = _number_field("FROM_MW", "From", "MW")
TO_MW = _number_field("TO_MW", "To", "MW")
FUEL_INPUT = _number_field("FUEL_INPUT", "Fuel input", "MMBtu/h")
NO_LOAD = _number_field("NO_LOAD_FUEL", "No-load fuel", "MMBtu/h")
INCREMENTAL = _number_field("INCREMENTAL_HEAT_RATE", "Incremental heat rate", "Btu/kWh")
START_TYPE = Field("START_TYPE", "Start type", name="type", kind=FieldKind.TEXT, blank_value="")
OUTPUTS = (OUTPUT, FROM_MW, TO_MW)
FUELS = (HEAT_RATE, FUEL_INPUT, INCREMENTAL)

HEAT_TABLE = Layout(
    "OWN_HEAT_RATES",
    "a table of heat rates",
    [RES_ID, CONFIG_ID, *OUTPUTS, *FUELS, NO_LOAD, AVERAGE_COST],
    required_groups=[[field.code for field in group] for group in (OUTPUTS, FUELS)],
    identifying_headings=[],
    ignored_headings=[*SEGMENT_HEADINGS, "Point", "Test", "Test point", "SC_ID"],
    sheet_wide_codes=[RES_ID.code],
)
START_TABLE = Layout(
    "OWN_STARTS",
    "a table of starts",
    [RES_ID, CONFIG_ID, START_TYPE, *START_VALUES.values()],
    required_groups=[
        [START_TYPE.code, COOLING_TIME.code],
        [field.code for field in START_VALUES.values()],
    ],
    identifying_headings=[],
    ignored_headings=[*SEGMENT_HEADINGS, "SC_ID"],
    sheet_wide_codes=[RES_ID.code],
)
CURVE_LAYOUTS = (HEAT_TABLE, START_TABLE)
TEMPLATE_LAYOUT_BY_CURVE_LAYOUT = {
    layout: next(kind.layout for kind in RDT_TABLES if kind.record is record)
    for layout, record in ((HEAT_TABLE, HeatPoint), (START_TABLE, StartSegment))
}

GROSS = re.compile(r"(?i)(?<![a-z])gross(?![a-z])(?! calorific)")
NET = re.compile(r"(?i)(?<![a-z])net(?![a-z])(?! calorific)")
LHV = re.compile(r"(?i)(?<![a-z])(lhv|ncv|lower heating value|net calorific value)(?![a-z])")
HHV = re.compile(r"(?i)(?<![a-z])(hhv|gcv|higher heating value|gross calorific value)(?![a-z])")
INCREMENTAL_WORD = re.compile(r"(?i)incremental|marginal")
NO_LOAD_WORDS = r"(no|zero) ?load( (fuel|heat|gas))?( (input|use|burn|consumption|flow))?"

_UNIT = re.compile(
    r"(?i)(?<![a-z])(m{0,2}btus?|dth|therms?|[kg]j|m{0,2}s?cf|[kmg]w-?h|[kmg]we?|k?\$|usd"
    r"|h|hrs?|hours?|mins?|minutes?|days?)"
    r"(\s*(/|per\b)\s*([km]w-?hr?|h|hr|hour|d|day|min|s|start(-?up)?))?(?![a-z])"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_FILLER = re.compile(
    r"\b(test(ed)?|measured|corrected|total|plant|unit|electric(al)?|basis|in|of|the|at)\b"
)
_HR = re.compile(r"(?i)^((?:(?:net|gross|plant|inc\w*|av\w+|marginal)\.? +)*)hr\b")
_START = r"(start ?(up)? )?"
_OFF = r"(off( ?line)?|(since |after )?(last )?shut ?down|standstill)"
_OWNER_WORDS = [
    (CONFIG_ID, r"config(uration)?( (name|id))?|(operating )?mode|stage"),
    (RES_ID, r"res(ource)?( (name|id))?"),
]
# Each pattern is for what is left of a heading without its unit. The first that suits is taken.
_WORDS = {
    HEAT_TABLE: [
        (OUTPUT, r"(power |generator )?(output|load|power|gen(eration)?)( (level|point))?|"),
        (OUTPUT, r"capacity|break ?point|operating (level|point)|point|level"),
        (FROM_MW, r"((output|load|segment) )?from|segment start"),
        (TO_MW, r"((output|load|segment) )?(up )?to|segment end"),
        (NO_LOAD, NO_LOAD_WORDS),
        (FUEL_INPUT, r"(fuel |heat |gas )*(fuel|heat|gas|input|use|burn(ed)?|consumption|flow)|"),
        (FUEL_INPUT, r"fuel (burn |flow )?rate"),
        (INCREMENTAL, r"(incremental|incr?|marginal)( (heat ?rate|hr|rate))?|ihr"),
        (INCREMENTAL, r"(heat ?rate|hr) (incremental|incr?|marginal)"),
        (HEAT_RATE, r"((average|avg) )?(heat ?rate|hr)( (average|avg))?|ahr|average|avg|"),
    ],
    START_TABLE: [
        (COOLING_TIME, r"cool(ing|down| down)?( time)?|(after )?down ?time|after|time down|down"),
        (COOLING_TIME, rf"(after |max(imum)? )?(time )?{_OFF}( time| for| from| least)?"),
        (START_TIME, rf"{_START}(time|duration)|start ?(up)?|time to (start|pmin|min(imum)? load)"),
        (START_FUEL, rf"{_START}(fuel|gas|heat)( (input|use|used|burn(ed)?))?( per start)?|"),
        (START_VALUES["auxiliary_energy"], rf"{_START}aux(iliary)?( (energy|power|load))?|"),
        (START_VALUES["cost"], rf"{_START}cost( per start)?"),
    ],
}
_VAGUE_WORDS = {
    HEAT_TABLE: (r"fuel|(heat|fuel) input", [HEAT_RATE]),
    START_TABLE: (r"start ?(up)?", [START_FUEL, START_VALUES["cost"]]),
}


class CurveColumn(NamedTuple):
    """A curve column is the field that a heading names, and what the heading says of it."""

    field: Field
    heading: FileHeading


def unit_in(text: str) -> str:
    """Return the unit that a text names, as it is written there, or "" if it names none.

    Of two, the last is taken, so that 'Hours off line (min)' is in minutes.
    """
    units = [match[0] for match in _UNIT.finditer(_spelled_out(text))]
    return units[-1] if units else ""


def heading_with_unit(text: str, field: Field) -> FileHeading:
    """Return a heading with the unit that a text names.

    The unit is left blank for MBtu, and for an hour's fuel that is given as MMBtu. The reader
    then says what it took them for.
    """
    written = unit_in(text)
    unit = parse_unit(written) or written
    if unit.lower().startswith("mbtu") or (unit, field.unit) == ("MMBtu", "MMBtu/h"):
        unit = ""
    return FileHeading(text, text, unit, is_percent=parse_qualifiers(text).is_percent)


@lru_cache(maxsize=4096)
def column_for(layout: Layout, text: str) -> CurveColumn | None:
    """Return the column that a heading names in an engineer's words or in Stagecard's, if any."""
    words = name_words(text)
    for field, pattern in _OWNER_WORDS:
        if re.fullmatch(pattern, words):
            return CurveColumn(field, FileHeading(text, text))
    leftovers = tuple(name for part in _BRACKETS.findall(text) if (name := name_words(part)))
    without_brackets = name_words(_BRACKETS.sub(" ", text))
    if field_by_unit := _field_by_unit(layout, words, text):
        return CurveColumn(field_by_unit, heading_with_unit(text, field_by_unit))
    for name, unknown in ((words, ()), (without_brackets, leftovers)):
        for field, pattern in _WORDS[layout]:
            heading = heading_with_unit(text, field)
            if re.fullmatch(pattern, name) and (name or _is_named_by_unit(field, text)):
                return CurveColumn(field, replace(heading, leftovers=unknown))
    known = layout.field_for(text)
    return CurveColumn(known, layout.heading_for(text)) if known else None


def _spelled_out(text: str) -> str:
    """Return a heading with spaces between its words, and with a first HR or Min in full."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).replace("_", " ").strip()
    text = re.sub(r"(?i)^min\b(?=\.? +\w)", "minimum", text)  # as in "Min down time"
    return _HR.sub(r"\1heat rate", text)


def _field_by_unit(layout: Layout, words: str, text: str) -> Field | None:
    """Return the field for words that only their unit explains, as in 'Start-up (MMBtu)'."""
    pattern, fields = _VAGUE_WORDS[layout]
    suitable = (field for field in fields if _is_named_by_unit(field, text))
    return next(suitable, None) if re.fullmatch(pattern, words) else None


def _is_named_by_unit(field: Field, text: str) -> bool:
    return can_convert(parse_unit(unit_in(text)) or "", field.unit)


def name_words(text: str) -> str:
    """Return a heading's words in lower case, without its unit, its basis or words of no weight."""
    text = _spelled_out(text)
    for pattern in (LHV, HHV, GROSS, NET, _UNIT):
        text = pattern.sub(" ", text)
    return " ".join(_FILLER.sub(" ", re.sub(r"[\W_]+", " ", text.lower())).split())
