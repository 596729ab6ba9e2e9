"""These tests check that requests stay whole as resources change, and between two users."""

import pytest

from core import Workspace
from core.model.errors import ConflictError
from tests.core.changes.analyst import NEW_YEAR, Analyst, june
from tests.core.store.contents import contents
from tests.plants import changed, msg, single, store_all


@pytest.fixture
def analyst(workspace):
    """Return an analyst who has changed the O&M adder of two plants."""
    store_all(workspace, msg(), single())
    workspace.accept_all(NEW_YEAR)
    analyst = Analyst(workspace)
    for resource_id in ("MESA", "SOLO"):
        analyst.edit(lambda draft: changed(draft, om_cost=7), resource_id)
    return analyst


def numbers(workspace):
    return {item.details.number: item.resource_ids for item in workspace.change_requests()}


def test_two_users_cannot_take_one_number_send_one_change_or_give_two_answers(analyst, address):
    with Workspace(address) as second:
        other = Analyst(second)
        same_number = other.requests.edit_to_submit(other.review(june(1), ids=["SOLO"]))
        same_change = other.review(june(1))
        analyst.send(june(1))
        with pytest.raises(ConflictError):
            second.commit(same_number)
        with pytest.raises(ConflictError):
            other.requests.edit_to_submit(same_change)
        other.send(june(1), ids=["SOLO"])
        assert numbers(analyst.workspace) == {1: ["MESA"], 2: ["SOLO"]}

        rejection = other.requests.edit_to_reject(other.requests.with_number(1))
        analyst.record("accept", 1, june(20))
        with pytest.raises(ConflictError):
            second.commit(rejection)


def test_a_request_follows_a_rename_and_outlasts_one_of_its_resources(analyst, workspace):
    analyst.send(june(1), ids=["MESA", "SOLO"])
    analyst.edit(lambda draft: changed(draft, id="BUTTE"))
    store_all(workspace, workspace.registrations.duplicate_of(workspace.draft("SOLO")))
    assert numbers(workspace) == {1: ["BUTTE", "SOLO"]}
    workspace.commit(workspace.registrations.edit_to_delete(workspace.draft("SOLO")))
    assert workspace.accept_request(1, june(20)).resource_ids == ["BUTTE"]
    assert workspace.revisions.master_file("BUTTE").as_accepted == msg(id="BUTTE", om_cost=7)


def test_a_deleted_resource_frees_no_number_and_each_step_can_be_undone(analyst, workspace):
    requests = analyst.requests
    history = []
    for compute_edit in (
        lambda: requests.edit_to_save_draft(analyst.review(june(1))),
        lambda: requests.edit_to_submit(requests.review(requests.with_number(1))),
        lambda: requests.edit_to_accept(requests.with_number(1), june(20)),
        lambda: workspace.registrations.edit_to_delete(workspace.draft("MESA")),
        lambda: requests.edit_to_submit(analyst.review(june(1), ids=["SOLO"])),
    ):
        before = contents(workspace)
        history.append((workspace.commit_with_retry(compute_edit), before))
    assert numbers(workspace) == {2: ["SOLO"]}
    for edit, before in reversed(history):
        workspace.commit(edit.reversed())
        assert contents(workspace) == before
