"""These tests check `export package`: what goes into it, what it records, and what its PDF says."""

from datetime import date

import pytest
from openpyxl import load_workbook

from core.exchange.formats.template.writer import write_rdt
from core.model.configuration import Transition
from core.model.request import RequestDetails
from tests.desktopapp.pdf import pages_of
from tests.plants import changed, configuration, msg, prices, revise, rows, store_all

JUNE = ("--submit", "2027-06-01")


@pytest.fixture
def package(workspace, as_json, tmp_path, qapp):
    store_all(workspace, msg(), msg(id="ZED"), prices(date(2027, 6, 1)))
    workspace.accept_all(date(2024, 1, 1))
    return lambda *arguments: as_json("export", "package", tmp_path / "p.xlsx", *arguments)


def form(tmp_path):
    return " ".join(" ".join(pages_of(tmp_path / "p.pdf")).split())


def written(workspace, tmp_path):
    return {plant.id: plant for plant in workspace.imports.plan([tmp_path / "p.xlsx"]).resources}


def add_duct_firing(workspace):
    revise(
        workspace,
        "MESA",
        pmax=340,
        configurations=(*msg().configurations, configuration("DUCT", 310, 340, min_up=77)),
        transitions=msg().transitions + rows(Transition, ("C", "DUCT", 10), ("DUCT", "C", 5)),
    )


def test_one_package_covers_the_fleet_and_is_recorded_once(package, workspace, tmp_path):
    revise(workspace, "MESA", om_cost=4)
    revise(workspace, "ZED", om_cost=5)
    result = package(*JUNE, "--reason", "New contract", "--record")
    assert (result["request"], result["resources"]) == (1, ["MESA", "ZED"])
    assert [plant.om_cost for plant in written(workspace, tmp_path).values()] == [4, 5]
    text = form(tmp_path)
    # At PMin, A's 50 MW cost $35 a MW, and $1.50 a MW more with the new adder.
    for expected in ("Change request 1: 2 resources", "New contract", "$1,750.00 $1,825.00"):
        assert expected in text
    again = package("--submit", "2027-06-03", "--record")
    assert (again["request"], again["recorded"], again["effective"]) == (1, False, "2027-06-08")
    assert "Not reviewed 2027-06-01" in form(tmp_path)
    assert len(workspace.requests.listed()) == 1


def test_ordinary_changes_go_ahead_and_each_request_is_written_again(package, workspace, tmp_path):
    add_duct_firing(workspace)
    revise(workspace, "MESA", om_cost=4)
    package("MESA", *JUNE, "--only", "ordinary", "--record")
    assert written(workspace, tmp_path)["MESA"] == msg(om_cost=4)
    assert "no ordinary change" in package("MESA", *JUNE, "--only", "ordinary")["error"]
    package("MESA", *JUNE, "--only", "fundamental", "--record")
    assert "Minimum up time (min) 77" in form(tmp_path)
    assert "requests 1 and 2 are waiting" in package("MESA", *JUNE)["error"]
    package("--request", 1)
    assert "DUCT" not in form(tmp_path)
    assert written(workspace, tmp_path)["MESA"] == msg(om_cost=4)


def test_an_old_request_is_written_again_whatever_came_after_it(package, workspace, command):
    add_duct_firing(workspace)
    package("MESA", *JUNE, "--record")
    draft = workspace.draft("MESA")
    revise(
        workspace,
        "MESA",
        transitions=(changed(draft.transitions[0], time=99), *draft.transitions[1:]),
    )
    assert package("MESA", "--submit", "2027-09-01", "--record")["recorded"]
    assert package("--request", 1)["written"]
    command("request", "accept", 1, "--effective", "2027-06-10")  # This is with too little notice.
    assert package("--request", 1)["written"]


def test_a_draft_request_is_submitted_under_its_own_number(package, workspace, tmp_path):
    revise(workspace, "ZED", om_cost=5)
    review = workspace.packages.review_to_send(workspace.drafts(), RequestDetails(reason="Kept"))
    workspace.commit(workspace.requests.edit_to_save_draft(review))
    revise(workspace, "MESA", om_cost=4)
    assert package("--request", 1, *JUNE, "--record")["resources"] == ["ZED"]
    (request,) = workspace.requests.listed()
    assert (request.details.state, request.details.submitted) == ("submitted", date(2027, 6, 1))
    assert "Kept" in form(tmp_path)


def test_a_template_gets_only_the_requests_changes(package, workspace, command, tmp_path):
    command("export", "rdt", template := tmp_path / "download.xlsx")
    add_duct_firing(workspace)
    revise(workspace, "MESA", om_cost=4)
    result = package(*JUNE, "--only", "ordinary", "--template", template)
    assert [(cell["old"], cell["new"]) for cell in result["changes"]] == [("2.5", "4")]
    assert workspace.templates.remembered().path == template
    package("MESA", *JUNE)
    assert list(written(workspace, tmp_path)) == ["MESA"]  # The command remembers no template.


@pytest.mark.parametrize("caisos_adder", [3, None])
def test_a_conflict_stops_a_package_until_it_is_reconciled(
    package, workspace, command, tmp_path, caisos_adder
):
    write_rdt(template := tmp_path / "download.xlsx", [msg(om_cost=caisos_adder, min_down=180)])
    revise(workspace, "MESA", om_cost=4)
    assert "was 2.5. Yours is 4" in package(*JUNE, "--template", template, "--record")["error"]
    assert (list(tmp_path.glob("p.*")), workspace.requests.listed()) == ([], [])
    command("import", template, "--as-caiso", "--choose", "conflicts=mine")
    assert package(*JUNE, "--template", template)["left_alone"] == []
    assert written(workspace, tmp_path)["MESA"] == msg(om_cost=4, min_down=180)


def test_the_form_names_a_change_that_the_workbook_lacks(package, workspace, command, tmp_path):
    command("export", "rdt", template := tmp_path / "download.xlsx")
    book = load_workbook(template)
    del book["TRANSITION"]
    book.save(template)
    add_duct_firing(workspace)
    assert package(*JUNE, "--template", template)["no_column"] == ["Transitions: no sheet"]
    assert "Not written, because the template has no column for it. Transitions: no sheet." in form(
        tmp_path
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "--submit"),
        (JUNE, "No draft has any change"),
        (("--request", 9), "no request number 9"),
        (("MESA", "--request", 1), "whole request"),
    ],
)
def test_a_package_that_cannot_be_made_says_why(package, tmp_path, arguments, message):
    assert message in package(*arguments)["error"]
    assert not list(tmp_path.glob("p.*"))


def test_no_workbook_is_written_if_its_form_cannot_be(package, workspace, tmp_path):
    revise(workspace, "MESA", om_cost=4)
    (tmp_path / "p.pdf").mkdir()
    assert "p.pdf cannot be replaced" in package(*JUNE, "--record")["error"]
    assert (workspace.requests.listed(), (tmp_path / "p.xlsx").exists()) == ([], False)


def test_a_colleagues_template_gives_way_to_the_users_own(workspace, write, monkeypatch):
    def remember(user, name):
        monkeypatch.setattr("core.workspace.last_template.current_user", lambda: user)
        workspace.commit(workspace.templates.edit_to_remember(path := write(name, "")))
        return path

    mine = remember("ana", "ana.xlsx")
    theirs = remember("ben", "ben.xlsx")
    monkeypatch.setattr("core.workspace.last_template.current_user", lambda: "ana")
    assert workspace.templates.remembered().path == theirs
    theirs.unlink()
    remembered = workspace.templates.remembered()
    assert (remembered.path, remembered.warning[:13]) == (mine, "ben last used")
