"""This module gathers a plant's figures other than lost energy: re-rates, reporting and RA."""

from dataclasses import dataclass, field

from core.reports.adequacy import MonthCharge
from core.reports.rerates import Rerates
from core.reports.timeliness import Timeliness


@dataclass(frozen=True, slots=True)
class PlantDuties:
    """These are one plant's re-rates, reporting and RA charges over a period."""

    rerates: Rerates = field(default_factory=Rerates)
    reporting: Timeliness = field(default_factory=Timeliness)
    charges: tuple[MonthCharge, ...] = ()  # There is one for each whole month.
