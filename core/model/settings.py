"""What a user has changed from the shipped limits and lists. It belongs to the store."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Self

from core.model.document import Document
from core.model.errors import InputError
from core.model.fields import Column, Kind, code_list, fields_of
from core.model.parameters import Dated, Parameters, shipped_parameters

_MOST_DAYS = 3650
_TYPES = {Kind.WHOLE: int, Kind.FLAG: bool, Kind.NUMBER: Decimal}


@dataclass(frozen=True, slots=True)
class Holiday:
    day: Annotated[date | None, Column("", "Date")] = None
    name: Annotated[str, Column("", "Holiday")] = ""


@dataclass(frozen=True, slots=True)
class Freeze:
    first: Annotated[date | None, Column("", "First day")] = None
    last: Annotated[date | None, Column("", "Last day", help="Blank is the first day.")] = None
    note: Annotated[str, Column("", "Note")] = ""

    def covers(self, day: date) -> bool:
        ends = [each for each in (self.first, self.last) if each]
        return bool(ends) and min(ends) <= day <= max(ends)


@dataclass(frozen=True, slots=True)
class Nature:
    code: Annotated[str, Column("", "Nature of work", kind=Kind.CODE, other_codes=True)] = ""


@dataclass(frozen=True, slots=True)
class Addresses:
    """Of the services that downloads come from. Blank is the usual one."""

    oasis: Annotated[str, Column("", "OASIS")] = ""
    weather: Annotated[str, Column("", "National Weather Service")] = ""


@dataclass(frozen=True, kw_only=True)
class Settings(Document):
    kind, noun = "settings", "settings"

    # Only what differs is kept, so that a later release's shipped values reach the rest.
    overrides: tuple[tuple[str, Decimal], ...] = ()
    added_holidays: tuple[Holiday, ...] = ()
    removed_holidays: tuple[date, ...] = ()
    freezes: tuple[Freeze, ...] = ()
    natures: tuple[Nature, ...] = ()
    counted_natures: tuple[str, ...] | None = None  # against availability, if not the shipped ones
    added_dated: tuple[Dated, ...] = ()
    removed_dated: tuple[Dated, ...] = ()
    addresses: Addresses = Addresses()

    @cached_property
    def parameters(self) -> Parameters:
        fields = fields_of(Parameters)
        values = {name: _TYPES[fields[name].kind](value) for name, value in self.overrides}
        shipped = shipped_parameters()
        names = [*code_list("dated"), ""]
        kept = (each for each in shipped.dated if each not in self.removed_dated)
        dated = sorted((*kept, *self.added_dated), key=lambda each: names.index(each.name))
        counted = shipped.counted_natures if self.counted_natures is None else self.counted_natures
        return replace(
            shipped,
            **values,
            other_natures=tuple(each.code for each in self.natures),
            counted_natures=counted,
            dated=tuple(dated),
        )

    def with_dated(self, rows: Sequence[Dated]) -> Self:
        shipped = shipped_parameters().dated
        for each in rows:
            if each.name and each.name not in code_list("dated"):
                raise InputError(f"There is no setting {each.name}. Nothing was changed.")
        added = tuple(each for each in rows if each not in shipped)
        removed = tuple(each for each in shipped if each not in rows)
        return replace(self, added_dated=added, removed_dated=removed)

    def with_parameters(self, chosen: Parameters) -> Self:
        """A blank value goes back to the shipped one."""
        overrides = []
        for name, field in fields_of(Parameters).items():
            value = getattr(chosen, name)
            if value is None or value == getattr(shipped_parameters(), name):
                continue
            if value < 0 or (field.kind is Kind.WHOLE and value > _MOST_DAYS):
                allowed = f"0 to {_MOST_DAYS}" if field.kind is Kind.WHOLE else "0 or more"
                raise InputError(f"{field.label} must be {allowed}. Nothing was changed.")
            is_markup = "%" in field.unit and getattr(shipped_parameters(), name) > 100
            if is_markup and value < 100:
                raise InputError(f"{field.label} is at least 100%. Write 125 for 125%.")
            overrides.append((name, Decimal(value)))
        return replace(self, overrides=tuple(overrides))
