"""This module reads from a store what a what-if needs, and runs it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial

from core.changes.field_changes import changes_between, value_at, with_changes
from core.exchange.reading.identifiers import IdIndex
from core.model.errors import InputError
from core.model.lmp import LmpDay, is_day_ahead
from core.model.ordering import natural_order
from core.model.plan import PricingNode
from core.model.progress import Progress, ignore_progress
from core.model.resource import Resource
from core.model.trade_day import today
from core.model.wording import first_few, pluralize
from core.planning.what_if import Market, compare
from core.planning.what_if_results import NoLmpsError, WhatIf
from core.rules.catalog import check_registration
from core.rules.finding import Finding
from core.workspace import lookups, schedules
from core.workspace.master_files import read_master_file
from core.workspace.plans import Plans
from core.workspace.request_reading import RequestReading
from core.workspace.use_cases import UseCases

_NODES_NAMED = 5


class WhatIfs(UseCases):
    """These use cases estimate what a change to a registration is worth. They store nothing."""

    def compare(
        self,
        resource_id: str,
        first: date,
        last: date,
        node: str = "",
        request: int | None = None,
        progress: Progress = ignore_progress,
    ) -> WhatIf:
        """Run the registration in effect today, and the draft, over these days' stored LMPs.

        Given a request's number, the second is the first with only that request's changes. Raise
        NoLmpsError if no day has LMPs, and InputError for anything else that stops the run.
        """
        if last < first:
            raise InputError(f"The period runs backwards: {first} is after {last}.")
        store = self._store
        draft = lookups.stored_draft(store, resource_id)
        self._require_plannable(draft)
        current = self._in_effect(resource_id)
        self._require_plannable(current)
        changed = draft if request is None else self._with_request(current, request)
        node = self._node(resource_id, node, first, last)
        lmps = schedules.lmps(store, node, first, last)
        market = Market(node, first, last, lmps, partial(lookups.price_registration, store))
        warnings = list(self._notes_on(current, changed, request))
        result = compare(current, changed, market, request, progress)
        if result.one_day_note:
            warnings.append(result.one_day_note)
        return replace(result, notes=[*result.notes, *warnings], warnings=warnings)

    def inputs(
        self, resource_id: str, first: date, last: date, node: str, request: int | None
    ) -> tuple[object, ...]:
        """Return all that `compare` reads. Its result holds for as long as this stays equal."""
        store = self._store
        current = self._in_effect(resource_id)
        if request is None:
            changed = lookups.stored_draft(store, resource_id)
        else:
            changed = self._with_request(current, request)
        regions = ("", current.fuel_region, changed.fuel_region)
        prices = [row for row in store.prices() if row.day <= last and row.region in regions]
        lmp_days = store.documents(LmpDay, "", f"{node}/{first}", f"{node}/{last}")
        return current, changed, prices, list(lmp_days), lookups.settings(store).parameters

    def nodes(self, first: date, last: date) -> list[str]:
        """Return the nodes that have LMPs on any of these days, the day-ahead ones first."""
        nodes = [
            node
            for node, days in schedules.lmp_days(self._store).items()
            if any(first <= day <= last for day in days)
        ]
        return sorted(nodes, key=lambda node: (not is_day_ahead(node), natural_order(node)))

    def _require_plannable(self, resource: Resource) -> None:
        if refusal := Plans(self._store).why_cannot_plan(resource):
            raise InputError(refusal)

    def _in_effect(self, resource_id: str) -> Resource:
        registration = read_master_file(self._store, resource_id).registration_on(today())
        if registration is None:
            raise InputError(
                f"{resource_id} has no registration in effect today, so there is nothing to "
                "compare a change with. First record what CAISO has now (by command, accept "
                "--existing), and then change the draft."
            )
        return replace(registration, id=resource_id)

    def _with_request(self, current: Resource, number: int) -> Resource:
        """Return the registration in effect with one request's changes to it."""
        requests = RequestReading(self._store)
        request = requests.with_number(number)
        if current.id not in request.resource_ids:
            raise InputError(f"Request {number} does not change {current.id}.")
        changes = [
            change
            for review in requests.review(request).reviews
            if review.draft.id == current.id
            for change in review.field_changes
        ]
        changed = replace(with_changes(current, changes), id=current.id)
        if any(item.path.field and not value_at(changed, item.path.record) for item in changes):
            raise InputError(
                f"Request {number} changes a configuration or a transition that is not in effect "
                "today, so it cannot be run alone. Run the what-if on the whole draft."
            )
        return changed

    def _node(self, resource_id: str, typed: str, first: date, last: date) -> str:
        """Return the node that was asked for, or else the resource's, or else the only one."""
        if typed:
            stored = schedules.lmp_days(self._store)
            if node := IdIndex(stored).find(typed):
                return node
            message = f"There are no LMPs for the node {typed}. Download or import them."
            if stored:
                message += f" The database has LMPs for {first_few(sorted(stored), _NODES_NAMED)}."
            raise NoLmpsError(message)
        if chosen := self._store.document(PricingNode, resource_id):
            return chosen.node
        nodes = self.nodes(first, last)
        nodes = [node for node in nodes if is_day_ahead(node)] or nodes
        if not nodes:
            raise NoLmpsError(
                f"There are no LMPs from {first} through {last}. Download or import them."
            )
        if len(nodes) > 1:
            raise InputError(
                f"Choose a node for {resource_id} (by command, --node): "
                f"{first_few(nodes, _NODES_NAMED, 'or')}."
            )
        return nodes[0]

    def _notes_on(self, current: Resource, changed: Resource, request: int | None) -> Iterator[str]:
        """Yield a note if there is no change to price, or if the change breaks a rule."""
        subject = "The draft" if request is None else f"Request {request}"
        if not changes_between(current, changed):
            yield f"{subject} changes nothing in the registration that is in effect."
        elif errors := self._errors(changed):
            yield (
                f"{subject} leaves {pluralize(len(errors), 'error')} in the registration, so CAISO "
                f"may not accept it as it was run. The first is: {errors[0].message}"
            )

    def _errors(self, resource: Resource) -> list[Finding]:
        findings = check_registration(resource, lookups.settings(self._store).parameters)
        return [finding for finding in findings if finding.is_error]
