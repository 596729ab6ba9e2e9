"""One cell to one value of a field. Files, the clipboard and typing all come through here."""

import re
import unicodedata
from collections.abc import Callable
from datetime import UTC
from functools import partial
from typing import Any

from core.exchange.reading.arithmetic import worked_out
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.numbers import parse_number, parse_whole
from core.exchange.reading.sheet import MAX_CELL_LENGTH, Unreadable
from core.exchange.reading.times import (
    parse_clock,
    parse_date,
    parse_hour,
    parse_month,
    plain_clock,
)
from core.model.fields import Field, Kind, code_list
from core.model.trade_day import instants_at
from core.model.wording import plain

FORMULA_STARTS = ("=", "+", "-", "@")
_TYPED = Conventions()
_FLAGS = dict.fromkeys(("Y", "YES", "TRUE", "T", "1", "X"), True) | dict.fromkeys(
    ("N", "NO", "FALSE", "F", "0"), False
)
_NOT_IN_A_KEY = re.compile(r"[\W_]")
_PLAIN_NAME = re.compile(r"\w{1,100}", re.ASCII)
_EXCEL_ERROR = re.compile(r"#(REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)")
_INVISIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ud800-\udfff\ufffe\uffff]")


def parse_value(field: Field, raw: Any, conventions: Conventions = _TYPED) -> Any:
    """Raises ValueError with the cause, which reads well after the name of the cell."""
    if isinstance(raw, Unreadable):
        raise ValueError(raw.cause)
    if isinstance(raw, str):
        if len(raw) > MAX_CELL_LENGTH:
            raise ValueError(f"it is longer than {MAX_CELL_LENGTH:,} characters")
        raw = tidy_text(raw)
        if not raw:
            return field.blank
        if _EXCEL_ERROR.fullmatch(raw):
            raise ValueError(f"it shows the error {raw}")
    match field.kind:
        case Kind.NUMBER:
            return parse_number(raw, conventions, field.unit)
        case Kind.WHOLE:
            return parse_whole(raw, conventions)
        case Kind.HOUR:
            return parse_hour(raw)
        case Kind.DATE:
            return parse_date(raw, conventions)
        case Kind.MONTH:
            return parse_month(raw, conventions)
        case Kind.INSTANT:
            return parse_clock(raw, conventions)
        case Kind.FLAG:
            return _flag(as_text(raw))
        case Kind.CODE:
            return _code(field, as_text(raw))
        case Kind.NAMES:
            return _names(as_text(raw), "[,;]")
        case Kind.UNIT_SETS:
            sets = re.split(r"\s+or\s+|[|;]", re.sub("[()]", " ", as_text(raw)), flags=re.I)
            return tuple(filter(None, (_names(each, "[+,]") for each in sets)))
    return as_text(raw)


def parser_for(field: Field, conventions: Conventions) -> Callable[[Any], Any]:
    """`parse_value` for a whole column, with a short way for what most of its cells hold."""
    in_full = partial(parse_value, field, conventions=conventions)
    match field.kind:
        case Kind.INSTANT:
            return lambda raw: plain_clock(raw) or in_full(raw)
        case Kind.TEXT:
            return lambda raw: (
                raw if type(raw) is str and _PLAIN_NAME.fullmatch(raw) else in_full(raw)
            )
    return in_full


def parse_entry(field: Field, text: str, conventions: Conventions = _TYPED) -> Any:
    """For typing and pasting, where a doubtful time can be put back to the user."""
    if field.kind in (Kind.NUMBER, Kind.WHOLE) and text.strip().startswith("="):
        return parse_value(field, plain(worked_out(text.strip()[1:], conventions)))
    value = parse_value(field, text, conventions)
    if field.kind is not Kind.INSTANT or value is None:
        return value
    instants = (value.astimezone(UTC),) if value.tzinfo else instants_at(value)
    if not instants:
        raise ValueError(f"Pacific clocks skip {value:%Y-%m-%d %H:%M} in spring")
    if len(instants) > 1:
        raise ValueError(f"{value:%H:%M} comes twice that day; add PDT for the first, or PST")
    return instants[0]


def tidy_text(text: str) -> str:
    return _INVISIBLE.sub("", text).replace("\xa0", " ").strip()


def as_text(raw: Any) -> str:
    if isinstance(raw, float):
        return f"{raw:.15g}"
    text = unicodedata.normalize("NFC", str(raw))
    # The apostrophe that keeps a CSV cell from being a formula is not part of the text.
    return text[1:] if text.startswith("'") and is_formula_like(text) else text


def is_formula_like(text: str) -> bool:
    return text.lstrip("'").startswith(FORMULA_STARTS)


def match_key(raw: Any) -> str:
    """A heading or code without the case, spacing and punctuation that vary between files."""
    return _NOT_IN_A_KEY.sub("", as_text(raw)).upper()


def _flag(text: str) -> bool:
    if text.upper() not in _FLAGS:
        raise ValueError(f"'{text}' is neither Yes nor No")
    return _FLAGS[text.upper()]


def _code(field: Field, text: str) -> str:
    key = match_key(text)
    for code, name in field.choices.items():
        if key in (match_key(code or name), match_key(name)):
            return code
    spellings = code_list("nature_spelling") if field.codes == "nature" else {}
    return next((c for other, c in spellings.items() if key == match_key(other)), text.upper())


def _names(text: str, separators: str) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip() for name in re.split(separators, text))))
