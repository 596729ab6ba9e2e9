"""This module keeps what the user has entered for a new request, from one run to the next."""

import json
from dataclasses import astuple
from datetime import date

from core.model.field_change import FieldPath
from core.model.paths import resolve_path
from core.model.request import RequestDetails
from core.model.trade_day import today
from core.workspace.workspace import Workspace
from desktopapp.screens.master_file.requests.contents import ChangeGroup, NewRequest
from desktopapp.widgets.preferences import Preferences


class NewRequests:
    """This holds a new request for each set of plants. It is on this computer, not in the store."""

    def __init__(self, workspace: Workspace) -> None:
        address = workspace.address
        self._store_name = str(resolve_path(address.path) if address.path else address)
        self._by_plants: dict[tuple[str, ...], NewRequest] = {}

    def get(self, resource_ids: tuple[str, ...]) -> NewRequest:
        if resource_ids not in self._by_plants:
            saved = Preferences().new_request(self._subject(resource_ids))
            self._by_plants[resource_ids] = _from_text(saved)
        return self._by_plants[resource_ids]

    def keep(self, resource_ids: tuple[str, ...], new_request: NewRequest) -> None:
        self._by_plants[resource_ids] = new_request
        text = "" if new_request == NewRequest() else _to_text(new_request)
        Preferences().set_new_request(self._subject(resource_ids), text)

    def _subject(self, resource_ids: tuple[str, ...]) -> str:
        return "\n".join((self._store_name, *resource_ids))


def _to_text(new_request: NewRequest) -> str:
    details = new_request.details
    ticks = [
        (group.resource_id, *astuple(group.path), is_ticked)
        for group, is_ticked in new_request.ticks.items()
    ]
    return json.dumps([details.reason, details.submitted, details.wanted, ticks], default=str)


def _from_text(text: str) -> NewRequest:
    """Return what was saved, or a blank request if nothing readable was."""
    try:
        reason, submitted, wanted, saved_ticks = json.loads(text)
        submitted, wanted = (day and date.fromisoformat(day) for day in (submitted, wanted))
        ticks = {
            ChangeGroup(resource_id, FieldPath(config, move and tuple(move), field, repeat)): tick
            for resource_id, config, move, field, repeat, tick in saved_ticks
        }
    except (ValueError, TypeError):
        return NewRequest()
    if submitted and submitted <= today():
        submitted = None  # A day that has passed would backdate the request.
    return NewRequest(RequestDetails(reason=reason, submitted=submitted, wanted=wanted), ticks)
