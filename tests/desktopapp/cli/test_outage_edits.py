"""These tests make and change cards with the `outage` commands, at 11:40 on `DAY`."""

from shlex import split

import pytest

from tests.plants import DAY, at, hours, published, single, store_all, two_on_one


@pytest.fixture(autouse=True)
def fleet(workspace, set_clock):
    set_clock(at("11:40"))
    store_all(workspace, two_on_one(), single())


def test_a_card_is_added_changed_moved_and_ended(as_json, workspace):
    def outage(line):
        return as_json("outage", *split(line))["outage"]

    assert outage("add mesa --from '2025-10-27 06:00' --to '2025-10-29 18:00' --pmax 180") == {
        "id": 1,
        "resource": "MESA",
        "state": "draft",
        "needs_update": False,
        "published": False,
        "type": "PLANNED",
        "nature": "PLANT_MAINTENANCE",
        "oms_id": None,
        "start": "2025-10-27T13:00:00Z",
        "end": "2025-10-30T01:00:00Z",
        "mw": 120,
        "description": "",
    }
    changed = outage("set 1 --all --nature 'unit testing' --substitute solo=40 --forced")
    assert (changed["mw"], changed["nature"], changed["type"]) == (300, "UNIT_TESTING", "FORCED")
    stored = workspace.cards.with_number(1)
    assert (stored.substitute, stored.substitute_mw) == ("SOLO", 40)
    assert outage("move 1 --days 7")["start"] == "2025-11-03T14:00:00Z"
    assert outage("move 1 --days -7")["start"] == "2025-10-27T13:00:00Z"
    assert outage("end 1 --at 20:00")["end"] == "2025-10-30T03:00:00Z"
    assert outage("set 1 --to open --substitute ''")["end"] is None
    assert workspace.cards.with_number(1).substitute_mw is None


def test_an_oms_id_links_a_published_outage(command, workspace):
    store_all(workspace, published(hours(16, curtailment=40), nature="PLANT_TROUBLE"))
    command(*split("outage add MESA --from 15:00 --to 16:00 --pmax 260"))
    assert workspace.preview("MESA", DAY)[60].pmax == 220
    command(*split("outage set 1 --oms-id 7"))
    assert workspace.preview("MESA", DAY)[60].pmax == 260


def test_a_rule_error_is_saved_and_reported(command):
    result = command(*split("outage add SOLO --from now --pmax 400"))
    assert (result.exit_code, "card.pmax-raised" in result.stdout) == (1, True)
    assert command(*split("outage set 1 --pmax 200")).exit_code == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("add SOLO --from now", "Say what is limited"),
        ("add NOWHERE --from now --all", "no resource NOWHERE"),
        ("add SOLO --from '2026-03-08 02:30' --all", "skip"),
        ("add SOLO --from '2025-11-02 01:30' --all", "comes twice"),
        ("add SOLO --from now --pmax lots", "not a number"),
        ("add SOLO --from now --all --planned --forced", "not both"),
        ("set 1", "Give an option"),
        ("set 9 --pmax 5", "no card number 9"),
        ("set 99999999999999999999 --pmax 5", "no card number"),
        ("set 1 --pmax ''", "would limit nothing"),
        ("set 1 --substitute MESA", "RESOURCE=MW"),
        ("set 1 --substitute MESA=-4", "more than 0 MW"),
        ("set 1 --from '2025-07-20 00:00'", "is not after the start"),
        ("end 1 --at '2025-07-15 08:00'", "is not after the start"),
        ("move 1 --days 9999999999999", "must lie between"),
    ],
)
def test_bad_input_is_refused_with_its_cause(command, workspace, line, cause):
    workspace.add_outage("SOLO", start=at("09:00"), end=at("18:00"), pmax=200)
    before = workspace.latest_edit()
    result = command("outage", *split(line))
    assert (result.exit_code, workspace.latest_edit()) == (2, before)
    assert cause in result.stderr
