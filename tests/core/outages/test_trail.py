"""These tests read a card's events as a person would."""

from dataclasses import replace

import pytest

from core.model.card_event import CardChanges
from core.model.life_cycle import CardState
from core.outages.change_texts import change_texts
from core.outages.trail import trail_lines
from tests.plants import AUTUMN, at, card, hours, single, span, store_all


@pytest.mark.parametrize(
    ("removed", "added", "texts"),
    [
        (
            [span("10:00", "16:00", pmax=250)],
            [
                span("10:00", "12:00", pmax=250),
                span("12:00", "13:00", pmax=200),
                span("13:00", "16:00", pmax=250),
            ],
            ["PMax 200 MW (was 250 MW), 2025-07-15 12:00 to 13:00"],
        ),
        (
            [span("10:00", None, unit="GT1", unit_out=True)],
            [span("10:00", "14:30", unit="GT1", unit_out=True)],
            ["Unit GT1 out, 2025-07-15 10:00 to 14:30 (was 2025-07-15 10:00 until further notice)"],
        ),
        (
            [hours(24, config="B", pmin=130)],
            [hours(24, config="B", pmax=0)],
            [
                "B PMax 0 MW (was no limit), 2025-07-15 23:00 to 24:00",
                "B PMin removed (was 130 MW), 2025-07-15 23:00 to 24:00",
            ],
        ),
        (
            [],
            [hours(25, day=AUTUMN, resource_out=True)],
            ["Whole resource out, 2025-11-02 01:00 PST to 02:00"],
        ),
        ([], [span("12:00", "11:00", pmax=5)], ["PMax 5 MW added, 2025-07-15 12:00 to 11:00"]),
    ],
)
def test_a_change_of_rows_gives_the_old_and_the_new(removed, added, texts):
    assert change_texts(CardChanges((), tuple(removed), tuple(added))) == texts


class Life:
    """A life is one stored card, to which a test does one thing after another."""

    def __init__(self, workspace):
        self.workspace = workspace
        values = {"nature": "PLANT_MAINTENANCE", "outage_type": "PLANNED", "description": "Wash"}
        store_all(workspace, single(), card(hours(20, pmax=250), resource_id="SOLO", **values))

    @property
    def card(self):
        return self.workspace.cards.with_number(1)

    def do(self, name, *arguments):
        edit = getattr(self.workspace.correspondence, f"edit_to_{name}")(self.card, *arguments)
        self.workspace.commit(edit)
        return edit

    def derate(self, mw):
        after = replace(self.card, segments=(hours(20, pmax=mw),))
        edit = self.workspace.cards.edit_to_change("Enter PMax", self.card, after)
        self.workspace.commit(edit)
        return edit

    @property
    def events(self):
        return self.workspace.correspondence.events(self.card)


def test_a_whole_life_reads_as_plain_lines(workspace, set_clock):
    set_clock(at("08:00"))
    life = Life(workspace)
    for mw in (240, 230, 220):
        life.derate(mw)
    set_clock(at("09:25"))
    life.do("submit", at("09:10"), "555")
    life.do("answer", CardState.APPROVED)
    life.derate(210)
    workspace.commit(life.derate(200).reversed())
    life.do("submit")
    life.do("answer", CardState.DENIED)
    life.do("take_back")
    workspace.commit(life.do("log_call", "Lee", None, "All clear").reversed())
    life.do("cancel")
    life.do("submit")

    lines = trail_lines(life.events)
    hour = "2025-07-15 19:00 to 20:00"
    assert lines[0].details[0] == f"PMax 250 MW, {hour}"
    assert [line.text() for line in lines[1:]] == [
        f"Changed, in 3 edits from 08:00: PMax 220 MW (was 250 MW), {hour}",
        "Submitted to CAISO: OMS ID: 555",
        "Approved by CAISO",
        f"Changed: PMax 210 MW (was 220 MW), {hour}",
        f"Changed: PMax 200 MW (was 210 MW), {hour}",
        f"Undid 'Enter PMax': PMax 210 MW (was 200 MW), {hour}",
        "Submitted to CAISO again",
        f"Update denied by CAISO, so the approved version stands: PMax 220 MW (was 210 MW), {hour}",
        "Took back CAISO's answer, as recorded by mistake: "
        f"PMax 210 MW (was 220 MW), {hour}; State: Submitted (was Approved)",
        "Called CAISO, and spoke to Lee: All clear",
        "Undid the call",
        "Cancelled",
        "Told CAISO of the cancellation",
    ]
    assert lines[2].when_text == "2025-07-15 09:10 (recorded 09:25)"
    assert lines[3].when_text == "2025-07-15 09:25"


def test_a_run_of_edits_ends_with_its_author_and_at_the_start_of_a_period(workspace, set_clock):
    set_clock(at("08:00"))
    life = Life(workspace)
    for minute, mw in enumerate((240, 230, 220, 210, 200), start=1):
        set_clock(at(f"08:0{minute}"))
        life.derate(mw)
    events = life.events
    events[3] = replace(events[3], author="another")

    assert [len(line.events) for line in trail_lines(events)] == [1, 2, 1, 2]
    assert [len(line.events) for line in trail_lines(events, since=at("08:02"))] == [1, 1, 2]
