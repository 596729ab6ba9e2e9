"""This module defines the columns of a card file, which has its hours down or across."""

import re
from dataclasses import replace
from typing import NamedTuple

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.headings import FileHeading, parse_qualifiers
from core.exchange.reading.layout import Layout
from core.exchange.reading.values import match_key
from core.model.card import Card
from core.model.fields import Field, FieldKind, code_list, fields_of
from core.model.segment import Segment
from core.model.trade_day import REPEATED_HE

_SEGMENT_FIELDS = fields_of(Segment)
TRADE_DATE = fields_of(Card)["first_day"]
# These columns describe a whole card, as its name and nature of work do.
_FIRST_DETAILS = ("name", "nature", "outage_type", "state", "oms_id", "description")
STATE = replace(fields_of(Card)["state"], aliases=("Status",), blank_value="")
DETAIL_COLUMNS = [
    STATE if name == STATE.name else fields_of(Card)[name]
    for name in dict.fromkeys([*_FIRST_DETAILS, *fields_of(Card)])
    if name != TRADE_DATE.name
]
# A segment has a start and an end, so only its field for an hour that its day lacks is coded HE.
HE = _SEGMENT_FIELDS["stray_hour"]
START = _SEGMENT_FIELDS["start"]
END = _SEGMENT_FIELDS["end"]
# These columns say what holds during a segment: PMin, PMax and the like, its reason and its unit.
LIMIT_COLUMNS = [field for field in _SEGMENT_FIELDS.values() if field not in (HE, START, END)]
PUBLISHED = Field(
    "PUBLISHED",
    "From CAISO's report",
    help="The card came from CAISO's public outage report.",
    name="published",
    kind=FieldKind.FLAG,
)
REPORT_TIME = Field(
    "REPORT_TIME",
    "Time of CAISO's report",
    help="Tells which of two reports is the newer.",
    name="as_of",
    kind=FieldKind.INSTANT,
)
CARD_NUMBER = Field(
    "CARD_NUMBER",
    "Card number",
    help="The row updates this card, in the database that exported it. Clear it for a new card.",
    name="number",
    kind=FieldKind.INTEGER,
)
CARD_KEY = Field(
    "CARD_KEY",
    "Card key",
    help="Shows which database the card number is from. Leave it as it is.",
    name="key",
    kind=FieldKind.TEXT,
    blank_value="",
)
KEY_PREFIX = "key-"  # With this before it, no spreadsheet takes a key for a number.

DERIVED, AS_SUBMITTED, AS_APPROVED = code_list("row_kind")
ROW_KIND = Field(
    "ROW_KIND",
    "Kind of row",
    help="Blank for what was typed. A worked-out row follows from the others, and is not "
    "stored. Rows as submitted are what CAISO has, for a card that needs an update. Rows "
    "as approved are what it goes back to if its update is denied.",
    name="row_kind",
    kind=FieldKind.CODE,
    blank_value="",
    choices=code_list("row_kind"),
)

# With hours across, this column names the limit that each row gives. It and the hours are text,
# because only that limit says how to parse the row.
ROW_LIMIT = replace(
    RES_ID,
    code="LIMIT",
    label="Limit",
    aliases=("Field", "Type", "Value", "Item", "Parameter", "Measure", "Quantity", "Variable"),
)
HOUR_COLUMNS = {
    ending: replace(
        RES_ID,
        code=f"HE{ending}",
        label=f"HE{ending:02}",
        aliases=(str(ending), f"{ending:02}", f"Hour {ending}"),
    )
    for ending in range(1, REPEATED_HE + 1)
}

_COMMON_COLUMNS = [RES_ID, CONFIG_ID, TRADE_DATE, *LIMIT_COLUMNS, *DETAIL_COLUMNS, PUBLISHED]
HOURS_DOWN = Layout(
    "CARD",
    "an hourly card",
    [*_COMMON_COLUMNS, HE, START, END, ROW_KIND, REPORT_TIME, CARD_NUMBER, CARD_KEY],
    required_groups=[
        [RES_ID.code],
        [TRADE_DATE.code, START.code, END.code],
        [HE.code, START.code, END.code],
        [limit.code for limit in LIMIT_COLUMNS if limit.kind in (FieldKind.NUMBER, FieldKind.FLAG)],
    ],
    identifying_headings=[
        TRADE_DATE.code,
        HE.code,
        HE.label,
        *HE.aliases,
        START.code,
        "REASON",
        "NATURE_OF_WORK",
    ],
    sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
)
HOURS_ACROSS = Layout(
    "CARD_ACROSS",
    "an hourly card with hours across",
    [*_COMMON_COLUMNS, ROW_LIMIT, *HOUR_COLUMNS.values()],
    required_groups=[[RES_ID.code], [TRADE_DATE.code], [ROW_LIMIT.code]],
    identifying_headings=[
        ROW_LIMIT.code,
        *(heading for hour in HOUR_COLUMNS.values() for heading in (hour.code, hour.label)),
    ],
    sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
)

# Only these qualify a heading that names a level. Others, such as CT and Min, may be its name.
_LIMIT_QUALIFIER = re.compile(
    r"(?i)(?:\bin )?(?:\b|_(?=[a-z]+$))(?:[kmg]wh?|mva|(?:kilo|mega)watts?)(?:(?:/| per )\w+)?\b"
    r"|(?<!\d)(?:%|\bpct\b|\bpercent(?:age)?\b)(?: of [\w ]+)?|(?<=[(\[ ])net(?=[)\],]| [kmg]w)"
)
# Operators also write such as "Min load" or "Maximum". These are the normalised endings.
_LIMIT_BY_INFORMAL_NAME = {
    f"{word}{noun}": _SEGMENT_FIELDS["pmin" if word.startswith("MIN") else "pmax"]
    for word in ("MINIMUM", "MAXIMUM", "MIN", "MAX")
    for noun in ("LOAD", "GEN", "OUTPUT", "")
}


class LevelAndLimit(NamedTuple):
    """A heading names a level, a limit or both."""

    level: str  # the rest of the heading, normalised by `match_key`; it may name no real level
    limit: Field | None


def limit_qualifiers(heading: str) -> FileHeading:
    """Return the unit or percentage in a heading such as "2x1 PMax (kW)"."""
    phrases = (phrase.strip("_") for phrase in _LIMIT_QUALIFIER.findall(heading))
    return replace(parse_qualifiers(", ".join(phrases)), text=heading)


def parse_level_and_limit(heading: str) -> LevelAndLimit:
    """Split a heading such as "2x1 PMax (MW)" or "PMax (2x1)" into its level and its limit."""
    key = match_key(_LIMIT_QUALIFIER.sub("", heading))
    named_limits = [
        (match_key(name), limit) for limit in LIMIT_COLUMNS for name in (limit.code, limit.label)
    ]
    named_limits.sort(key=lambda named_limit: len(named_limit[0]), reverse=True)
    for name, limit in named_limits:
        if limit.name == "unit" and key != name:  # "Unit 1" is a level, and not the UNIT column.
            continue
        if key.startswith(name):
            return LevelAndLimit(key.removeprefix(name), limit)
        if key.endswith(name):
            return LevelAndLimit(key.removesuffix(name), limit)
    for name, limit in _LIMIT_BY_INFORMAL_NAME.items():
        if key.endswith(name):
            return LevelAndLimit(key.removesuffix(name), limit)
    return LevelAndLimit(key, None)
