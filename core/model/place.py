"""This module describes the cell that a finding, a change or a missing input points to."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from core.model.fields import Field, fields_of, tables_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour


class WindowTable(StrEnum):
    """These tables are no part of a registration. Each value is the table's name in the window."""

    PRICES = "Prices"
    CHANGES = "Change requests"
    BIDS = "Daily bids"
    ENERGY_BIDS = "Default energy bid"
    PLAN = "Plan"
    OFFERS = "Offers"
    ADEQUACY = "Resource adequacy"
    USE_LIMITS = "Use limits"
    USE_SO_FAR = "Use so far"
    TEMPERATURES = "Limits by temperature"


@dataclass(frozen=True, slots=True)
class Place:
    """A place points to a resource, and as far into its tables, days or cards as is known."""

    resource: str | None
    config: str | None = None
    # This names the registration's attribute that holds the rows, or a table outside it.
    table: str | None = None
    row: int | None = None
    field: Field | None = None
    day: date | None = None
    card: str | None = None  # This is the card's key.
    hours: tuple[Hour, ...] = ()
    # These are a transition's two configurations, which still identify it once its row is gone.
    move: tuple[str, str] | None = None
    request: int | None = None  # This is the number of a change request.

    @property
    def is_in_registration(self) -> bool:
        """Return whether the place is in a registration, and not in a day or another table."""
        return self.day is None and not isinstance(self.table, WindowTable)

    def label_in(self, resource: Resource) -> str:
        """Return the place as users read it, such as '2x1 › Heat rate'."""
        if self.card:
            table_label = "Card"
        elif self.table is None or isinstance(self.table, WindowTable):
            table_label = self.table or ""
        else:
            table_label = tables_of(Resource)[self.table].label
        level_label = resource.level_label(self.config) if self.config else ""
        return " › ".join(label for label in (level_label, table_label) if label) or "Plant"


def place_of_field(resource: Resource, stage: Stage, name: str) -> Place:
    """Return the place of the named field of the plant, or of one configuration."""
    return Place(resource.id, stage.config_id, field=fields_of(type(stage))[name])


def place_in_table(
    resource: Resource, stage: Stage, table: str, row: int | None, name: str
) -> Place:
    """Return the place of the named field in a row of one of a stage's tables."""
    field = fields_of(tables_of(type(stage))[table].record_type)[name]
    return Place(resource.id, stage.config_id, table, row, field)
