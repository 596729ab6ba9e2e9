"""These tests reconcile downloads from CAISO with a store's copies, requests and drafts."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.changes.completed_requests import changes_to_accept
from core.changes.field_changes import changes_between, records_of, value_at
from core.changes.reconciliation import UnsettledConflictsError
from core.changes.reconciling import merged_draft, reconcile
from core.exchange.formats.template.writer import write_rdt
from core.model.configuration import Transition
from core.model.curves import HeatPoint
from core.model.errors import ConflictError, InputError
from core.model.field_change import FieldPath
from core.model.import_mode import ImportMode
from core.model.restructure import apply_renames, with_configurations
from core.workspace.last_template import remembered_template
from tests.core.changes.test_requests import NEW_YEAR, Analyst, august, june, with_duct_firing
from tests.plants import (
    at,
    card,
    changed,
    configuration,
    hours,
    msg,
    rows,
    single,
    store_all,
    store_of,
    with_config,
    with_transition,
)


def without(plant, config_id):
    return replace(
        plant,
        configurations=tuple(c for c in plant.configurations if c.id != config_id),
        transitions=tuple(t for t in plant.transitions if config_id not in t.endpoints),
    )


def drop(path, sheets=(), columns=()):
    book = openpyxl.load_workbook(path)
    for name in sheets:
        del book[name]
    for sheet in book:
        headings = [cell for row in sheet.iter_rows(max_row=3) for cell in row]
        for cell in reversed([cell for cell in headings if cell.value in columns]):
            sheet.delete_cols(cell.column)
    book.save(path)


class Reconciler(Analyst):
    def __init__(self, workspace, folder):
        super().__init__(workspace)
        self.path = folder / "download.xlsx"

    def reconcile(self, *plants, day=None, choose="", **dropped):
        write_rdt(self.path, plants)
        if dropped:
            drop(self.path, **dropped)
        answers = {"conflicts": choose}
        return self.workspace.import_files(
            [self.path], answers=answers, as_caiso=True, day=day or june(15)
        )

    def conflicts(self, *plants, **options):
        last_edit = self.workspace.latest_edit()
        with pytest.raises(UnsettledConflictsError) as refusal:
            self.reconcile(*plants, **options)
        assert self.workspace.latest_edit() == last_edit
        return [(line.subject, *line.texts) for line in refusal.value.reconciliation.conflicts]

    @property
    def draft(self):
        return self.workspace.draft("MESA")

    @property
    def copies(self):
        return self.workspace.revisions.master_file("MESA").copies

    def unsent_values(self):
        return [(item.change.old, item.change.new) for item in self.unsent()]


def outcomes(report):
    return {line.subject: line.value.outcome for line in report.reconciliation.lines}


def warnings(report):
    return " ".join(finding.message for finding in report.findings if "file." in finding.rule)


@pytest.fixture
def newcomer(workspace, tmp_path, set_clock):
    set_clock(at("09:00", date(2027, 12, 1)))
    return Reconciler(workspace, tmp_path)


@pytest.fixture
def analyst(workspace, newcomer):
    store_all(workspace, msg(max_starts=2), single())
    workspace.accept_all(NEW_YEAR)
    return newcomer


def test_each_field_is_compared_three_ways_and_stored_in_one_edit(analyst, workspace):
    analyst.edit(lambda _: msg(max_starts=3, om_cost=7, min_up=30))
    download = msg(max_starts=4, min_down=180, min_up=30)
    assert analyst.conflicts(download) == [("Plant › Starts a day", "2", "4", "3")]
    report = analyst.reconcile(download, choose="mine")
    assert outcomes(report) == {
        "Plant › Starts a day": "conflict",
        "Plant › Minimum down time (min)": "theirs",
        "Plant › Minimum up time (min)": "agreed",
        "Plant › O&M adder ($/MWh)": "mine",
    }
    assert analyst.draft == msg(max_starts=3, om_cost=7, min_up=30, min_down=180)
    assert (analyst.on(june(14)), analyst.on(june(15))) == (msg(max_starts=2), download)
    assert analyst.copies[-1].download == "download.xlsx"
    assert remembered_template(store_of(workspace)).path == analyst.path
    assert len(workspace.revisions.for_resource("SOLO")) == 1  # It is not in the download.

    again = analyst.reconcile(download)
    assert (again.change_count, set(outcomes(again).values())) == (0, {"mine"})
    workspace.commit(report.edit.reversed())
    assert (analyst.draft.min_down, len(analyst.copies)) == (None, 1)


def test_an_older_download_a_wrong_choice_and_a_file_of_prices_are_refused(analyst, write):
    analyst.reconcile(msg())
    with pytest.raises(InputError, match=r"older than CAISO's latest copy of MESA \(2027-06-15"):
        analyst.reconcile(single(), msg(), day=june(14))
    with pytest.raises(InputError, match="mine or caiso, not by theirs"):
        analyst.reconcile(msg(), choose="theirs")
    with pytest.raises(InputError, match="no registration to reconcile"):
        analyst.workspace.import_files([write("p.csv", "DATE,GAS\n2027-06-01,4")], as_caiso=True)
    assert len(analyst.copies) == 2


def test_a_request_that_is_recorded_meanwhile_stops_the_edit(analyst, workspace):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    write_rdt(analyst.path, [msg()])
    plan = workspace.imports.plan([analyst.path], mode=ImportMode.RECONCILE, download_day=june(15))
    analyst.send(june(1))
    with pytest.raises(ConflictError):
        workspace.commit(plan.edit)


@pytest.mark.parametrize(
    "edit",
    [
        lambda draft: with_config(draft, "C", min_up=15),
        lambda draft: with_transition(draft, "B", "C", time=35),
        lambda draft: replace(draft, transitions=(*draft.transitions, Transition("A", "C"))),
    ],
)
@pytest.mark.parametrize("choice", ["mine", "caiso"])
def test_a_removed_configuration_that_the_user_changed_is_one_conflict(analyst, edit, choice):
    analyst.edit(edit)
    mine = analyst.draft
    download = without(msg(max_starts=2), "C")
    ((subject, _, theirs, _),) = analyst.conflicts(download)
    assert (subject, theirs) == ("Configuration C", "removed")
    analyst.reconcile(download, choose=choice)
    assert analyst.draft == (mine if choice == "mine" else download)


def test_a_configuration_that_caiso_changed_comes_back_with_its_transitions(analyst):
    analyst.edit(lambda draft: without(draft, "C"))
    download = with_config(msg(max_starts=2), "C", pmax=290)
    ((_, _, theirs, mine),) = analyst.conflicts(download)
    assert (theirs, mine) == ("C, 210 to 290 MW; changed: PMax (MW)", "removed")
    analyst.reconcile(download, choose="caiso")
    assert analyst.draft == download


def test_the_cards_on_a_removed_configuration_are_named(analyst, workspace):
    past, coming = (hours(3, config="C", pmax=250, day=day) for day in (june(1), june(20)))
    store_all(workspace, card(past, name="Past"), card(coming, name="Coming"))
    message = warnings(analyst.reconcile(without(msg(), "C")))
    assert "configuration C. Check the 1 card" in message
    assert "Coming" in message


def test_a_configuration_that_both_added_goes_field_by_field(analyst):
    plant = with_duct_firing(msg(max_starts=2))
    analyst.edit(lambda _: with_config(plant, "DUCT", min_up=15, max_starts=1))
    download = with_config(plant, "DUCT", min_up=20, min_down=45)
    assert analyst.conflicts(download) == [("Duct › Minimum up time (min)", "", "20", "15")]
    analyst.reconcile(download, choose="caiso")
    assert analyst.draft == with_config(download, "DUCT", max_starts=1)


@pytest.mark.parametrize("is_accepted", [False, True])
def test_a_change_on_its_way_stays_there_and_is_not_unsent(analyst, is_accepted):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.send(june(1), wanted=august(2))
    if is_accepted:
        analyst.record("accept", 1, august(2))
    report = analyst.reconcile(msg(max_starts=4))
    assert outcomes(report)["Plant › O&M adder ($/MWh)"] == "mine"
    assert (report.reconciliation.completed_requests, analyst.unsent()) == ([], [])
    assert analyst.on(august(2)) == msg(max_starts=4, om_cost=7 if is_accepted else 2.5)

    report = analyst.reconcile(msg(max_starts=4, om_cost=9), day=june(20), choose="caiso")
    assert "Request 1 still asks for something other" in warnings(report)
    assert analyst.unsent_values() == [(7, 9)]


def test_a_change_that_the_draft_took_back_is_not_lost_when_caiso_makes_it(analyst):
    analyst.edit(lambda draft: changed(draft, max_starts=3))
    analyst.send(june(1))
    analyst.edit(lambda draft: changed(draft, max_starts=2))
    assert analyst.conflicts(msg(max_starts=3)) == [("Plant › Starts a day", "2", "3", "2")]
    analyst.reconcile(msg(max_starts=3), choose="mine")
    assert analyst.unsent_values() == [(3, 2)]


def test_a_request_is_complete_only_when_the_download_has_all_of_it(analyst, workspace):
    analyst.edit(lambda draft: changed(draft, om_cost=7))
    analyst.edit(lambda draft: changed(draft, om_cost=8), "SOLO")
    analyst.send(june(1), ids=("MESA", "SOLO"), wanted=june(14))
    download = msg(max_starts=2, om_cost=7)
    assert not analyst.reconcile(download, single(), day=june(10)).reconciliation.completed_requests
    # One plant's download completes it, since the other plant's earlier one had the rest.
    (request,) = analyst.reconcile(single(om_cost=8)).reconciliation.completed_requests
    assert request.likely_effective == june(14)
    with pytest.raises(InputError, match="cannot have taken effect after"):
        list(changes_to_accept([request], {1: june(16)}))


def test_a_request_that_caiso_made_late_is_offered_from_the_downloads_date(analyst):
    analyst.edit(lambda draft: changed(draft, max_starts=3))
    analyst.send(june(1), wanted=june(9))
    analyst.reconcile(msg(max_starts=2), day=june(10))
    (request,) = analyst.reconcile(msg(max_starts=3)).reconciliation.completed_requests
    assert request.likely_effective == june(15)


def test_a_configuration_id_in_another_case_is_the_same_configuration(analyst):
    plant = msg(max_starts=2)
    lower = apply_renames(plant.configurations, {"C": "c"}, "id")
    assert outcomes(analyst.reconcile(with_configurations(plant, lower, {"C": "c"}))) == {}
    assert analyst.on(june(15)) == plant


def test_a_request_that_only_undoes_a_waiting_one_is_not_complete(analyst):
    for starts in (3, 2):
        analyst.edit(lambda draft, starts=starts: changed(draft, max_starts=starts))
        analyst.send(june(1))
    assert not analyst.reconcile(msg(max_starts=2)).reconciliation.completed_requests


def test_what_a_download_has_no_place_for_is_kept_but_a_blank_cell_is_a_value(analyst):
    own = {"name": "Mesa", "ra_obligation": 200, "start_opportunity_cost": 50}
    analyst.reconcile(msg(**own), day=june(1))
    analyst.edit(lambda draft: changed(with_duct_firing(draft), name="Mesa Power"))
    analyst.send(june(2), FieldPath(config="DUCT"))
    report = analyst.reconcile(
        with_duct_firing(msg(om_cost=None)),
        sheets=["CONFIG_UNITS", "CONFIG_RAMP"],
        columns=["RES_NAME", "CONFIG_NAME", "RA_OBLIGATION", "SU_OPPORTUNITY_COST"],
    )
    assert analyst.on(june(15)) == with_duct_firing(msg(om_cost=None, **own))
    assert analyst.unsent_values() == [("Mesa", "Mesa Power")]
    assert len(report.reconciliation.completed_requests) == 1
    assert all(word in warnings(report) for word in ("Name", "Physical units", "RA obligation"))


def test_a_new_resource_is_taken_whole_and_a_draft_with_no_copy_field_by_field(newcomer):
    store_all(newcomer.workspace, msg(name="Mesa", max_starts=3, min_up=30))
    download = msg(max_starts=4, min_down=60), single()
    assert newcomer.conflicts(*download) == [("Plant › Starts a day", "", "4", "3")]
    newcomer.reconcile(*download, choose="caiso", columns=["RES_NAME"])
    assert newcomer.draft == msg(name="Mesa", max_starts=4, min_up=30, min_down=60)
    assert newcomer.unsent_values() == [(None, 30)]
    assert newcomer.workspace.revisions.master_file("SOLO").as_accepted == single()
    assert newcomer.workspace.draft("SOLO") == single()


def test_a_download_completes_a_waiting_first_registration(newcomer):
    store_all(newcomer.workspace, msg(min_up=30))
    newcomer.send(june(1))
    newcomer.edit(lambda _: msg())
    assert newcomer.conflicts(msg(min_up=30)) == [("Plant › Minimum up time (min)", "", "30", "")]
    report = newcomer.reconcile(msg(min_up=30), choose="mine")
    assert len(report.reconciliation.completed_requests) == 1
    assert newcomer.unsent_values() == [(30, None)]


def test_replacing_warns_of_what_it_erases_and_updating_erases_nothing(analyst, workspace, write):
    analyst.edit(lambda draft: changed(draft, max_starts=3))
    path = write("om.csv", "RES_ID,MIN_GEN,MAX_GEN,OPER_MAINT_COST\nMESA,50,300,3.1\n")
    assert warnings(workspace.import_files([path], update=True)) == ""
    assert analyst.draft == msg(max_starts=3, om_cost=3.1)
    message = warnings(workspace.import_files([path]))
    assert "erases what the file does not give: Configuration A" in message
    assert "overwrites 1 unsent change of MESA: Plant › Starts a day." in message
    path = write("om.csv", "RES_ID,OPER_MAINT_COST\nMESA,2.5\n")
    assert "Plant › O&M adder" in warnings(workspace.import_files([path], update=True))


def test_replacing_with_other_numbers_erases_nothing(analyst, workspace):
    write_rdt(analyst.path, [with_duct_firing(msg(max_starts=5))])
    assert warnings(workspace.import_files([analyst.path])) == ""


@st.composite
def edited(draw, plant):
    """Draw the plant after a few edits, from so few that two sides often meet."""
    for _ in range(draw(st.integers(0, 3))):
        name = draw(st.sampled_from("BCD"))
        value = draw(st.sampled_from([None, 10, 20]))
        action = draw(st.integers(0, 5))
        if action == 0:
            plant = changed(plant, min_up=value)
        elif action == 1:
            plant = with_config(plant, name, min_down=value)
        elif action == 2:
            plant = with_config(plant, name, heat=rows(HeatPoint, (100, value)))
        elif action == 3:
            plant = with_transition(plant, "B", "C", time=value)
        elif action == 4:
            plant = without(plant, name)
        elif not plant.configuration(name):
            added = (*plant.configurations, configuration(name, 1, 2, min_down=value))
            plant = replace(plant, configurations=added)
        elif not plant.transition("A", name):
            link = Transition("A", name, Decimal(value or 0))
            plant = replace(plant, transitions=(*plant.transitions, link))
    return plant


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.data())
def test_reconciling_never_loses_an_unsent_change_or_one_of_caisos(data):
    base = msg()
    sent = data.draw(edited(base))
    mine = data.draw(edited(data.draw(st.sampled_from([base, sent]))))
    theirs = data.draw(edited(data.draw(st.sampled_from([base, sent]))))
    values = reconcile(base, theirs, mine, changes_between(base, sent))
    conflicts = [value.path for value in values if value.is_conflict]

    # Each side's changes survive if it wins the conflicts, and elsewhere even if it loses them.
    for start, side, winning, losing in (
        (sent, mine, (), conflicts),
        (base, theirs, conflicts, ()),
    ):
        won, lost = merged_draft(mine, values, winning), merged_draft(mine, values, losing)
        for change in changes_between(start, side):
            path = change.path
            ends = [FieldPath(config=end) for end in path.move or ()]
            is_disputed = any(other.overlaps(path) or other in ends for other in conflicts)
            for merged in (won,) if is_disputed else (won, lost):
                if path.field or change.removes_record:
                    assert value_at(merged, path) == change.new
                    continue
                for name in ("min_down", "heat") if path.config else ("time",):
                    if (added := getattr(change.new, name)) != getattr(
                        value_at(base, path), name, None
                    ):
                        assert added is None or getattr(records_of(merged)[path], name) == added
                assert path in records_of(merged)
        assert all(won.configuration(end) for move in won.transitions for end in move.endpoints)


def test_the_first_whole_template_that_is_imported_is_offered_for_filling(analyst, workspace):
    def import_as(name, **dropped):
        write_rdt(path := analyst.path.with_name(name), [msg(max_starts=2)])
        drop(path, **dropped)
        workspace.import_files([path], update=True)
        return workspace.templates.remembered().path

    assert import_as("adders.xlsx", columns=["MIN_GEN", "MAX_GEN"]) is None
    assert import_as("caiso.xlsx").name == "caiso.xlsx"
    assert import_as("study.xlsx").name == "caiso.xlsx"
