"""A resource's net qualifying capacity and resource adequacy contracts, month by month."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column, Kind
from core.model.resource import Resource

Month = Annotated[date | None, Column("MONTH", "Month", required=True, kind=Kind.MONTH)]


@dataclass(frozen=True, slots=True)
class Capacity:
    month: Month = None
    nqc: Annotated[
        Number, Column("NQC", "NQC", "MW", "Net qualifying capacity.", required=True)
    ] = None


@dataclass(frozen=True, slots=True)
class Contract:
    month: Month = None
    buyer: Annotated[str, Column("BUYER", "Buyer", aliases=("LSE",))] = ""
    mw: Annotated[Number, Column("RA_MW", "RA capacity", "MW", required=True)] = None


@dataclass(frozen=True, kw_only=True)
class Adequacy(ResourceDocument):
    kind, noun = "adequacy", "resource adequacy figures"

    capacities: tuple[Capacity, ...] = ()
    contracts: tuple[Contract, ...] = ()

    def nqc(self, day: date) -> Decimal | None:
        return next(
            (c.nqc for c in reversed(self.capacities) if c.month == day.replace(day=1)), None
        )

    def contracted(self, day: date) -> Decimal | None:
        """None for a month with no contract."""
        sold = [c.mw for c in self.contracts if c.month == day.replace(day=1) and c.mw is not None]
        return sum(sold, Decimal(0)) if sold else None


def obligation_of(resource: Resource, adequacy: Adequacy | None, day: date) -> Decimal:
    """The month's RA contracts or, with none, the registered obligation."""
    contracted = adequacy.contracted(day) if adequacy else None
    return (resource.ra_obligation or Decimal(0)) if contracted is None else contracted
