"""This module records which of CAISO's public outage reports have been imported."""

from dataclasses import dataclass
from datetime import datetime

from core.model.document import Document


@dataclass(frozen=True, kw_only=True)
class ImportedReports(Document):
    """These are the times of the reports imported so far, in order.

    They show that a later report lacks an outage, even if the earlier one is imported last.
    """

    kind = "imported_reports"
    noun = "dates of public reports"

    times: tuple[datetime, ...] = ()
