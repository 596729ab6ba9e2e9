"""This module holds the tables that say how a plant's limits move with the temperature."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Self

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column
from core.model.restructure import Renames, apply_renames


@dataclass(frozen=True, slots=True)
class AmbientPoint:
    """A point gives the limits of the plant, or of one configuration, at one temperature."""

    fahrenheit: Annotated[
        Number, Column("TEMP_F", "Temperature", "°F", required=True, signed=True)
    ] = None
    pmin: Annotated[
        Number,
        Column("PMIN", "PMin", "MW", "Leave this blank if it does not change with temperature."),
    ] = None
    pmax: Annotated[
        Number,
        Column("PMAX", "PMax", "MW", "Leave this blank if it does not change with temperature."),
    ] = None
    config: str | None = None


@dataclass(frozen=True, kw_only=True)
class AmbientTables(ResourceDocument):
    """This document holds a resource's temperature tables, one for each level.

    They are the plant's own knowledge, and no part of what it registers with CAISO.
    """

    kind = "ambient"
    noun = "temperature tables"

    points: tuple[AmbientPoint, ...] = ()
    is_rough: bool = False  # The points come from fleet averages, and have not been edited.

    def points_for(self, config: str | None) -> tuple[AmbientPoint, ...]:
        """Return the table of one configuration, or the plant's for None."""
        return tuple(point for point in self.points if point.config == config)

    def with_table(self, config: str | None, points: tuple[AmbientPoint, ...]) -> Self:
        """Return a copy with one level's table replaced, and no longer marked as rough."""
        other_points = [point for point in self.points if point.config != config]
        new_points = [replace(point, config=config) for point in points]
        return replace(self, points=(*other_points, *new_points), is_rough=False)

    def with_renamed_configurations(self, renames: Renames) -> Self:
        """Return a copy whose points follow renamed configurations, less those of deleted ones."""
        return replace(self, points=apply_renames(self.points, renames, "config"))


def to_fahrenheit(celsius: Decimal) -> Decimal:
    return celsius * Decimal("1.8") + 32


def to_celsius(fahrenheit: Decimal) -> Decimal:
    return (fahrenheit - 32) / Decimal("1.8")
