"""This migration turns revisions, which were whole registrations, into copies and requests.

An accepted revision becomes the changes from the one in effect before it, so every date keeps its
registration. One that waits becomes the changes from all that was sent before it, and a rejected
one those from the registration on its date. The dates that were chosen for sending a draft become
a draft request of its unsent changes.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

from alembic import op
from sqlalchemy import text

revision = "0004"
down_revision = "0003"

_Json = dict[str, Any]
_RowKey = tuple[str | None, tuple[str, str] | None, int]  # configuration, transition, repeat

_PLANT: _RowKey = (None, None, 0)
_NOT_CHANGES = ("id", "source", "target", "configurations", "transitions", "limits_only")
# A stored document may leave out a blank field. These are blank as text, and the rest of the
# fields are null, or an empty list.
_TEXT_FIELDS = (
    "name",
    "coordinator",
    "category",
    "technology",
    "fuel",
    "fuel_region",
    "min_load_basis",
    "start_basis",
)
_TEXT_IN_ROWS = ("id", "members", "service")


def upgrade() -> None:
    revisions = _documents("revision")
    chosen_dates = _documents("change-request")
    drafts = _drafts_of(chosen_dates)
    copies = []
    requests = []
    for resource_id in sorted({*revisions, *chosen_dates}):
        own = sorted(revisions[resource_id], key=lambda old: old["number"])
        copies += [_copy(old) for old in own if _is_copy(old)]
        sent = _requests(own)
        requests += sent
        for dates in chosen_dates[resource_id]:
            request = _draft_request(dates, _as_sent(own, sent), drafts[resource_id])
            if request["changes"]:
                requests.append(request)

    requests.sort(key=_order_of_sending)
    for number, request in enumerate(requests, start=1):
        request["details"]["number"] = number
    op.execute("DELETE FROM document WHERE kind IN ('revision', 'change-request')")
    _insert("caiso-copy", [(copy["revision"], copy) for copy in copies])
    _insert("request", [(request["details"]["number"], request) for request in requests])


def _documents(kind: str) -> defaultdict[str, list[_Json]]:
    """Return the documents of one kind, by owner."""
    query = text("SELECT owner, document FROM document WHERE kind = :kind")
    documents = defaultdict(list)
    for owner, document in op.get_bind().execute(query, {"kind": kind}):
        documents[owner].append(json.loads(document))
    return documents


def _drafts_of(resource_ids: Any) -> dict[str, _Json]:
    rows = op.get_bind().execute(text("SELECT id, document FROM resource"))
    return {key: json.loads(document) for key, document in rows if key in resource_ids}


def _insert(kind: str, numbered: list[tuple[int, _Json]]) -> None:
    rows = [
        {
            "owner": document["resource_id"],
            "kind": kind,
            "key": f"{number:06}",
            "document": json.dumps(document, separators=(",", ":")),
        }
        for number, document in numbered
    ]
    if rows:
        statement = "INSERT INTO document (owner, kind, key, document) "
        op.get_bind().execute(text(statement + "VALUES (:owner, :kind, :key, :document)"), rows)


def _is_copy(old: _Json) -> bool:
    return old["state"] == "accepted" and bool(old.get("is_existing"))


def _position(old: _Json) -> tuple[str, int]:
    return old["effective"], old["number"]


def _requests(revisions: list[_Json]) -> list[_Json]:
    """Return a request for each of a resource's revisions that is not a copy."""
    accepted = sorted((old for old in revisions if old["state"] == "accepted"), key=_position)
    requests = []
    for old in revisions:
        if old["state"] == "accepted" and not _is_copy(old):
            earlier = [other for other in accepted if _position(other) < _position(old)]
            requests.append(_request(old, _last_registration(earlier)))
        elif old["state"] == "rejected":
            in_effect = [other for other in accepted if other["effective"] <= old["effective"]]
            requests.append(_request(old, _last_registration(in_effect)))
    for old in revisions:
        if old["state"] != "submitted":
            continue
        if any(other["number"] > old["number"] for other in accepted):
            requests.append(_overtaken_request(old, revisions, accepted[-1]["registration"]))
        else:
            requests.append(_request(old, _as_sent(revisions, requests)))
    return requests


def _last_registration(revisions: list[_Json]) -> _Json | None:
    return revisions[-1]["registration"] if revisions else None


def _overtaken_request(old: _Json, revisions: list[_Json], as_accepted: _Json) -> _Json:
    """Return a waiting revision as a request, less what a later, accepted one changed again."""
    earlier = [
        other
        for other in revisions
        if other["number"] < old["number"] and other["state"] != "rejected"
    ]
    request = _request(old, _last_registration(earlier))
    request["changes"] = [
        change
        for change in request["changes"]
        if not any(_changes(as_accepted, _applied(as_accepted, [change]) or {}))
        and (not change["path"].get("field") or _key(change["path"]) in _records(as_accepted))
    ]
    return request


def _as_sent(revisions: list[_Json], requests: list[_Json]) -> _Json | None:
    """Return the registration as the copies and the accepted or waiting requests leave it."""
    by_number = {request["revision"]: request for request in requests}
    last_copy = max(map(_position, filter(_is_copy, revisions)), default=("", 0))

    def position(old: _Json) -> tuple[tuple[str, int], int]:
        if old["state"] == "submitted":
            return max(_position(old), last_copy), old["number"]
        return _position(old), 0

    registration = None
    for old in sorted(revisions, key=position):
        if _is_copy(old):
            registration = old["registration"]
        elif old["state"] != "rejected" and old["number"] in by_number:
            registration = _applied(registration, by_number[old["number"]]["changes"])
    return registration


def _applied(registration: _Json | None, changes: list[_Json]) -> _Json | None:
    """Return a registration with changes made. One to a record that it lacks is passed over."""
    records = _records(registration) if registration else {}
    for change in changes:
        key = _key(change["path"])
        field = change["path"].get("field")
        if field and key in records:
            records[key] = {**records[key], field: change["new"]}
        elif not field and key == _PLANT:
            records = _records(change["new"])
        elif not field and change["new"] is None:
            records.pop(key, None)
        elif not field:
            records[key] = change["new"]
    if _PLANT not in records:
        return None
    return {
        **records[_PLANT],
        "configurations": [row for key, row in records.items() if key[0] is not None],
        "transitions": [row for key, row in records.items() if key[1] is not None],
    }


def _records(registration: _Json) -> dict[_RowKey, _Json]:
    return {_PLANT: registration, **_rows(registration)}


def _key(path: _Json) -> _RowKey:
    return path.get("config"), path.get("move"), path.get("repeat", 0)


def _copy(old: _Json) -> _Json:
    return {
        "resource_id": old["resource_id"],
        "revision": old["number"],
        "effective": old["effective"],
        "registration": old["registration"],
        "author": old.get("author", ""),
        "submitted": old.get("submitted"),
    }


def _request(old: _Json, base: _Json | None) -> _Json:
    date_name = "effective" if old["state"] == "accepted" else "wanted"
    details = {
        "state": old["state"],
        "author": old.get("author", ""),
        "submitted": old.get("submitted"),
        date_name: old["effective"],
    }
    return _part(old["resource_id"], details, old["number"], base, old["registration"])


def _draft_request(dates: _Json, base: _Json | None, draft: _Json) -> _Json:
    details = {"state": "draft", "submitted": dates.get("submit"), "wanted": dates.get("effective")}
    return _part(dates["resource_id"], details, 0, base, draft)


def _part(resource_id: str, details: _Json, number: int, old: _Json | None, new: _Json) -> _Json:
    return {
        "resource_id": resource_id,
        "details": details,
        "revision": number,
        "changes": list(_changes(old, new)),
        "row_order": [_path(key) for key in _rows(new)],
    }


def _order_of_sending(request: _Json) -> tuple[bool, int, str]:
    """Return a key that keeps each resource's requests in the order of their revisions."""
    return not request["revision"], request["revision"], request["resource_id"]


def _changes(old: _Json | None, new: _Json) -> Iterator[_Json]:
    if old is None:
        yield {"path": {}, "old": None, "new": new}
        return
    yield from _changed_fields(_PLANT, old, new)
    old_rows = _rows(old)
    new_rows = _rows(new)
    for key in {**new_rows, **old_rows}:
        if key in old_rows and key in new_rows:
            yield from _changed_fields(key, old_rows[key], new_rows[key])
        else:
            yield {"path": _path(key), "old": old_rows.get(key), "new": new_rows.get(key)}


def _rows(registration: _Json) -> dict[_RowKey, _Json]:
    """Return a registration's configurations and transitions, by what identifies each."""
    named: list[tuple[str | None, tuple[str, str] | None, _Json]] = []
    for config in registration.get("configurations", []):
        named.append((config.get("id", ""), None, config))
    for transition in registration.get("transitions", []):
        move = (transition.get("source", ""), transition.get("target", ""))
        named.append((None, move, transition))
    rows = {}
    repeats: Counter[object] = Counter()
    for config_id, endpoints, row in named:
        rows[config_id, endpoints, repeats[config_id, endpoints]] = row
        repeats[config_id, endpoints] += 1
    return rows


def _path(key: _RowKey, field: str = "") -> _Json:
    path = dict(zip(("config", "move", "repeat", "field"), (*key, field), strict=True))
    return {name: value for name, value in path.items() if value not in (None, 0)}


def _changed_fields(key: _RowKey, old: _Json, new: _Json) -> Iterator[_Json]:
    for name in {**new, **old}:
        is_list = isinstance(old.get(name, new.get(name)), list)
        blank: object = [] if is_list else "" if name in _TEXT_FIELDS else None
        before = old.get(name, blank)
        after = new.get(name, blank)
        if name not in _NOT_CHANGES and _comparable(name, before) != _comparable(name, after):
            yield {"path": _path(key, name), "old": before, "new": after}


def _comparable(name: str, value: Any) -> Any:
    """Return a value in a form in which 2 equals 2.0, and a blank cell equals one left out."""
    if isinstance(value, list):
        return [_comparable(name, item) for item in value]
    if isinstance(value, dict):
        cells = {key: cell for key, cell in value.items() if cell not in (None, "", [])}
        return {key: _comparable(key, cell) for key, cell in cells.items()}
    if isinstance(value, str) and name not in (*_TEXT_FIELDS, *_TEXT_IN_ROWS, "unit_sets"):
        try:
            return Decimal(value)
        except InvalidOperation:
            return value
    return value
