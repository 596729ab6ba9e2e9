"""This module reads from a store what a what-if needs, and runs it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from core.changes.differences import Difference, find_differences
from core.changes.field_changes import changes_between, value_at, with_changes
from core.costs.moved_costs import MovedCost, moved_costs
from core.exchange.reading.identifiers import IdIndex
from core.model.errors import InputError
from core.model.field_change import FieldChange, FieldPath
from core.model.lmp import LmpDay, is_day_ahead
from core.model.ordering import natural_order
from core.model.plan import PricingNode
from core.model.progress import Progress, ignore_progress
from core.model.resource import Resource
from core.model.trade_day import Hour, today
from core.model.wording import first_few, pluralize
from core.planning.what_if import Market, compare
from core.planning.what_if_costs import at_true_cost
from core.planning.what_if_results import NoLmpsError, WhatIf, changes_name
from core.rules.catalog import check_registration
from core.rules.finding import Finding
from core.workspace import lookups, schedules
from core.workspace.master_files import read_master_file
from core.workspace.plans import Plans
from core.workspace.request_reading import RequestReading
from core.workspace.use_cases import UseCases

_NODES_NAMED = 5

# A what-if compares a request by its number, some unsent changes by their paths, or else the draft.
ComparedChanges = int | frozenset[FieldPath] | None


class WhatIfPreview(NamedTuple):
    """A preview says what a run would compare, and which of the costs that it counts would move."""

    differences: Sequence[Difference]
    costs: Sequence[MovedCost]


class WhatIfs(UseCases):
    """These use cases estimate what a change to a registration is worth. They store nothing."""

    def compare(
        self,
        resource_id: str,
        first: date,
        last: date,
        node: str = "",
        changes: ComparedChanges = None,
        progress: Progress = ignore_progress,
    ) -> WhatIf:
        """Run the registration in effect today, and the draft, over these days' stored LMPs.

        Given a request or some unsent changes, the second is the first with only those. Raise
        NoLmpsError if no day has LMPs, and InputError for anything else that stops the run.
        """
        if last < first:
            raise InputError(f"The period runs backwards: {first} is after {last}.")
        store = self._store
        draft = lookups.stored_draft(store, resource_id)
        self._require_plannable(draft)
        current = self._in_effect(resource_id)
        self._require_plannable(current)
        changed = self._changed(current, changes)
        node = self._node(resource_id, node, first, last)
        lmps = schedules.lmps(store, node, first, last)
        market = Market(node, first, last, lmps, partial(lookups.price_registration, store))
        request = changes if isinstance(changes, int) else None
        is_ticked = isinstance(changes, frozenset)
        warnings = list(self._notes_on(current, changed, changes_name(request, is_ticked)))
        result = compare(current, changed, market, request, progress, is_ticked=is_ticked)
        if result.one_day_note:
            warnings.append(result.one_day_note)
        return replace(result, notes=[*result.notes, *warnings], warnings=warnings)

    def preview(self, resource_id: str, changes: ComparedChanges, day: date) -> WhatIfPreview:
        """Return the changes that `compare` would try, and their effect on one day's costs."""
        store = self._store
        current = self._in_effect(resource_id)
        pair = current, self._changed(current, changes)
        as_run = at_true_cost([lookups.price_registration(store, item, day) for item in pair])
        return WhatIfPreview(
            find_differences(*pair, lookups.settings(store).parameters),
            moved_costs(*(lookups.price_registration(store, item, day) for item in as_run)),
        )

    def lmps(self, node: str, first: date, last: date) -> dict[Hour, Decimal]:
        """Return the hourly prices that a run over these days would use."""
        return schedules.lmps(self._store, node, first, last)

    def inputs(
        self, resource_id: str, first: date, last: date, node: str, changes: ComparedChanges
    ) -> tuple[object, ...]:
        """Return all that `compare` reads. Its result holds for as long as this stays equal."""
        store = self._store
        current = self._in_effect(resource_id)
        changed = self._changed(current, changes)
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

    def _changed(self, current: Resource, changes: ComparedChanges) -> Resource:
        """Return the registration that is compared with the one in effect."""
        if isinstance(changes, int):
            return self._with_request(current, changes)
        draft = lookups.stored_draft(self._store, current.id)
        if changes is None:
            return draft
        unsent = changes_between(read_master_file(self._store, current.id).as_sent, draft)
        ticked = [change for change in unsent if change.path in changes]
        return _with_only(current, ticked, changes_name(None, is_ticked=True))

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
        return _with_only(current, changes, f"request {number}")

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

    def _notes_on(self, current: Resource, changed: Resource, name: str) -> Iterator[str]:
        """Yield a note if there is no change to price, or if the change breaks a rule."""
        subject = name.capitalize()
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


def _with_only(current: Resource, changes: Sequence[FieldChange], name: str) -> Resource:
    """Return the registration in effect with these changes, or raise InputError if it cannot."""
    changed = replace(with_changes(current, changes), id=current.id)
    if any(item.path.field and not value_at(changed, item.path.record) for item in changes):
        raise InputError(
            f"{name.capitalize()} changes a configuration or a transition that is not in effect "
            "today, so it cannot be run alone. Run the what-if on the whole draft."
        )
    return changed
