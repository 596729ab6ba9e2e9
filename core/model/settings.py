"""This module holds what a user has changed from the shipped limits and lists.

The settings belong to the store, so everyone who opens it shares them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Self

from core.model.document import Document
from core.model.errors import InputError
from core.model.fields import Column, Field, FieldKind, code_list, fields_of
from core.model.parameters import DatedSetting, FuelRegionPair, Parameters, shipped_parameters

_MAX_WHOLE_NUMBER = 3650  # Most whole-number parameters are days, and this is ten years.
_TYPE_BY_KIND = {FieldKind.INTEGER: int, FieldKind.FLAG: bool, FieldKind.NUMBER: Decimal}


@dataclass(frozen=True, slots=True)
class Holiday:
    """A holiday is a named date that is not a business day."""

    day: Annotated[date | None, Column("", "Date")] = None
    name: Annotated[str, Column("", "Holiday")] = ""


@dataclass(frozen=True, slots=True)
class Freeze:
    """A freeze is a period in which no registration change is submitted or takes effect."""

    first: Annotated[date | None, Column("", "First day")] = None
    last: Annotated[date | None, Column("", "Last day", help="Blank is the first day.")] = None
    note: Annotated[str, Column("", "Note", multiline=True)] = ""

    def covers(self, day: date) -> bool:
        """Return whether the day is in the period. With only one date, the period is that day."""
        dates = [bound for bound in (self.first, self.last) if bound]
        return bool(dates) and min(dates) <= day <= max(dates)


@dataclass(frozen=True, slots=True)
class NatureOfWork:
    """This row holds the code of one nature of work, in a list that the user edits."""

    code: Annotated[
        str, Column("", "Nature of work", kind=FieldKind.CODE, allows_other_codes=True)
    ] = ""


@dataclass(frozen=True, slots=True)
class ServiceAddresses:
    """These are the addresses that downloads come from. A blank one means the shipped address."""

    oasis: Annotated[str, Column("", "OASIS")] = ""
    weather: Annotated[str, Column("", "National Weather Service")] = ""


@dataclass(frozen=True, kw_only=True)
class Settings(Document):
    """This document holds only what differs from the shipped values.

    That way, a later release's shipped values apply to everything that the user has left alone.
    """

    kind = "settings"
    noun = "settings"

    overrides: tuple[tuple[str, Decimal], ...] = ()  # Each is (parameter name, value).
    added_holidays: tuple[Holiday, ...] = ()
    removed_holidays: tuple[date, ...] = ()
    freezes: tuple[Freeze, ...] = ()
    natures: tuple[NatureOfWork, ...] = ()  # These natures of work are added to the shipped list.
    # These natures of work count against availability. None means the shipped ones.
    counted_natures: tuple[str, ...] | None = None
    added_dated: tuple[DatedSetting, ...] = ()
    removed_dated: tuple[DatedSetting, ...] = ()
    fuel_region_pairs: tuple[FuelRegionPair, ...] | None = None  # None means the shipped ones.
    addresses: ServiceAddresses = ServiceAddresses()

    @cached_property
    def parameters(self) -> Parameters:
        """Return the shipped parameters with these settings applied."""
        shipped = shipped_parameters()
        fields = fields_of(Parameters)
        overrides = {}
        for name, value in self.overrides:
            value_type = _TYPE_BY_KIND[fields[name].kind]
            overrides[name] = value_type(value)
        counted_natures = self.counted_natures
        if counted_natures is None:
            counted_natures = shipped.counted_natures
        pairs = self.fuel_region_pairs
        return replace(
            shipped,
            **overrides,
            other_natures=tuple(nature.code for nature in self.natures),
            counted_natures=counted_natures,
            dated=self._dated_settings(),
            fuel_region_pairs=shipped.fuel_region_pairs if pairs is None else pairs,
        )

    def _dated_settings(self) -> tuple[DatedSetting, ...]:
        """Return the shipped and added dated settings, in the order of their list of names."""
        shipped = shipped_parameters().dated
        settings = [setting for setting in shipped if setting not in self.removed_dated]
        settings += self.added_dated
        name_order = [*code_list("dated"), ""]  # A row with no name yet comes last.
        return tuple(sorted(settings, key=lambda setting: name_order.index(setting.name)))

    def with_dated_settings(self, rows: Sequence[DatedSetting]) -> Self:
        """Return a copy in which these rows are all of the dated settings."""
        shipped = shipped_parameters().dated
        for setting in rows:
            if setting.name and setting.name not in code_list("dated"):
                raise InputError(f"There is no setting {setting.name}. Nothing was changed.")
        added = tuple(setting for setting in rows if setting not in shipped)
        removed = tuple(setting for setting in shipped if setting not in rows)
        return replace(self, added_dated=added, removed_dated=removed)

    def with_parameters(self, chosen: Parameters) -> Self:
        """Return a copy that overrides each parameter whose chosen value is not the shipped one.

        A blank value goes back to the shipped one.
        """
        overrides = []
        for name, field in fields_of(Parameters).items():
            value = getattr(chosen, name)
            shipped_value = getattr(shipped_parameters(), name)
            if value is not None and value != shipped_value:
                _validate_override(field, value, shipped_value)
                overrides.append((name, Decimal(value)))
        settings = replace(self, overrides=tuple(overrides))
        if not 1 <= settings.parameters.peak_first_hour <= settings.parameters.peak_last_hour <= 24:
            raise InputError(
                "The on-peak hours must be from 1 to 24, and the first cannot come after the last. "
                "Nothing was changed."
            )
        return settings


def _validate_override(field: Field, value: Decimal | int, shipped_value: Decimal | int) -> None:
    """Raise `InputError` if a parameter's new value is out of range."""
    is_whole_number = field.kind is FieldKind.INTEGER
    if value < 0 or (is_whole_number and value > _MAX_WHOLE_NUMBER):
        allowed = f"0 to {_MAX_WHOLE_NUMBER}" if is_whole_number else "0 or more"
        raise InputError(f"{field.label} must be {allowed}. Nothing was changed.")
    is_markup = "%" in field.unit and shipped_value > 100
    if is_markup and value < 100:
        raise InputError(f"{field.label} is at least 100%. Write 125 for 125%.")
