"""This module holds a resource's net qualifying capacity and RA contracts, month by month."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column, FieldKind
from core.model.resource import Resource

Month = Annotated[date | None, Column("MONTH", "Month", required=True, kind=FieldKind.MONTH)]


@dataclass(frozen=True, slots=True)
class QualifyingCapacity:
    """This row gives the net qualifying capacity (NQC) for one month."""

    month: Month = None
    nqc: Annotated[
        Number, Column("NQC", "NQC", "MW", "Net qualifying capacity.", required=True)
    ] = None


@dataclass(frozen=True, slots=True)
class Contract:
    """A contract sells resource adequacy capacity to one buyer for one month."""

    month: Month = None
    buyer: Annotated[str, Column("BUYER", "Buyer", aliases=("LSE",))] = ""
    mw: Annotated[Number, Column("RA_MW", "RA capacity", "MW", required=True)] = None


@dataclass(frozen=True, kw_only=True)
class Adequacy(ResourceDocument):
    """This document holds one resource's monthly NQC and resource adequacy contracts."""

    kind = "adequacy"
    noun = "resource adequacy figures"

    capacities: tuple[QualifyingCapacity, ...] = ()
    contracts: tuple[Contract, ...] = ()

    def nqc(self, day: date) -> Decimal | None:
        """Return the NQC for the day's month, if any. Of two rows for a month, the last counts."""
        month = day.replace(day=1)
        for capacity in reversed(self.capacities):
            if capacity.month == month:
                return capacity.nqc
        return None

    def contracted_mw(self, day: date) -> Decimal | None:
        """Return the total MW sold for the day's month, or None if it has no contract."""
        month = day.replace(day=1)
        sold_mw = [
            contract.mw
            for contract in self.contracts
            if contract.month == month and contract.mw is not None
        ]
        return sum(sold_mw, Decimal(0)) if sold_mw else None


def ra_obligation_mw(resource: Resource, adequacy: Adequacy | None, day: date) -> Decimal:
    """Return the MW under RA contracts in the day's month, or else the registered obligation."""
    contracted_mw = adequacy.contracted_mw(day) if adequacy else None
    if contracted_mw is not None:
        return contracted_mw
    return resource.ra_obligation or Decimal(0)


def must_offer_exemption(resource: Resource) -> str:
    """Return why a resource need not offer its RA capacity, or "" if it must (Tariff 40.6A.2)."""
    is_hydro = resource.fuel == "WATR" or resource.technology in ("HYDR", "PTUR")
    if is_hydro or resource.category == "PUMPED_STORAGE":
        return "A hydroelectric facility has no duty to offer its RA capacity (Tariff 40.6A.2)."
    if resource.category == "PUMPING_LOAD":
        return "A pumping load is not generation, so it has no duty to offer (Tariff 40.6A.2)."
    return ""


def must_offer_note(resource: Resource) -> str:
    """Return the exemption from the duty to offer, or a condition on it that cannot be checked."""
    if exemption := must_offer_exemption(resource):
        return exemption
    if resource.category in ("SYSTEM_RESOURCE", "DYNAMIC_SYSTEM_RESOURCE"):
        return (
            "A system resource must offer only as far as the CPUC or another local regulator "
            "requires (Tariff 40.6A.2). These figures assume that it does."
        )
    if resource.category == "METERED_SUBSYSTEM":
        return (
            "A metered subsystem must offer only what it has sold to a buyer that is not one "
            "(Tariff 40.6A.1, 40.6A.2). These figures assume that of all its contracts."
        )
    return ""
