"""These tests check `changes`, `requests` and `request`, with several requests on their way.

At `prices()`, an hour at PMin costs $35 a MW. A start costs $4 a MW of PMax, and a grid charge of
$0.25 a MW of PMin.
"""

import pytest

from core.model.other_columns import other_field, with_value
from tests.core.changes.analyst import NEW_YEAR, Analyst, august, june, with_duct_firing
from tests.plants import changed, msg, prices, single, store_all, with_config, with_transition

SUBMIT = ("--submit", "2027-06-10")


@pytest.fixture
def analyst(workspace):
    store_all(workspace, msg(), single())
    workspace.accept_all(NEW_YEAR)
    return Analyst(workspace)


def test_changes_lists_what_waits_and_what_is_unsent_with_the_costs(analyst, command, as_json):
    store_all(analyst.workspace, prices(june(1)))
    analyst.edit(with_duct_firing)
    analyst.send(june(1), wanted=august(2))
    assert as_json("changes", "MESA", *SUBMIT)["dates_for"] == "waiting"
    analyst.edit(lambda draft: with_config(draft, "A", maintenance_adder=500))

    result = as_json("changes", "MESA", *SUBMIT)
    assert [(change["kind"], change["request"]) for change in result["changes"]] == [
        ("value", 1),
        ("config-added", 1),
        ("transition-added", 1),
        ("transition-added", 1),
        ("value", None),
    ]
    dates = [result[key] for key in ("dates_for", "fundamental", "earliest_effective")]
    assert dates == ["unsent", False, "2027-06-17"]
    costs = [[cost[key] for key in ("config", "kind", "old", "new")] for cost in result["costs"]]
    assert costs == [
        ["A", "min_load", 1750, 2250],
        ["C", "transition", None, 22.5],
        ["DUCT", "min_load", None, 10500],
        ["DUCT", "start_up", None, 1275],
    ]
    text = " ".join(command("changes", "MESA", *SUBMIT).stdout.split())
    for expected in ("Output 340 MW", "+$500.00", "The dates are for the unsent changes only."):
        assert expected in text


def test_a_cost_that_lacks_a_price_names_it_and_is_listed_only_if_it_can_move(analyst, as_json):
    analyst.edit(lambda draft: with_config(draft, "A", maintenance_adder=500))
    (cost,) = as_json("changes", "MESA", *SUBMIT)["costs"]
    assert (cost["config"], cost["old"], cost["new"]) == ("A", None, None)
    assert any("gas" in name.lower() for name in cost["missing"])


def test_a_field_that_is_changed_again_is_listed_for_each_request(analyst, as_json):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(1))
    analyst.edit(lambda draft: changed(draft, om_cost=8))
    analyst.workspace.commit(analyst.requests.edit_to_save_draft(analyst.review(june(10))))
    changes = as_json("changes", "MESA", *SUBMIT)["changes"]
    listed = [(change["new"], change["request"], change["sent"]) for change in changes]
    assert listed == [(7, 1, True), (8, 2, False)]


def test_a_request_for_two_plants_is_accepted_corrected_and_rejected(analyst, command, as_json):
    for resource_id in ("MESA", "SOLO"):
        analyst.edit(lambda draft: changed(draft, om_cost=7), resource_id)
    analyst.send(june(1), ids=["MESA", "SOLO"], reason="Study")
    accepted = command("accept", "MESA", "--effective", june(20))
    assert "Request 1 is accepted for SOLO too." in accepted.stdout

    early = as_json("request", "accept", 1, "--effective", "2026-12-31", "--reference", "MF-7")
    assert "would not be in effect by its date" in early["error"]
    as_json("request", "accept", 1, "--effective", june(21), "--reference", "MF-7")
    (request,) = as_json("requests", "solo")["requests"]
    expected = {"resources": ["MESA", "SOLO"], "effective": "2027-06-21", "reference": "MF-7"}
    assert request.items() >= expected.items()
    assert "cannot be withdrawn" in as_json("request", "withdraw", 1)["error"]
    assert as_json("request", "reject", 1)["state"] == "rejected"
    assert as_json("changes", "SOLO", *SUBMIT)["changes"][0]["request"] is None
    assert "no request number 9" in as_json("request", "review", 9)["error"]


@pytest.mark.parametrize("accept", [("request", "accept", "1"), ("accept", "MESA")])
def test_an_acceptance_from_before_the_submission_gets_a_warning(analyst, as_json, accept):
    def rules(*arguments):
        return [finding["rule"] for finding in as_json(*arguments)["findings"]]

    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(10))
    assert "change.before-submission" in rules(*accept, "--effective", "2027-06-09")
    assert analyst.on(june(9)).om_cost == 7
    assert rules("request", "accept", "1", "--effective", "2027-06-10") == []


def test_changes_says_what_goes_with_duct_firing_and_gives_a_blank_as_null(analyst, as_json):
    column = other_field("NEW_COLUMN").name
    analyst.edit(lambda draft: with_value(with_duct_firing(changed(draft, om_cost=7)), column, "x"))
    for _ in ("unsent", "sent"):
        changes = {item["new"]: item for item in as_json("changes", "MESA", *SUBMIT)["changes"]}
        assert (changes[340]["kind"], changes[340]["fundamental"]) == ("value", False)
        assert "must be sent with a fundamental change" in changes[340]["why"]
        assert "not among" in changes[7]["why"]
        assert changes["x"]["old"] is None
        if analyst.unsent():
            analyst.send(june(1))


def test_a_request_lists_its_changes_after_the_one_that_it_needs_is_withdrawn(analyst, as_json):
    analyst.edit(with_duct_firing)
    analyst.send(june(1))
    analyst.edit(lambda draft: with_config(draft, "DUCT", min_up=15))
    analyst.edit(lambda draft: with_transition(draft, "C", "DUCT", time=12))
    analyst.send(june(2))
    listed = as_json("requests")["requests"][1]["changes"]
    assert [change["new"] for change in listed] == [15, 12]
    analyst.record("withdraw", 1)
    assert as_json("requests")["requests"][1]["changes"] == listed
    analyst.send(june(3))
    assert as_json("requests")["requests"][1]["changes"] == listed


def test_part_of_a_request_is_accepted_by_name(analyst, command, as_json):
    analyst.edit(lambda draft: changed(draft, om_cost=7, min_up=30))
    analyst.edit(lambda draft: changed(draft, om_cost=8), "SOLO")
    analyst.send(june(1), ids=("MESA", "SOLO"))
    accept = ("request", "accept", "1", "--effective", "2027-06-10")

    result = as_json(*accept, "--only", "mesa", "--rest-waits")
    rest = result["rest"]
    assert (result["resources"], rest["resources"]) == (["MESA"], ["SOLO"])
    assert (rest["request"], rest["state"]) == (2, "submitted")
    text = command(*accept, "--except", "OPER_MAINT_COST").stdout
    assert "The rest is now request 3, which is rejected." in text
    assert analyst.on(june(10)) == msg(min_up=30)
