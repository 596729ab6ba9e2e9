"""These tests open a store whose revisions were written by the last code of schema 0002.

Thirty plants have random histories: back-dated, same-day, existing, rejected and waiting revisions,
with configurations reordered, repeated and renamed. What was so then is read from the old rows.
"""

import json
from collections import defaultdict
from datetime import date, timedelta

import pytest

from core import Workspace
from core.model.resource import Resource
from core.store.documents import from_json
from tests.core.store.contents import run_sql
from tests.core.store.old_stores import load_fixture


@pytest.fixture
def stores(address):
    """Return each plant's old revisions, by number, and the migrated store."""
    load_fixture("revisions-0002", address)
    old = defaultdict(list)
    query = "SELECT owner, document FROM document WHERE kind = 'revision' ORDER BY key"
    for owner, document in run_sql(address, query):
        revision = json.loads(document)
        revision["registration"] = from_json(Resource, json.dumps(revision["registration"]))
        revision["effective"] = date.fromisoformat(revision["effective"])
        old[owner].append(revision)
    with Workspace(address) as workspace:
        yield old, workspace


def in_effect(revisions, day):
    begun = [old for old in revisions if old["state"] == "accepted" and old["effective"] <= day]
    last = max(begun, key=lambda old: (old["effective"], old["number"]), default=None)
    return last and last["registration"]


def test_every_date_keeps_its_registration_and_every_revision_its_number_and_state(stores):
    old, workspace = stores
    assert len(old) > 25
    for resource_id, revisions in old.items():
        master_file = workspace.revisions.master_file(resource_id)
        for before, after in zip(revisions, master_file.revisions, strict=True):
            assert (after.number, after.state, after.effective, after.author) == (
                before["number"],
                before["state"],
                before["effective"],
                before["author"],
            )
            assert after.is_existing == before.get("is_existing", False)
            if after.state != "submitted":
                assert after.registration == before["registration"]
            for day in (after.effective - timedelta(days=1), after.effective):
                assert master_file.registration_on(day) == in_effect(revisions, day)

        draft = workspace.draft(resource_id)
        last = revisions[-1]
        if last["registration"] == draft:
            assert workspace.revisions.draft_states([draft]) == {resource_id: last["state"]}
            if last["state"] == "submitted" or in_effect(revisions, date.max) == draft:
                is_overtaken = last["state"] == "rejected"
                assert is_overtaken or not workspace.requests.unsent([draft])


def test_a_change_that_the_old_model_lost_is_unsent_and_chosen_dates_are_a_draft_request(stores):
    """DUCT's adder was accepted from 06-25, after duct firing had been accepted from 08-02."""
    _, workspace = stores
    (lost,) = workspace.requests.unsent([workspace.draft("DUCT")])["DUCT"]
    assert (lost.change.path.field, lost.change.new) == ("om_cost", 7)
    (warning,) = workspace.requests.record_findings(["DUCT"])
    assert "has another value from 2027-08-02" in warning.message

    (request,) = workspace.change_requests(["DATES"])
    details = request.details
    assert (details.state, details.submitted, details.wanted) == (
        "draft",
        date(2027, 6, 1),
        date(2027, 7, 1),
    )
    assert [change.new for change in workspace.requests.review(request).changes] == [60]
