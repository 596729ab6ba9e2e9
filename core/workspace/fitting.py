"""This module fits a plant's history, and computes the edit that takes values from the fit."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from pathlib import Path

from core.exchange.formats.history.reader import read_history
from core.exchange.reading.identifiers import IdIndex
from core.fitting.differences import compare_registration
from core.fitting.fit import DEFAULT_NET_RATIO, fit_history
from core.fitting.history import History
from core.fitting.proposal import Proposal
from core.fitting.proposal_new import has_no_registration, propose_new
from core.fitting.results import Fit
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.progress import Progress, ignore_progress
from core.model.resource import Resource
from core.model.restructure import unused_name
from core.model.trade_day import today
from core.workspace import lookups
from core.workspace.fit_gaps import gaps_after_fit
from core.workspace.gaps import RegistrationGap, registration_gaps
from core.workspace.registrations import Registrations
from core.workspace.use_cases import UseCases, reads_together


class Fitting(UseCases):
    """These use cases turn a plant's history into a registration, or compare it with one."""

    def read(
        self,
        paths: Sequence[Path],
        facility: str | None = None,
        heat_content: float | None = None,
        progress: Progress = ignore_progress,
    ) -> History:
        """Return one plant's history from these files. Nothing of it is stored."""
        return read_history(paths, facility=facility, heat_content=heat_content, progress=progress)

    def fit(
        self,
        history: History,
        net_ratio: Decimal | None = None,
        progress: Progress = ignore_progress,
        *,
        duct_firing: bool = True,
    ) -> Fit:
        """Return what a history shows. A ratio of None is the usual one of net to gross output."""
        ratio = DEFAULT_NET_RATIO if net_ratio is None else net_ratio
        return fit_history(history, ratio, progress, duct_firing=duct_firing)

    def suggested_id(self, plant_name: str) -> str:
        """Return an ID that is not in use, made from the first word of a plant's name."""
        words = re.findall(r"[A-Z0-9]+", plant_name.upper())
        stem = words[0] if words else "PLANT"
        used_ids = [entry.id for entry in self._store.fleet()]
        return unused_name(stem, used_ids, first=2) if IdIndex(used_ids).find(stem) else stem

    @reads_together
    def propose(self, resource_id: str, fit: Fit, name: str = "") -> Proposal:
        """Return a registration for a plant that has none, or else the differences from its draft.

        An ID that is not in the store is a new resource's, which is given `name`.
        """
        resource_id = resource_id.strip()
        if not resource_id:
            raise InputError("A resource needs an ID.")
        stored_id = IdIndex(entry.id for entry in self._store.fleet()).find(resource_id)
        if stored_id is None:
            return propose_new(Resource(id=resource_id, name=name), None, fit)
        draft = lookups.stored_draft(self._store, stored_id)
        if draft.is_storage or draft.is_intermittent:
            raise InputError(
                f"{draft.id} burns no fuel, so this history is not its own. Choose another "
                "resource, or give a new ID."
            )
        if has_no_registration(draft):
            return propose_new(draft, draft, fit)
        return compare_registration(lookups.price_registration(self._store, draft, today()), fit)

    def edit_to_apply(self, proposal: Proposal, keys: Collection[str]) -> Edit:
        """Return one edit that takes the values with these keys into the draft, or creates it."""
        label = f"Fit {proposal.resource_id} to its history"
        after = proposal.applied(keys)
        registrations = Registrations(self._store)
        if proposal.draft is None:
            return registrations.edit_to_create(label, after)
        return registrations.edit_to_change(label, proposal.draft, after)

    @reads_together
    def still_to_enter(self, draft: Resource, fit: Fit) -> list[RegistrationGap]:
        """Return what a draft lacks for a minimum load cost, then what history cannot show."""
        priced = lookups.price_registration(self._store, draft, today())
        cost_gaps = [
            RegistrationGap(re.sub("^Leaves out", "The minimum load cost leaves out", text), place)
            for text, place in registration_gaps(priced, ())
        ]
        return [*cost_gaps, *gaps_after_fit(draft, fit)]
