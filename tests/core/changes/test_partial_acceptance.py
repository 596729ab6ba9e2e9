"""These tests record answers and downloads that have only some of a request's changes."""

from datetime import date

import pytest

from core.changes.partial_acceptance import changes_named
from core.model.errors import ConflictError, InputError
from core.model.field_change import FieldPath
from tests.core.changes.analyst import NEW_YEAR, august, june, with_duct_firing
from tests.core.changes.test_reconciling import Reconciler, outcomes, warnings
from tests.plants import at, changed, msg, single, store_all, with_config, with_transition

MIN_DOWN = ("MESA", FieldPath(field="min_down"))
ADDER = ("MESA", FieldPath(field="om_cost"))


@pytest.fixture
def analyst(workspace, tmp_path, set_clock):
    set_clock(at("09:00", date(2027, 12, 1)))
    store_all(workspace, msg(), single())
    workspace.accept_all(NEW_YEAR)
    return Reconciler(workspace, tmp_path)


@pytest.fixture
def sent(analyst):
    """Return the analyst once request 1 asks for a down time of 45 and an adder of 7, from 2.5."""
    analyst.edit(lambda draft: changed(draft, min_down=45, om_cost=7))
    analyst.send(june(1), wanted=june(10), reason="Test")
    return analyst


def summary(analyst):
    return [
        (request.details.state, [(part.resource_id, len(part.changes)) for part in request.parts])
        for request in analyst.requests.listed()
    ]


def changes_of(analyst, number=1):
    return analyst.requests.changes_to_answer(analyst.requests.with_number(number))


def test_the_rest_is_a_rejected_request_and_one_undo_joins_them(sent, workspace):
    request = sent.requests.with_number(1)
    edit = sent.requests.edit_to_accept_part(request, [MIN_DOWN], june(12), "MF-9")
    workspace.commit(edit)
    assert summary(sent) == [("accepted", [("MESA", 1)]), ("rejected", [("MESA", 1)])]
    assert [(item.details.reason, item.details.reference) for item in sent.requests.listed()] == [
        ("Test (accepted in part; the rest is request 2)", "MF-9"),
        ("Test (the rest of request 1)", "MF-9"),
    ]
    assert workspace.latest_edit().label == "Accept part of request 1, with the rest as request 2"
    assert (sent.on(june(11)), sent.on(june(12))) == (msg(), msg(min_down=45))
    assert sent.unsent_values() == [(2.5, 7)]
    assert [revision.number for revision in workspace.revisions.for_resource("MESA")] == [1, 2, 3]
    with pytest.raises(ConflictError):
        workspace.commit(sent.requests.edit_to_accept_part(request, [ADDER], june(12)))
    workspace.commit(edit.reversed())
    assert sent.requests.listed() == [request]


def test_plants_can_be_answered_one_by_one_from_their_own_dates(analyst, workspace):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.edit(lambda draft: changed(draft, om_cost=8), "SOLO")
    analyst.send(june(1), ids=("MESA", "SOLO"))
    request = analyst.requests.with_number(1)
    workspace.commit(
        analyst.requests.edit_to_accept_part(request, [ADDER], june(10), rest_waits=True)
    )
    assert summary(analyst) == [("accepted", [("MESA", 1)]), ("submitted", [("SOLO", 1)])]
    analyst.record("accept", 2, june(20))
    solo = workspace.revisions.master_file("SOLO")
    assert [solo.registration_on(june(day)) for day in (19, 20)] == [single(), single(om_cost=8)]
    assert analyst.on(june(10)) == msg(om_cost=7)


def test_accepting_all_makes_no_request_and_accepting_none_is_refused(sent):
    with pytest.raises(InputError, match="Record request 1 as rejected"):
        sent.record("accept_part", 1, [], june(12))
    sent.record("accept_part", 1, [MIN_DOWN, ADDER], june(12))
    assert summary(sent) == [("accepted", [("MESA", 2)])]
    request = sent.requests.with_number(1)
    with pytest.raises(InputError, match="no part of it can still wait"):
        sent.requests.edit_to_accept_part(request, [ADDER], june(12), rest_waits=True)


def test_a_change_is_not_accepted_without_the_configuration_that_it_needs(analyst):
    analyst.edit(lambda draft: changed(with_duct_firing(draft), om_cost=7))
    analyst.send(june(1))
    link = ("MESA", FieldPath(move=("C", "DUCT")))
    with pytest.raises(InputError, match="An accepted change needs MESA's configuration DUCT"):
        analyst.record("accept_part", 1, [link], august(2))
    analyst.record("accept", 1, august(2))
    analyst.edit(lambda draft: with_config(draft, "DUCT", min_up=15))
    analyst.send(august(3))
    analyst.record("accept", 2, august(20))
    with pytest.raises(InputError, match="Request 2 needs MESA's configuration DUCT"):
        analyst.record("accept_part", 1, [ADDER], august(2))


def test_parting_changes_that_go_together_is_warned_of(analyst):
    analyst.edit(lambda draft: changed(with_duct_firing(draft), om_cost=7))
    analyst.send(june(1))
    changes = changes_of(analyst)
    findings = analyst.requests.partial_acceptance_findings
    assert findings(changes, changes_named(changes, ["OPER_MAINT_COST"])) == []
    (finding,) = findings(changes, changes_named(changes, ["DUCT"]))
    assert "Plant › PMax (MW) of MESA is not accepted" in finding.message


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("solo", ["SOLO:MIN_ON"]),
        ("MESA:MIN_ON", ["MESA:MIN_ON"]),
        ("MIN_ON", ["MESA:MIN_ON", "SOLO:MIN_ON"]),
        ("A:B", ["MESA:A:B:TRANSITION_RAMP_TIME"]),
    ],
)
def test_a_change_is_named_by_any_of_its_pieces(analyst, name, expected):
    analyst.edit(lambda _: with_transition(msg(min_up=30), "A", "B", time=55))
    analyst.edit(lambda draft: changed(draft, min_up=30), "SOLO")
    analyst.send(june(1), ids=("MESA", "SOLO"))
    changes = changes_of(analyst)
    assert [item.name for item in changes_named(changes, [name])] == expected
    with pytest.raises(InputError, match=r"no change named B:A\. It has MESA:MIN_ON, "):
        changes_named(changes, ["B:A"])


def test_a_download_with_part_of_a_request_leads_to_mending_a_whole_acceptance(sent):
    message = warnings(sent.reconcile(msg(min_down=45)))
    assert "only some changes of request 1. It lacks MESA › Plant › O&M adder" in message
    assert [item.key for item in changes_of(sent) if item.missing_from] == [ADDER]
    sent.record("accept", 1, june(12))
    assert [item.key for item in changes_of(sent) if item.missing_from] == [ADDER]
    for _ in range(2):  # The warning outlasts the discarding of the change.
        (warning,) = sent.warnings()
        assert "record that it accepted only part of request 1" in warning
        sent.edit(lambda _: msg(min_down=45))
    sent.record("accept_part", 1, [MIN_DOWN], june(12))
    assert (sent.on(june(13)), sent.warnings()) == (msg(min_down=45), [])


def test_a_download_with_none_or_all_of_a_request_is_not_called_partial(sent):
    assert warnings(sent.reconcile(msg(), day=june(5))) == ""
    assert warnings(sent.reconcile(msg(min_down=45, om_cost=7))) == ""


def test_a_download_that_undoes_an_accepted_change_names_the_request(sent):
    sent.record("accept", 1, june(10))
    report = sent.reconcile(msg(min_down=45))
    assert outcomes(report) == {"Plant › O&M adder ($/MWh)": "theirs"}
    assert "undoes request 1, which is recorded as accepted from 2027-06-10" in warnings(report)
    (warning,) = sent.warnings()
    assert "copy of 2027-06-15 lacks its change to Plant › O&M adder" in warning
    assert warnings(sent.reconcile(msg(min_down=45), day=june(20))) == ""
    assert sent.warnings() == []


def test_a_change_that_caiso_made_and_then_undid_is_named_but_not_doubted(sent):
    sent.record("accept", 1, june(10))
    sent.reconcile(msg(min_down=45, om_cost=7))
    assert "undoes request 1" in warnings(sent.reconcile(msg(min_down=45), day=june(20)))
    assert sent.warnings() == []


def test_a_change_that_a_later_request_took_back_is_not_doubted(sent):
    sent.record("accept", 1, june(10))
    sent.edit(lambda _: msg(min_down=45))
    sent.send(june(2))
    sent.record("accept", 2, june(12))
    assert (warnings(sent.reconcile(msg(min_down=45))), sent.warnings()) == ("", [])


def test_a_rejected_change_is_warned_of_until_it_is_altered_or_sent(sent):
    sent.record("reject", 1)
    sent.edit(lambda draft: changed(draft, om_cost=6))
    (message,) = sent.messages(sent.review(august(2)), "change.rejected-before")
    assert "rejected the change to Plant › Minimum down time in request 1," in message
    sent.send(august(2))
    review = sent.requests.review(sent.requests.with_number(2))
    assert sent.messages(review, "change.rejected-before") == []


def test_only_a_date_that_the_user_is_about_to_ask_for_is_called_not_assured(analyst):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    assert analyst.messages(analyst.review(june(1)), "change.notice") == []
    assert len(analyst.messages(analyst.review(june(1), wanted=june(8)), "change.notice")) == 1
    analyst.send(june(1))
    review = analyst.requests.review(analyst.requests.with_number(1))
    assert analyst.messages(review, "change.notice") == []
