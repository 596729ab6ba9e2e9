"""These tests check what goes with a change, and what is said when requests get in the way."""

from dataclasses import replace
from datetime import date

import pytest

from core.model.configuration import Transition
from core.model.curves import Certification, HeatPoint, RampPoint
from core.model.field_change import FieldPath
from core.workspace.revisions import new_copy
from tests.core.changes.analyst import august, june, with_duct_firing
from tests.plants import changed, msg, rows, store_all, with_config, with_transition


def sent_with(analyst, path):
    (review,) = analyst.review(june(1), path).reviews
    return {(change.path.config, change.path.field) for change in review.field_changes}


def test_an_uprate_goes_whole_with_a_fundamental_ramp_rate_and_leaves_the_rest(analyst):
    heat = rows(HeatPoint, (210, 8000), (310, 8000))
    ramp = rows(RampPoint, (210, 5, 21), (310, 5, 21))
    uprated = with_config(msg(pmax=310, om_cost=7), "C", pmax=310, heat=heat, ramp=ramp, min_up=5)
    analyst.edit(lambda _: uprated)
    uprate = {(None, "pmax"), ("C", "pmax"), ("C", "heat"), ("C", "ramp")}
    assert sent_with(analyst, FieldPath(field="pmax")) == uprate
    ordinary = {item.change.path.field for item in analyst.unsent() if not item.is_fundamental}
    assert ordinary == {"om_cost", "min_up"}


def test_an_obligation_goes_with_the_ra_default_that_it_needs(analyst, workspace):
    before = with_config(msg(ra_obligation=90), "A", ra_default=True)
    analyst.edit(lambda _: before)
    workspace.accept("MESA", june(1), existing=True)
    analyst.edit(lambda _: with_config(msg(ra_obligation=150), "B", ra_default=True))
    together = {(None, "ra_obligation"), ("A", "ra_default"), ("B", "ra_default")}
    assert sent_with(analyst, FieldPath(field="ra_obligation")) == together
    analyst.edit(lambda draft: changed(draft, ra_obligation=100))
    assert sent_with(analyst, FieldPath(field="ra_obligation")) == {(None, "ra_obligation")}


def test_a_corrected_plant_pmax_waits_for_the_duct_firing_that_brings_it(analyst):
    analyst.edit(with_duct_firing)
    analyst.send(june(1), wanted=august(2))
    analyst.edit(lambda draft: changed(draft, pmax=345))
    assert analyst.review(june(10)).effective == august(2)


def test_a_waiting_request_stays_sent_when_the_one_that_it_needs_is_late_or_fails(analyst):
    analyst.edit(with_duct_firing)
    analyst.send(june(1), wanted=august(2))
    analyst.edit(lambda draft: with_config(draft, "DUCT", min_up=15))
    analyst.send(june(10))
    analyst.record("accept", 1, august(9))
    assert (analyst.unsent(), analyst.warnings()) == ([], [])
    analyst.record("reject", 1)
    (warning,) = analyst.warnings()
    assert warning.startswith("Request 2 needs configuration Duct")


def test_a_sent_request_is_not_held_to_those_that_were_made_after_it(analyst):
    analyst.edit(lambda draft: with_transition(draft, "A", "B", time=81))
    analyst.send(june(1))
    analyst.edit(lambda draft: with_transition(draft, "A", "B", time=40))
    analyst.send(june(2))
    review = analyst.requests.review(analyst.requests.with_number(1))
    assert analyst.requests.findings(review) == []
    assert [(change.old, change.new) for change in review.changes] == [(40, 81)]


def test_a_new_configuration_must_have_ramp_and_start_data_but_an_old_one_need_not(analyst):
    bare = {"ramp": (), "starts": (), "services": rows(Certification, ("SPIN", 10))}
    analyst.edit(lambda draft: with_config(with_duct_firing(draft), "DUCT", **bare))
    findings = analyst.requests.findings(analyst.review(june(1)))
    error, warning = (item for item in findings if item.rule == "change.incomplete")
    assert (error.is_error, error.place.config, warning.is_error) == (True, "DUCT", False)
    assert "needs a ramp rate and start-up data for Duct" in error.message

    analyst.workspace.accept("MESA", june(1), existing=True)
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    assert analyst.messages(analyst.review(june(1)), "change.incomplete") == []
    assert analyst.messages(analyst.review(june(1)), "msg.config-data")
    analyst.edit(lambda draft: with_config(draft, "B", ramp=rows(RampPoint, (120,), (200,))))
    assert "a ramp rate for B" in analyst.messages(analyst.review(june(1)), "change.incomplete")[0]


def test_a_workbook_that_lacks_an_earlier_waiting_change_says_so_until_it_is_answered(analyst):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(1), wanted=june(20))
    analyst.edit(lambda draft: changed(draft, min_up=60))
    assert analyst.messages(analyst.review(june(2), wanted=june(19)), "change.after-waiting") == []
    (message,) = analyst.messages(analyst.review(june(2), wanted=june(20)), "change.after-waiting")
    assert "lacks its change to Plant › O&M adder" in message
    analyst.record("accept", 1, june(20))
    assert analyst.messages(analyst.review(june(2), wanted=june(20)), "change.after-waiting") == []


def test_two_requests_that_set_a_field_for_the_same_date_say_so(analyst):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(1), wanted=june(20))
    analyst.edit(lambda draft: changed(draft, om_cost=8))
    assert analyst.messages(analyst.review(june(2), wanted=june(21)), "change.same-date") == []
    (message,) = analyst.messages(analyst.review(june(2), wanted=june(20)), "change.same-date")
    assert message.startswith("Request 1 has no answer yet, and sets Plant › O&M adder to ")
    assert "7" in message.partition(" from 2027-06-20, the same date")[0]
    analyst.record("withdraw", 1)
    assert analyst.messages(analyst.review(june(2), wanted=june(20)), "change.same-date") == []


def test_a_field_that_a_later_request_sets_again_is_reported_before_and_after_sending(analyst):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(1), wanted=august(2))
    analyst.edit(lambda draft: changed(draft, om_cost=8))
    assert analyst.messages(analyst.review(june(2), wanted=august(2)), "change.undone") == []
    (message,) = analyst.messages(analyst.review(june(2)), "change.undone")
    assert "O&M adder would be undone on 2027-08-02 by request 1" in message
    analyst.send(june(2))
    assert "request 1 has another value from 2027-08-02" in analyst.warnings()[0]
    analyst.record("withdraw", 1)
    assert (analyst.unsent(), analyst.warnings()) == ([], [])


@pytest.mark.parametrize(("day", "applies"), [(19, False), (20, False), (21, True)])
def test_a_download_holds_all_that_takes_effect_by_its_date(analyst, workspace, day, applies):
    copy = new_copy(workspace.revisions.master_file("MESA"), msg(), june(20), "June.xlsx")
    store_all(workspace, copy)
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    warned = analyst.messages(analyst.review(june(1), wanted=june(day)), "change.undone")
    analyst.send(june(1))
    analyst.record("accept", 1, june(day))
    assert (analyst.on(june(30)).om_cost == 7) == applies
    assert len(warned) == len(analyst.warnings()) == (0 if applies else 1)


def test_accepting_the_draft_takes_over_its_draft_request(analyst, workspace):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    workspace.commit(analyst.requests.edit_to_save_draft(analyst.review(june(1), reason="Study")))
    workspace.accept("MESA", date(2027, 7, 1))
    (request,) = workspace.change_requests()
    assert (request.details.state, request.details.reason) == ("accepted", "Study")


def test_a_renamed_configuration_keeps_its_old_id_until_the_request_takes_effect(analyst):
    def renamed(plant):
        *rest, top = plant.configurations
        moves = (*plant.transitions[:2], *rows(Transition, ("B", "Z", 30)))
        return replace(plant, configurations=(*rest, replace(top, id="Z")), transitions=moves)

    analyst.edit(renamed)
    assert len({item.group for item in analyst.unsent()}) == 1
    analyst.send(june(1))
    analyst.record("accept", 1, june(24))
    assert (analyst.on(june(23)), analyst.on(june(24))) == (msg(), renamed(msg()))


def test_accepting_again_or_from_an_earlier_day_brings_no_other_request_forward(analyst, workspace):
    analyst.edit(with_duct_firing)
    workspace.accept("MESA", august(2))
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    assert [workspace.accept("MESA", june(day)).number for day in (25, 25, 24)] == [3, 3, 4]
    assert analyst.on(june(24)) == analyst.on(august(1)) == msg(om_cost=7)
    assert analyst.on(august(2)) == with_duct_firing(msg(om_cost=7))
