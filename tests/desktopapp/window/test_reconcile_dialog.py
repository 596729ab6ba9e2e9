"""These tests import registrations in the window, in each of the three ways."""

from datetime import date

import pytest

from core.exchange.formats.template.writer import write_rdt
from core.model.request import RequestState
from tests.core.changes.test_requests import Analyst
from tests.plants import msg, revise

STARTS = "Plant › Starts a day"


@pytest.fixture
def user(start, workspace):
    user = start(msg(max_starts=2))
    workspace.accept_all(date(2025, 1, 1))
    revise(workspace, "MESA", max_starts=3, om_cost=7)
    return user


def test_a_download_with_one_conflict_takes_five_actions(user, workspace, tmp_path):
    def reconcile():
        user.click("Reconcile with CAISO's copy")
        user.wait_until(lambda: "1 conflict to settle" in user.reads())
        values = user.grid("Reconciled values")
        assert [values.text(0, name) for name in ("What", "Base")] == [STARTS, "2"]
        assert not user.front.ok_button.isEnabled()
        values.click(0, "CAISO's")
        assert values.column("Outcome") == [
            "Conflict: the draft takes CAISO's",
            "CAISO changed it, and the draft takes it",
            "You changed it, and it stays",
        ]
        user.press("Return")

    write_rdt(path := tmp_path / "new.xlsx", [msg(max_starts=4, min_down=180)])
    with user.counting() as actions, user.answering(user.naming(path), reconcile):
        user.press("Ctrl+I")
    assert actions.count <= 5
    assert workspace.draft("MESA") == msg(max_starts=4, min_down=180, om_cost=7)
    user.press("Ctrl+Z")
    assert workspace.draft("MESA") == msg(max_starts=3, om_cost=7)
    assert len(workspace.revisions.for_resource("MESA")) == 1


def test_conflicts_are_chosen_one_by_one_and_a_request_is_recorded(user, workspace, tmp_path):
    def reconcile():
        user.click("Take all CAISO's")
        values = user.grid("Reconciled values")
        values.click(0, "CAISO's")
        values.view.setFocus()
        user.press("Right", "Return")
        user.set_date(date(2024, 6, 1), "Date of the download")
        user.wait_until(lambda: "cannot be imported" in user.reads())
        assert "older than CAISO's latest copy" in user.items("What was read")[0]
        user.set_date(date(2025, 6, 1), "Date of the download")
        user.wait_until(user.front.ok_button.isEnabled)
        user.click("CAISO has made request 1. Record it as accepted, from")
        user.click("Import")

    Analyst(workspace).send(date(2025, 5, 1), wanted=date(2025, 5, 20))
    revise(workspace, "MESA", min_up=10, min_down=10)
    download = msg(max_starts=3, om_cost=7, min_up=20, min_down=20)
    write_rdt(path := tmp_path / "new.xlsx", [download])
    with user.answering(user.naming(path), reconcile):
        user.menu("Master File", "Reconcile a download from CAISO")
    draft = workspace.draft("MESA")
    assert (draft.min_up, draft.min_down) == (10, 20)
    details = workspace.requests.with_number(1).details
    assert (details.state, details.effective) == (RequestState.ACCEPTED, date(2025, 5, 20))
    assert workspace.revisions.master_file("MESA").latest_copy.effective == date(2025, 6, 1)


def test_it_updates_unless_told_to_replace_and_then_warns(user, workspace, write):
    def replace():
        user.click("Replace the draft")
        user.wait_until(lambda: "erases" in user.items("What was read")[0])

    path = write("om.csv", "RES_ID,MIN_GEN,MAX_GEN,OPER_MAINT_COST\nMESA,50,300,3.1\n")
    user.import_files(path)
    assert workspace.draft("MESA") == msg(max_starts=3, om_cost=3.1)
    user.import_files(path, look=replace)
    assert workspace.draft("MESA").configurations == ()
