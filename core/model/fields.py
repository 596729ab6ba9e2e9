"""This module lets a model class declare each of its fields once, with `Annotated`.

Grids, forms, files, messages and the manual all read those declarations.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from types import UnionType
from typing import Any, NamedTuple, TypeVar, get_args, get_type_hints

from core.model.trade_day import clock_text
from core.model.wording import number_text
from resources import load_toml

T = TypeVar("T")
Names = tuple[str, ...]
UnitSets = tuple[Names, ...]  # Each set is an alternative group of physical units.


class FieldKind(Enum):
    """A field's kind decides how its values are parsed and shown."""

    TEXT = auto()
    CODE = auto()
    NUMBER = auto()
    INTEGER = auto()
    FLAG = auto()
    DATE = auto()
    MONTH = auto()  # A month is held as its first day.
    INSTANT = auto()
    HOUR = auto()
    NAMES = auto()
    UNIT_SETS = auto()


class Section(Enum):
    """A section is a heading on a form. Fields are shown in the order of their sections."""

    IDENTITY = "Identity"
    LIMITS = "Limits"
    STORAGE = "Storage"
    OPERATION = "Operation"
    COSTS = "Costs"
    ADEQUACY = "Resource adequacy"
    OTHER = "Other columns"  # These are the columns of a template that Stagecard does not know.


class AppliesTo(Enum):
    """This says which resources have a use for a field or table. See `applicability.py`."""

    ALL = auto()
    STORAGE = auto()
    NOT_STORAGE = auto()
    GAS = auto()
    OTHER_FUEL = auto()
    MAY_OWE_ALLOWANCES = auto()
    USE_LIMITED = auto()
    REGISTERED_MIN_LOAD_COST = auto()
    REGISTERED_START_COST = auto()


@dataclass(frozen=True)
class Column:
    """This annotation describes a model field that holds one value."""

    code: str  # This is the column's heading in a file.
    label: str
    unit: str = ""
    help: str = ""
    section: Section = Section.IDENTITY
    aliases: Names = ()  # An imported file may use these headings too.
    codes: str = ""  # This names the list of valid values in resources/codes.toml.
    allows_other_codes: bool = False  # A code that is not on the list is valid too.
    allows_own_words: bool = False  # Text that is not on the list is kept as it was typed.
    required: bool = False
    signed: bool = False  # The value may be negative.
    multiline: bool = False  # The text may have several lines.
    kind: FieldKind | None = None  # None takes the kind from the field's type.
    applies_to: AppliesTo = AppliesTo.ALL


@dataclass(frozen=True)
class Subtable:
    """This annotation describes a model field that holds a table of records."""

    label: str
    sheet: str  # This names the table's sheet in a resource data template.
    config_sheet: str = ""  # This names the sheet for configurations' rows, if they have their own.
    applies_to: AppliesTo = AppliesTo.ALL


@dataclass(frozen=True, kw_only=True)
class Field(Column):
    """A field is a `Column` annotation together with the attribute that it describes."""

    name: str
    kind: FieldKind
    blank_value: Any = None  # This is the attribute's value when nothing is entered.
    is_money: bool = False  # The value is computed money, and so is shown to the cent.
    # This gives the label of each code that can be chosen.
    choices: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def heading(self) -> str:
        """Return the label with its unit, such as "PMax (MW)"."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def has_choices(self) -> bool:
        """Return whether the value is picked from a list: yes or no, or a list of codes."""
        return self.kind is FieldKind.FLAG or bool(self.choices)

    def format_value(self, value: Any) -> str:
        """Return the value as a user would type it, with nothing rounded away."""
        if value is None:
            return ""
        match self.kind:
            case FieldKind.NUMBER | FieldKind.INTEGER | FieldKind.HOUR:
                return number_text(value)
            case FieldKind.FLAG:
                return "Yes" if value else "No"
            case FieldKind.CODE:
                return self.choices.get(value, str(value))
            case FieldKind.MONTH:
                return f"{value:%Y-%m}"
            case FieldKind.INSTANT:
                return clock_text(value)
            case FieldKind.NAMES:
                return ", ".join(value)
            case FieldKind.UNIT_SETS:
                return " or ".join("+".join(units) for units in value)
        return str(value)


@dataclass(frozen=True, kw_only=True)
class TableField(Subtable):
    """A table field is a `Subtable` annotation together with its attribute and its rows' class."""

    name: str
    record_type: type


_KIND_BY_TYPE: dict[Any, FieldKind] = {
    str: FieldKind.TEXT,
    Decimal: FieldKind.NUMBER,
    int: FieldKind.INTEGER,
    bool: FieldKind.FLAG,
    date: FieldKind.DATE,
    datetime: FieldKind.INSTANT,
    Names: FieldKind.NAMES,
    UnitSets: FieldKind.UNIT_SETS,
}


def cache_by_class(function: Callable[[type], T]) -> Callable[[type], T]:
    """Cache a function whose one argument is a class.

    This is `functools.cache`, whose own type signature does not accept a class as an argument.
    """
    return cache(function)


def code_list(name: str) -> Mapping[str, str]:
    """Return the named list in resources/codes.toml, as labels by code."""
    return dict(load_toml("codes")[name])


@cache_by_class
def fields_of(record_type: type) -> Mapping[str, Field]:
    """Return a class's single-valued fields by attribute name, in the order that users see."""
    defaults = {declared.name: declared.default for declared in fields(record_type)}
    described = [
        _build_field(attribute, defaults[attribute.name])
        for attribute in _annotated_attributes(record_type, Column)
    ]
    sections = list(Section)
    described.sort(key=lambda column: sections.index(column.section))
    return {column.name: column for column in described}


@cache_by_class
def tables_of(record_type: type) -> Mapping[str, TableField]:
    """Return a class's fields that hold tables of records, by attribute name."""
    tables = {}
    for name, tuple_type, annotation in _annotated_attributes(record_type, Subtable):
        row_type = get_args(tuple_type)[0]
        tables[name] = TableField(**vars(annotation), name=name, record_type=row_type)
    return tables


class _AnnotatedAttribute(NamedTuple):
    """This holds the parts of a declaration `name: Annotated[value_type, annotation]`."""

    name: str
    value_type: Any
    annotation: Any


def _annotated_attributes(record_type: type, annotation_type: type) -> list[_AnnotatedAttribute]:
    """Return the attributes of a class that carry an annotation of this type."""
    return [
        _AnnotatedAttribute(name, get_args(hint)[0], annotation)
        for name, hint in get_type_hints(record_type, include_extras=True).items()
        for annotation in getattr(hint, "__metadata__", ())
        if isinstance(annotation, annotation_type)
    ]


def _build_field(attribute: _AnnotatedAttribute, default: Any) -> Field:
    """Return the field for an attribute that is annotated with a `Column`."""
    column = attribute.annotation
    column_values = vars(column) | {"kind": _infer_kind(column, attribute.value_type)}
    return Field(
        **column_values,
        name=attribute.name,
        blank_value=default if isinstance(default, str | tuple) else None,
        choices=code_list(column.codes) if column.codes else {},
    )


def _infer_kind(column: Column, value_type: Any) -> FieldKind:
    """Return the kind that the column declares, or else the one that suits its values."""
    if column.kind:
        return column.kind
    if column.codes:
        return FieldKind.CODE
    if isinstance(value_type, UnionType):
        value_type = get_args(value_type)[0]  # The other member of the union is None.
    return _KIND_BY_TYPE[value_type]
