"""This module says what marks a row of the fleet table has: its findings, and its changes."""

from dataclasses import dataclass
from typing import NamedTuple

from core.changes.differences import Difference
from core.model.field_change import FieldChange
from core.model.fields import Field
from core.model.fleet_row import FleetRow
from core.model.request import RequestDetails
from core.rules.finding import Finding
from core.workspace.fleet_table import DraftStatus


class SentChange(NamedTuple):
    """A sent change is on its way in the request with these details."""

    change: FieldChange
    details: RequestDetails

    @property
    def progress_text(self) -> str:
        """Return a sentence that says how far the request has come."""
        details = self.details
        if details.effective:
            return f"{details.label} is accepted from {details.effective}."
        return f"{details.label} is waiting for CAISO."


@dataclass(frozen=True)
class RowMarks:
    """These are the parts of a draft's status that concern one row.

    A plant's row has them all. A configuration's has its own, and the findings on the plant as a
    whole, which its values may have caused.
    """

    row: FleetRow
    status: DraftStatus

    @property
    def is_empty(self) -> bool:
        """Return whether the row's whole plant has no finding and no change, as most have."""
        return not (self.status.findings or self.status.unsent or self.status.on_their_way)

    @property
    def findings(self) -> list[Finding]:
        config = self.row.config
        return [
            finding
            for finding in self.status.findings
            if config is None or finding.place.config in (None, config)
        ]

    @property
    def unsent(self) -> list[Difference]:
        config = self.row.config
        return [change for change in self.status.unsent if config in (None, change.path.config)]

    @property
    def sent(self) -> list[SentChange]:
        return [
            SentChange(change, part.details)
            for part in self.status.on_their_way
            for change in part.changes
            if self.row.config in (None, change.path.config)
        ]

    def findings_at(self, field: Field) -> list[Finding]:
        return [
            finding
            for finding in self.status.findings
            if (finding.place.config, finding.place.table) == (self.row.config, None)
            and finding.place.field == field
        ]

    def unsent_at(self, field: Field) -> list[Difference]:
        path = self.row.path(field.name)
        return [change for change in self.status.unsent if change.path == path]

    def sent_at(self, field: Field) -> list[SentChange]:
        return [sent for sent in self.sent if sent.change.path == self.row.path(field.name)]
