"""These tests check the commands on revisions and submission packages."""

from core.model.edit import Change, Edit
from tests.desktopapp.pdf import pages_of
from tests.plants import DAY, msg, store_all, with_transition

SUBMIT = ("--submit", "2026-12-21")


def test_accept_then_changes_in_the_documented_shape(workspace, command, as_json):
    store_all(workspace, msg())
    assert command("accept", "MESA", "--effective", "2026-01-05").exit_code == 0
    assert as_json("list")["resources"][0]["state"] == "accepted"
    workspace.commit(
        Edit.from_changes("Edit", Change(msg(), with_transition(msg(), "A", "B", time=81)))
    )
    result = as_json("changes", "MESA", *SUBMIT)
    expected = {"kind": "transition-time", "fundamental": True, "old": 40, "new": 81}
    assert result["changes"][0].items() >= expected.items()
    assert result["earliest_effective"] == "2027-01-14"
    assert command("changes", "MESA", *SUBMIT, "--effective", "2027-01-13").exit_code == 1
    assert as_json("preview", "MESA", "--date", DAY)["revision"] is None
    assert as_json("preview", "MESA", "--date", "2026-01-05")["revision"] == 1


def test_a_dry_run_shows_what_an_import_would_change(workspace, as_json, write):
    store_all(workspace, msg())
    result = as_json("import", write("r.csv", "RES_ID,MIN_GEN,MAX_GEN\nMESA,50,310\n"), "--dry-run")
    changes = [(change["field"], change["old"], change["new"]) for change in result["changes"]]
    assert ("MAX_GEN", 300, 310) in changes
    assert workspace.drafts() == [msg()]


def test_a_package_is_a_template_and_a_form(workspace, command, as_json, tmp_path, qapp):
    store_all(workspace, msg(name="<b>R&D</b>"))
    assert (
        command("export", "package", tmp_path / "p.xlsx", "MESA", *SUBMIT, "--record").exit_code
        == 0
    )
    text = " ".join(pages_of(tmp_path / "p.pdf"))
    for expected in (
        "<b>R&D</b>",
        "Requested effective date: 2027-01-14",
        "UNIT_B",
        "Transition matrix",
    ):
        assert expected in text
    assert (tmp_path / "p.xlsx").exists()
    assert as_json("revisions", "MESA")["revisions"][0]["state"] == "submitted"


def test_errors_block_a_package_unless_it_is_forced_as_a_draft(workspace, command, tmp_path, qapp):
    store_all(workspace, with_transition(msg(), "A", "B", time=None))
    package = ("export", "package", tmp_path / "p.xlsx", "MESA", *SUBMIT)
    assert command(*package).exit_code == 1
    assert list(tmp_path.glob("p.*")) == []
    command(*package, "--force")
    assert all("DRAFT WITH ERRORS" in page for page in pages_of(tmp_path / "p.pdf"))
