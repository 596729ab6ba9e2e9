"""These tests send several requests at once. Their dates were counted on the calendar of 2027."""

from dataclasses import replace
from datetime import date

import pytest

from core.model.errors import ConflictError, InputError
from core.model.field_change import FieldPath
from core.model.request import RequestDetails, RequestState
from tests.core.changes.analyst import NEW_YEAR, Analyst, august, june, with_duct_firing
from tests.plants import changed, msg, store_all, with_config, with_transition


def test_a_small_change_neither_carries_a_waiting_configuration_nor_is_undone_by_it(analyst):
    analyst.edit(with_duct_firing)
    analyst.send(june(1), wanted=august(2))
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    (review,) = analyst.review(june(10)).reviews
    assert review.proposed == msg(om_cost=7)
    assert (review.is_fundamental, review.earliest) == (False, june(17))

    analyst.send(june(10))
    analyst.record("accept", 1, august(2))
    analyst.record("accept", 2, june(25))
    assert analyst.on(june(24)) == msg()
    assert analyst.on(june(26)) == msg(om_cost=7)
    assert analyst.on(august(3)) == with_duct_firing(msg(om_cost=7))
    assert analyst.unsent() == []


def test_the_higher_pmax_goes_with_duct_firing_and_an_adder_does_not(analyst):
    analyst.edit(lambda draft: with_duct_firing(changed(draft, om_cost=7)))
    ordinary = [item.change.path for item in analyst.unsent() if not item.is_fundamental]
    assert ordinary == [FieldPath(field="om_cost")]
    (review,) = analyst.review(june(1), FieldPath(field="pmax")).reviews
    assert review.proposed == with_duct_firing(msg())


def test_an_edit_to_a_configuration_that_is_still_to_be_added_waits_for_it(analyst):
    analyst.edit(with_duct_firing)
    analyst.send(june(1), wanted=august(2))
    analyst.edit(lambda draft: with_config(draft, "DUCT", min_up=15))
    review = analyst.review(june(10))
    assert review.effective == august(2)
    assert [change.subject for change in review.changes] == ["Duct › Minimum up time (min)"]
    too_soon = analyst.requests.findings(analyst.review(june(10), wanted=june(30)))
    assert "change.needs-request" in {finding.rule for finding in too_soon}

    analyst.send(june(10))
    with pytest.raises(InputError, match="Request 2 needs MESA's configuration DUCT"):
        analyst.record("accept", 2, august(2))
    analyst.record("accept", 1, august(2))
    analyst.record("accept", 2, august(2))
    with pytest.raises(InputError, match="Give request 2 a date from 2027-08-09 on first"):
        analyst.record("accept", 1, august(9))
    with pytest.raises(InputError, match=r"which request 1 adds\. Reject request 2 first"):
        analyst.record("reject", 1)
    assert analyst.on(august(2)).configuration("DUCT").min_up == 15


def test_a_fundamental_change_is_spaced_from_one_that_is_only_submitted(analyst):
    analyst.edit(with_duct_firing)
    analyst.send(june(1), wanted=august(2))
    analyst.edit(lambda draft: with_transition(draft, "A", "B", time=81))
    assert analyst.review(june(10)).effective == date(2027, 10, 1)


@pytest.mark.parametrize("action", ["reject", "withdraw"])
def test_the_changes_of_a_request_that_fails_are_unsent_again(analyst, action):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(1))
    assert analyst.unsent() == []
    analyst.record(action, 1)
    assert [item.change.new for item in analyst.unsent()] == [7]
    with pytest.raises(InputError, match="so it cannot be accepted"):
        analyst.record("accept", 1, june(30))


def test_one_request_for_two_plants_takes_the_later_of_their_dates(analyst):
    analyst.edit(lambda draft: with_transition(draft, "A", "B", time=81))
    analyst.edit(lambda draft: changed(draft, om_cost=7), "SOLO")
    review = analyst.review(june(1), ids=("MESA", "SOLO"))
    assert [item.effective for item in review.reviews] == [june(24), june(24)]


def test_accept_refuses_to_guess_between_two_waiting_requests(analyst, workspace):
    for cost in (7, 8):
        analyst.edit(lambda draft, cost=cost: changed(draft, om_cost=cost))
        analyst.send(june(1))
    with pytest.raises(InputError, match=r"requests 1 and 2 waiting.*request accept"):
        workspace.accept("MESA", june(30))


def test_a_review_by_a_second_person_lasts_until_the_next_edit(analyst, workspace, monkeypatch):
    monkeypatch.setattr("core.workspace.requests.current_user", lambda: "first")
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    workspace.commit(analyst.requests.edit_to_save_draft(analyst.review(june(1), reason="Study")))
    with pytest.raises(InputError, match="a second person"):
        analyst.record("mark_reviewed", 1)
    monkeypatch.setattr("core.workspace.requests.current_user", lambda: "second")
    analyst.record("mark_reviewed", 1)
    assert analyst.requests.reviewer_of(analyst.requests.with_number(1)) == "second"

    analyst.edit(lambda draft: changed(draft, om_cost=8))
    assert analyst.requests.reviewer_of(analyst.requests.with_number(1)) == ""
    analyst.send(june(2))
    (request,) = analyst.requests.listed()
    assert request.details == RequestDetails(
        number=1,
        state=RequestState.SUBMITTED,
        reason="Study",
        author="first",
        submitted=june(2),
        wanted=june(9),
    )
    assert request.parts[0].changes[0].new == 8


def test_a_review_that_is_out_of_date_is_not_recorded(analyst):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    review = analyst.review(june(1))
    analyst.edit(lambda draft: changed(draft, om_cost=8))
    with pytest.raises(ConflictError):
        analyst.requests.edit_to_submit(review)


def test_units_entered_for_the_first_time_are_ordinary_and_a_doubled_notice_is_not(workspace):
    timed = with_transition(msg(), "A", "B", notification=60)
    bare = replace(timed, configurations=tuple(changed(c, unit_sets=()) for c in timed.stages))
    store_all(workspace, bare)
    workspace.accept_all(NEW_YEAR)
    analyst = Analyst(workspace)
    analyst.edit(lambda _: with_transition(timed, "A", "B", notification=120))
    assert not analyst.review(june(1)).is_fundamental
    analyst.edit(lambda draft: with_transition(draft, "A", "B", notification=121))
    fundamental = [item.change.path.field for item in analyst.unsent() if item.is_fundamental]
    assert fundamental == ["notification"]
