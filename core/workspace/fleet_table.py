"""This module reads what the fleet table shows of many plants, and edits them in one step."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from core.changes.differences import Difference, describe_change
from core.changes.field_changes import changes_between, with_changes
from core.changes.master_file import MasterFile
from core.model.edit import Change, Edit
from core.model.field_change import FieldChange
from core.model.fleet_row import FleetRow
from core.model.ordering import natural_order
from core.model.other_columns import value_of
from core.model.parameters import Parameters
from core.model.registered import registered_values
from core.model.request import RequestPart, RequestState
from core.model.resource import Resource
from core.model.trade_day import today
from core.rules.catalog import check_registration
from core.rules.finding import Finding
from core.workspace import checks, lookups
from core.workspace.master_files import read_master_files
from core.workspace.use_cases import UseCases, reads_together


class DraftStatus(NamedTuple):
    """A status says what is wrong with a draft, and how it differs from what CAISO has."""

    findings: Sequence[Finding]
    unsent: Sequence[Difference]
    # These requests are submitted, or are accepted from a day that is still to come.
    on_their_way: Sequence[RequestPart]
    # There is no copy and no request, so `unsent` is empty, and sending is a first registration.
    is_unrecorded: bool


class FleetTable(UseCases):
    """These use cases serve a table of the registered resources."""

    @reads_together
    def resource_ids(self) -> tuple[list[str], list[str]]:
        """Return the registered resources' IDs, and those known only from the public report."""
        fleet = sorted(self._store.fleet(), key=lambda entry: natural_order(entry.id))
        registered_ids = [entry.id for entry in fleet if not entry.limits_only]
        return registered_ids, [entry.id for entry in fleet if entry.limits_only]

    def drafts(self, resource_ids: Collection[str]) -> dict[str, Resource]:
        """Return the draft of each of these resources that still exists, by ID."""
        with self._store.reading_aside():
            return self._store.resources(resource_ids)

    def statuses(self, drafts: Sequence[Resource], day: date) -> dict[str, DraftStatus]:
        """Return each draft's status, by ID. Registered costs are judged at the day's prices."""
        with self._store.reading_aside():
            parameters = lookups.settings(self._store).parameters
            master_files = read_master_files(self._store, [draft.id for draft in drafts])
            return {
                draft.id: self._status(draft, master_files[draft.id], parameters, day)
                for draft in drafts
            }

    def edit_to_set(
        self, label: str, drafts: Mapping[str, Resource], values: Mapping[tuple[FleetRow, str], Any]
    ) -> Edit:
        """Return one edit that sets values, by row and field name, in the drafts as shown."""
        changes = defaultdict(list)
        for (row, name), value in values.items():
            old = value_of(row.stage_in(drafts[row.resource_id]), name)
            changes[row.resource_id].append(FieldChange(row.path(name), old, value))
        return Edit.from_changes(
            label,
            *(
                Change(drafts[resource_id], with_changes(drafts[resource_id], own_changes))
                for resource_id, own_changes in changes.items()
            ),
        )

    def _status(
        self, draft: Resource, master_file: MasterFile, parameters: Parameters, day: date
    ) -> DraftStatus:
        sent = master_file.as_sent
        changes = changes_between(sent, draft) if sent else []
        accepted_for_later = [
            part
            for part in master_file.in_state(RequestState.ACCEPTED)
            if part.details.effective and part.details.effective > today()
        ]
        return DraftStatus(
            findings=self._findings(draft, parameters, day),
            unsent=[
                difference
                for change in changes
                for difference in describe_change(change, sent, draft, parameters)
            ],
            on_their_way=[*accepted_for_later, *master_file.waiting],
            is_unrecorded=sent is None,
        )

    def _findings(self, draft: Resource, parameters: Parameters, day: date) -> list[Finding]:
        """Return the findings on a registration, and price the day only if a rule needs that."""
        if not registered_values(draft):
            return check_registration(draft, parameters)
        findings = checks.findings(self._store, draft, lookups.priced_day(self._store, draft, day))
        return [finding for finding in findings if finding.place.is_in_registration]
