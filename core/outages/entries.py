"""This module checks what a user says of an outage: what is limited, when, and why.

The form, the `outage` commands and the Python API all say it as an `OutageEntry`.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, TypedDict

from core.model.card import Card
from core.model.errors import InputError
from core.model.fields import code_list, fields_of
from core.model.outage import PLANT_MAINTENANCE, PLANT_TROUBLE
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, Segment
from core.model.trade_day import clock_text, now, pacific_text
from core.model.wording import list_text
from core.outages.validity import RERATE_REASONS

LIMIT_NAMES = ("pmax", "curtailment", "pmin", *ENERGY_FIELDS)
DETAIL_NAMES = (
    "nature",
    "discovered",
    "oms_id",
    "separate_from",
    "description",
    "substitute",
    "substitute_mw",
)


class OutageEntry(TypedDict, total=False):
    """An entry holds what the user gave. What it leaves out stays as it is, and None clears it."""

    start: datetime
    end: datetime | None
    config: str | None  # None is the plant.
    pmax: Decimal | float | None
    curtailment: Decimal | float | None
    pmin: Decimal | float | None
    reason: str
    max_energy: Decimal | float | None
    min_energy: Decimal | float | None
    unit: str  # This unit is out.
    concerned_unit: str  # This unit is the cause of the limits, but can still run.
    whole_resource: bool
    nature: str
    planned: bool
    discovered: datetime | None
    oms_id: str
    description: str
    separate_from: Sequence[
        str
    ]  # These are the OMS IDs of published outages that are not this one.
    substitute: str
    substitute_mw: Decimal | float | None


def given_limits(entry: Mapping[str, Any]) -> list[str]:
    """Return the names of the limits to which an entry gives a value."""
    return [name for name in LIMIT_NAMES if entry.get(name) is not None]


def check_entry(resource: Resource, entry: Mapping[str, Any]) -> None:
    """Raise InputError if an entry contradicts itself, or cannot be true of this resource."""
    limits = given_limits(entry)
    subjects = [fields_of(Segment)[name].label for name in limits[:1]]
    if entry.get("unit"):
        subjects.append("a unit out")
    if entry.get("whole_resource"):
        subjects.append("the whole resource out")
    if len(subjects) > 1:
        raise InputError(f"Give only one of {list_text(subjects)}. Make a card for each.")
    if "pmax" in limits and "curtailment" in limits:
        raise InputError("Give a PMax or a curtailment, not both.")

    is_equipment_out = entry.get("unit") or entry.get("whole_resource")
    gives_energy = any(name in limits for name in ENERGY_FIELDS)
    if gives_energy and not resource.is_storage:
        raise InputError(f"{resource.id} is not a battery, so it has no energy limit.")
    if entry.get("config") and (is_equipment_out or gives_energy):
        raise InputError("To limit a configuration, give its PMax or its PMin.")
    if is_equipment_out and (entry.get("reason") or entry.get("concerned_unit")):
        raise InputError(
            "A reason, or a unit concerned, needs a limit to go with it. Give a limit too, such "
            "as a PMin."
        )
    if (reason := entry.get("reason")) and reason not in RERATE_REASONS:
        raise InputError(f"{reason} is not a reason to raise PMin. {reasons_advice()}")
    if (discovered := entry.get("discovered")) and discovered > now():
        raise InputError(
            f"An outage cannot be discovered in the future. {clock_text(discovered)} is after the "
            f"present time, {pacific_text(now())}."
        )


def check_substitute(card: Card) -> None:
    """Raise InputError unless a card's substitute is another resource with some MW, or is blank."""
    if not card.substitute and card.substitute_mw is None:
        return
    if not card.substitute or card.substitute_mw is None:
        raise InputError("Give both the substitute resource and its MW.")
    if card.substitute_mw <= 0:
        raise InputError("The substitute capacity must be more than 0 MW.")
    if card.substitute == card.resource_id:
        raise InputError(f"{card.resource_id} cannot be its own substitute.")


def reasons_advice() -> str:
    """Return a sentence that lists the reasons for which PMin may be raised."""
    return f"The reasons are {list_text(label.lower() for label in RERATE_REASONS.values())}."


def suggested_nature(is_planned: bool, reason: str = "") -> str:
    """Return the nature of work that a new card starts with, given any reason for its PMin."""
    nature = code_list("nature_of_reason").get(reason, PLANT_TROUBLE)
    return PLANT_MAINTENANCE if is_planned and nature == PLANT_TROUBLE else nature
