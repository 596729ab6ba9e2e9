"""How a plant's limits move with the temperature."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Self

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column
from core.model.restructure import Renames, followed


@dataclass(frozen=True, slots=True)
class AmbientPoint:
    fahrenheit: Annotated[
        Number, Column("TEMP_F", "Temperature", "°F", required=True, signed=True)
    ] = None
    pmin: Annotated[Number, Column("PMIN", "PMin", "MW", "Blank if it does not move.")] = None
    pmax: Annotated[Number, Column("PMAX", "PMax", "MW", "Blank if it does not move.")] = None
    config: str | None = None


@dataclass(frozen=True, kw_only=True)
class AmbientTables(ResourceDocument):
    """The plant's own knowledge, and no part of what it registers."""

    kind, noun = "ambient", "temperature tables"

    points: tuple[AmbientPoint, ...] = ()
    is_rough: bool = False  # from fleet averages, and not yet edited

    def of(self, config: str | None) -> tuple[AmbientPoint, ...]:
        return tuple(each for each in self.points if each.config == config)

    def with_table(self, config: str | None, points: tuple[AmbientPoint, ...]) -> Self:
        others = (each for each in self.points if each.config != config)
        own = (replace(each, config=config) for each in points)
        return replace(self, points=(*others, *own), is_rough=False)

    def following(self, renames: Renames) -> Self:
        return replace(self, points=followed(self.points, renames, "config"))


def to_fahrenheit(celsius: Decimal) -> Decimal:
    return celsius * Decimal("1.8") + 32


def to_celsius(fahrenheit: Decimal) -> Decimal:
    return (fahrenheit - 32) / Decimal("1.8")
