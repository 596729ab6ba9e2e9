"""This module turns one cell into one value of a field, for files, pasting and typing alike."""

import re
import unicodedata
from datetime import UTC, datetime
from typing import Any

from core.exchange.reading.arithmetic import evaluate_arithmetic
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.numbers import parse_number, parse_whole
from core.exchange.reading.sheet import MAX_CELL_LENGTH, Unreadable
from core.exchange.reading.times import parse_date, parse_datetime, parse_hour_ending, parse_month
from core.model.fields import Field, FieldKind, code_list
from core.model.trade_day import pacific_instants
from core.model.wording import number_text

_FORMULA_STARTS = ("=", "+", "-", "@")
_DEFAULT_CONVENTIONS = Conventions()
_YES_WORDS = ("Y", "YES", "TRUE", "T", "1", "X")
_NO_WORDS = ("N", "NO", "FALSE", "F", "0")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]")
_EXCEL_ERROR = re.compile(r"#(REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)")
_INVISIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ud800-\udfff\ufffe\uffff]")


def parse_value(field: Field, raw: Any, conventions: Conventions = _DEFAULT_CONVENTIONS) -> Any:
    """Return a cell as a value of this field. An empty cell gives the field's blank value.

    Raise ValueError with the cause, in words that read well after the name of the cell.
    """
    if isinstance(raw, Unreadable):
        raise ValueError(raw.cause)
    if isinstance(raw, str):
        if len(raw) > MAX_CELL_LENGTH:
            raise ValueError(f"it is longer than {MAX_CELL_LENGTH:,} characters")
        raw = tidy_text(raw)
        if not raw:
            return field.blank_value
        if _EXCEL_ERROR.fullmatch(raw):
            raise ValueError(f"it shows the error {raw}")
    match field.kind:
        case FieldKind.NUMBER:
            return parse_number(raw, conventions, field.unit)
        case FieldKind.INTEGER:
            return parse_whole(raw, conventions)
        case FieldKind.HOUR:
            return parse_hour_ending(raw)
        case FieldKind.DATE:
            return parse_date(raw, conventions)
        case FieldKind.MONTH:
            return parse_month(raw, conventions)
        case FieldKind.INSTANT:
            return parse_datetime(raw, conventions)
        case FieldKind.FLAG:
            return _parse_flag(as_text(raw))
        case FieldKind.CODE:
            return _parse_code(field, as_text(raw))
        case FieldKind.NAMES:
            return _split_names(as_text(raw), "[,;]")
        case FieldKind.UNIT_SETS:
            return _parse_unit_sets(as_text(raw))
    return as_text(raw)


def parse_entry(field: Field, text: str, conventions: Conventions = _DEFAULT_CONVENTIONS) -> Any:
    """Return typed or pasted text as a value of this field, or raise ValueError with the cause.

    Unlike a file's cell, a number may be arithmetic such as =550-12, and a time is returned in UTC.
    A time that a clock change makes ambiguous is refused, since the user is there to correct it.
    """
    if field.kind in (FieldKind.NUMBER, FieldKind.INTEGER) and text.strip().startswith("="):
        result = evaluate_arithmetic(text.strip().removeprefix("="), conventions)
        return parse_value(field, number_text(result))
    value = parse_value(field, text, conventions)
    if field.kind is FieldKind.INSTANT and value is not None:
        return _to_utc(value)
    return value


def _to_utc(clock: datetime) -> datetime:
    """Return a time in UTC, taking it as Pacific if it has no zone, or raise ValueError."""
    if clock.tzinfo:
        return clock.astimezone(UTC)
    instants = pacific_instants(clock)
    if not instants:
        raise ValueError(f"Pacific clocks skip {clock:%Y-%m-%d %H:%M} in spring")
    if len(instants) > 1:
        raise ValueError(f"{clock:%H:%M} comes twice that day; add PDT for the first, or PST")
    return instants[0]


def tidy_text(text: str) -> str:
    """Return text without invisible characters, non-breaking spaces or surrounding spaces."""
    return _INVISIBLE.sub("", text).replace("\xa0", " ").strip()


def as_text(raw: Any) -> str:
    """Return a cell as text, with a float's digits as Excel shows them."""
    if isinstance(raw, float):
        return f"{raw:.15g}"
    text = unicodedata.normalize("NFC", str(raw))
    # The apostrophe that keeps a CSV cell from being a formula is not part of the text.
    return text[1:] if text.startswith("'") and is_formula_like(text) else text


def is_formula_like(text: str) -> bool:
    """Return whether text begins as a spreadsheet formula does, after any apostrophes."""
    return text.lstrip("'").startswith(_FORMULA_STARTS)


def match_key(raw: Any) -> str:
    """Return a heading or code in upper case, without the spaces and punctuation that vary."""
    return _NOT_ALPHANUMERIC.sub("", as_text(raw)).upper()


def _parse_flag(text: str) -> bool:
    if text.upper() in _YES_WORDS:
        return True
    if text.upper() in _NO_WORDS:
        return False
    raise ValueError(f"'{text}' is neither Yes nor No")


def _parse_code(field: Field, text: str) -> str:
    """Return the field's code that the text spells or names, or else the text as a new code."""
    key = match_key(text)
    for code, name in field.choices.items():
        if key in (match_key(code or name), match_key(name)):
            return code
    if field.codes == "nature":
        for spelling, code in code_list("nature_spelling").items():
            if key == match_key(spelling):
                return code
    return text if field.allows_own_words else text.upper()


def _parse_unit_sets(text: str) -> tuple[tuple[str, ...], ...]:
    """Return the alternative sets of units in text such as '(GT1+ST) or (GT2+ST)'."""
    without_brackets = re.sub("[()]", " ", text)
    alternatives = re.split(r"\s+or\s+|[|;]", without_brackets, flags=re.I)
    unit_sets = [_split_names(alternative, "[+,]") for alternative in alternatives]
    return tuple(units for units in unit_sets if units)


def _split_names(text: str, separator_pattern: str) -> tuple[str, ...]:
    """Return the names between the separators, trimmed, and without any that are blank."""
    names = [name.strip() for name in re.split(separator_pattern, text)]
    return tuple(name for name in names if name)
