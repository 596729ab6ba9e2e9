"""This module keeps the values of a template's columns that Stagecard does not know.

Each is a text field of its resource, configuration or transition, named after its heading.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from core.model.fields import Field, FieldKind, Section, fields_of

T = TypeVar("T")
_PREFIX = "other:"  # No attribute's name can begin with this.
_NUMBER = re.compile(r"-?(0|[1-9]\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?", re.ASCII)
_DATE_WITH_SLASHES = re.compile(r"(\d\d?)/(\d\d?)/(\d{4})")


class OtherValue(NamedTuple):
    """This holds the text under one heading. A record keeps its own sorted, and has none blank."""

    heading: str
    text: str


OtherValues = tuple[OtherValue, ...]


def other_field(heading: str) -> Field:
    """Return the field that stands for the column with this heading."""
    return Field(
        code=heading,
        label=heading,
        help="Stagecard keeps this column, and has no rule for it.",
        section=Section.OTHER,
        name=_PREFIX + heading,
        kind=FieldKind.TEXT,
        blank_value="",
    )


def heading_key(heading: str) -> str:
    """Return a heading without the case and spacing that may vary from one file to the next."""
    return re.sub(r"[\s_-]", "", heading).casefold()


def meaning_of_text(text: str) -> object:
    """Return a value in a form that equates the ways in which Excel saves one number or date.

    A date with slashes has its month first, as in California. Leading zeros always count.
    """
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", ""))
    if found := _DATE_WITH_SLASHES.fullmatch(text):
        month, day, year = found.groups()
        return f"{year}-{month:0>2}-{day:0>2}"
    return text


def is_other_field(name: str) -> bool:
    return name.startswith(_PREFIX)


def field_named(record_type: type, name: str) -> Field:
    """Return a class's single-valued field, or the field of one of its other columns."""
    if is_other_field(name):
        return other_field(name.removeprefix(_PREFIX))
    return fields_of(record_type)[name]


def other_fields_of(*records: Any) -> list[Field]:
    """Return a field for each other column in which any of the records has a value."""
    headings = {heading for record in records for heading, _ in record.other_values}
    return [other_field(heading) for heading in sorted(headings)]


def value_of(record: Any, name: str) -> Any:
    """Return the value of a record's attribute, or of one of its other columns."""
    if is_other_field(name):
        return dict(record.other_values).get(name.removeprefix(_PREFIX), "")
    return getattr(record, name)


def with_values(record: T, values: Mapping[str, Any]) -> T:
    """Return the record with several values set, by the name of each attribute or other column."""
    for name in filter(is_other_field, values):
        record = with_value(record, name, values[name])
    attributes = {name: value for name, value in values.items() if not is_other_field(name)}
    return replace(record, **attributes)  # type: ignore[type-var]


def with_value(record: T, name: str, value: Any) -> T:
    """Return the record with an attribute set, or one of its other columns."""
    if is_other_field(name):
        texts = dict(record.other_values)  # type: ignore[attr-defined]
        texts[name.removeprefix(_PREFIX)] = value
        name = "other_values"
        value = tuple(OtherValue(*pair) for pair in sorted(texts.items()) if pair[1])
    return replace(record, **{name: value})  # type: ignore[type-var]
