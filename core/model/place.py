"""Where something is: the cell that a finding, a change or a missing input points to."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from core.model.fields import Field, fields_of, tables_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour


class Area(StrEnum):
    """A table that is no part of a registration, by its name in the window."""

    PRICES = "Prices"
    CHANGES = "Change review"
    REVISIONS = "Revisions"
    BIDS = "Daily bids"
    PLAN = "Plan"
    OFFERS = "Offers"
    ADEQUACY = "Resource adequacy"


@dataclass(frozen=True, slots=True)
class Place:
    resource: str | None
    config: str | None = None
    table: str | None = None  # the registration's attribute that holds the rows, or an Area
    row: int | None = None
    field: Field | None = None
    day: date | None = None
    card: str | None = None
    hours: tuple[Hour, ...] = ()
    move: tuple[str, str] | None = None  # a transition's ends, which outlast its row

    @property
    def is_in_registration(self) -> bool:
        return self.day is None and not isinstance(self.table, Area)

    def name_in(self, resource: Resource) -> str:
        """Such as '2x1 › Heat rate'."""
        if self.card:
            part = "Card"
        elif self.table is None or isinstance(self.table, Area):
            part = self.table or ""
        else:
            part = tables_of(Resource)[self.table].label
        level = resource.label_of(self.config) if self.config else ""
        return " › ".join(filter(None, (level, part))) or "Plant"


def at(resource: Resource, stage: Stage, name: str) -> Place:
    """A field of the plant or of one configuration."""
    return Place(resource.id, stage.config_id, field=fields_of(type(stage))[name])


def in_table(resource: Resource, stage: Stage, table: str, row: int | None, name: str) -> Place:
    field = fields_of(tables_of(type(stage))[table].record)[name]
    return Place(resource.id, stage.config_id, table, row, field)
