"""The columns of an hourly card file, with hours down or across."""

import re
from dataclasses import replace

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout
from core.exchange.reading.values import match_key
from core.model.card import Card, Segment
from core.model.fields import Field, Kind, code_list, fields_of
from core.model.trade_day import REPEATED_HE

_segment = fields_of(Segment)
TRADE_DATE, *DETAILS = fields_of(Card).values()
HE, START, END = _segment["stray_hour"], _segment["start"], _segment["end"]
LIMITS = [each for each in _segment.values() if each not in (HE, START, END)]
PUBLISHED = Field(
    "PUBLISHED",
    "From CAISO's report",
    help="The card came from CAISO's public outage report.",
    name="published",
    kind=Kind.FLAG,
)

WORKED_OUT, AS_SUBMITTED = code_list("row_kind")
ROW_KIND = Field(
    "ROW_KIND",
    "Kind of row",
    help="Blank for what was typed. A worked-out row follows from a unit outage, and is not "
    "stored. Rows as submitted are what CAISO has, for a card that needs an update.",
    name="row_kind",
    kind=Kind.CODE,
    blank="",
    choices=code_list("row_kind"),
)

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

_COMMON = [RES_ID, CONFIG_ID, TRADE_DATE, *LIMITS, *DETAILS, PUBLISHED]
HOURS_DOWN = Layout(
    "CARD",
    "an hourly card",
    [*_COMMON, HE, START, END, ROW_KIND],
    needs=[
        [RES_ID.code],
        [TRADE_DATE.code, START.code],
        [HE.code, START.code],
        [each.code for each in LIMITS if each.kind in (Kind.NUMBER, Kind.FLAG)],
    ],
    telltales=[
        TRADE_DATE.code,
        HE.code,
        HE.label,
        *HE.aliases,
        START.code,
        "REASON",
        "NATURE_OF_WORK",
    ],
    said_once=[RES_ID.code, TRADE_DATE.code],
)
HOURS_ACROSS = Layout(
    "CARD_ACROSS",
    "an hourly card with hours across",
    [*_COMMON, ROW_LIMIT, *HOUR_COLUMNS.values()],
    needs=[[RES_ID.code], [TRADE_DATE.code], [ROW_LIMIT.code]],
    telltales=[ROW_LIMIT.code, *(n for f in HOUR_COLUMNS.values() for n in (f.code, f.label))],
    said_once=[RES_ID.code, TRADE_DATE.code],
)

_PLAIN_WORDS = {
    f"{word}{noun}": f"p{word[:3].lower()}"
    for word in ("MINIMUM", "MAXIMUM", "MIN", "MAX")
    for noun in ("LOAD", "GEN", "OUTPUT", "")
}


def level_and_limit(heading: str) -> tuple[str, Field | None]:
    """Of such as '2x1 PMax (MW)' or 'PMax (2x1)'. The level is as `match_key` has it."""
    key = match_key(re.sub(r"(?i)[(\[]\s*mw(/min)?\s*[)\]]|\bmw\b", "", heading))
    names = ((match_key(name), each) for each in LIMITS for name in (each.code, each.label))
    for name, limit in sorted(names, key=lambda each: -len(each[0])):
        if key == name or (limit.name != "unit" and (key.startswith(name) or key.endswith(name))):
            return key.removeprefix(name) if key.startswith(name) else key.removesuffix(name), limit
    for word, limit_name in _PLAIN_WORDS.items():
        if key.endswith(word):
            return key.removesuffix(word), _segment[limit_name]
    return key, None
