"""Declares a field once. Grids, forms, files, messages and the manual all read these marks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_type_hints

from core.model.trade_day import clock_text
from core.model.wording import plain
from resources import load_toml

T = TypeVar("T")
Names = tuple[str, ...]
UnitSets = tuple[Names, ...]


class Kind(Enum):
    TEXT = auto()
    CODE = auto()
    NUMBER = auto()
    WHOLE = auto()
    FLAG = auto()
    DATE = auto()
    MONTH = auto()  # held as its first day
    INSTANT = auto()
    HOUR = auto()
    NAMES = auto()
    UNIT_SETS = auto()


class Section(Enum):
    """A heading on a form. Columns come in this order."""

    IDENTITY = "Identity"
    LIMITS = "Limits"
    OPERATION = "Operation"
    COSTS = "Costs"
    ADEQUACY = "Resource adequacy"


@dataclass(frozen=True)
class Column:
    """Marks a model field that holds one value."""

    code: str
    label: str
    unit: str = ""
    help: str = ""
    section: Section = Section.IDENTITY
    aliases: Names = ()
    codes: str = ""  # a list in resources/codes.toml
    other_codes: bool = False  # a code that is not on the list is valid too
    required: bool = False
    signed: bool = False
    kind: Kind | None = None  # taken from the field's type unless given


@dataclass(frozen=True)
class Rows:
    """Marks a model field that holds a table of records."""

    label: str
    sheet: str
    config_sheet: str = ""


@dataclass(frozen=True, kw_only=True)
class Field(Column):
    """A column, bound to the attribute that it marks."""

    name: str
    kind: Kind
    blank: Any = None
    is_money: bool = False  # worked out, and so shown to the cent
    choices: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def has_choices(self) -> bool:
        return self.kind is Kind.FLAG or bool(self.choices)

    def text(self, value: Any) -> str:
        """The value as a user would type it, with nothing rounded away."""
        if value is None:
            return ""
        match self.kind:
            case Kind.NUMBER | Kind.WHOLE | Kind.HOUR:
                return plain(value)
            case Kind.FLAG:
                return "Yes" if value else "No"
            case Kind.CODE:
                return self.choices.get(value, str(value))
            case Kind.MONTH:
                return f"{value:%Y-%m}"
            case Kind.INSTANT:
                return clock_text(value)
            case Kind.NAMES:
                return ", ".join(value)
            case Kind.UNIT_SETS:
                return " or ".join("+".join(units) for units in value)
        return str(value)


@dataclass(frozen=True, kw_only=True)
class TableField(Rows):
    name: str
    record: type


_KINDS: dict[Any, Kind] = {
    str: Kind.TEXT,
    Decimal: Kind.NUMBER,
    int: Kind.WHOLE,
    bool: Kind.FLAG,
    date: Kind.DATE,
    datetime: Kind.INSTANT,
    Names: Kind.NAMES,
    UnitSets: Kind.UNIT_SETS,
}


def per_record(function: Callable[[type], T]) -> Callable[[type], T]:
    """functools.cache for a function of a class, whose own signature would not accept one."""
    return cache(function)


def code_list(name: str) -> Mapping[str, str]:
    return dict(load_toml("codes")[name])


@per_record
def fields_of(record: type) -> Mapping[str, Field]:
    """A record's single-valued fields by attribute name, in the order that users see them."""
    defaults = {declared.name: declared.default for declared in fields(record)}
    bound = []
    for name, hint, column in _marked(record, Column):
        value_type = get_args(hint)[0] if isinstance(hint, UnionType) else hint
        kind = column.kind or (Kind.CODE if column.codes else _KINDS[value_type])
        default = defaults[name]
        bound.append(
            Field(
                **vars(column) | {"kind": kind},
                name=name,
                blank=default if isinstance(default, str | tuple) else None,
                choices=code_list(column.codes) if column.codes else {},
            )
        )
    sections = list(Section)
    return {each.name: each for each in sorted(bound, key=lambda f: sections.index(f.section))}


@per_record
def tables_of(record: type) -> Mapping[str, TableField]:
    return {
        name: TableField(**vars(rows), name=name, record=get_args(hint)[0])
        for name, hint, rows in _marked(record, Rows)
    }


def _marked(record: type, mark: type) -> list[tuple[str, Any, Any]]:
    return [
        (name, get_args(hint)[0], extra)
        for name, hint in get_type_hints(record, include_extras=True).items()
        for extra in getattr(hint, "__metadata__", ())
        if isinstance(extra, mark)
    ]
