"""These tests check that filling writes the user's changes, and leaves CAISO's alone."""

from datetime import date, datetime
from decimal import Decimal
from random import Random

import pytest
from openpyxl import load_workbook

from core import StagecardError
from core.exchange.formats.template.layout import CONFIGURATIONS, RESOURCES
from core.exchange.formats.template.writer import write_rdt
from core.model.configuration import Transition
from core.model.curves import HeatPoint, RampPoint
from core.model.other_columns import with_value
from core.model.request import RequestDetails
from tests.core.changes.analyst import with_duct_firing
from tests.plants import (
    changed,
    configuration,
    msg,
    revise,
    rows,
    single,
    store_all,
    with_config,
    with_transition,
)
from tests.workbooks import workbook

RECORDED = date(2024, 1, 1)


@pytest.fixture
def fill(workspace, tmp_path):
    """Return a function that fills CAISO's version of `msg()` with the user's version."""
    store_all(workspace, msg())
    workspace.accept_all(RECORDED)

    def fill_and_read(caiso, mine):
        write_rdt(template := tmp_path / "download.xlsx", [caiso])
        set_draft(workspace, mine)
        report = workspace.export_rdt(copy := tmp_path / "copy.xlsx", force=True, template=template)
        return workspace.imports.plan([copy]).resources[0], report.fill_report

    return fill_and_read


def set_draft(workspace, plant):
    draft = workspace.draft(plant.id)
    workspace.commit(workspace.registrations.edit_to_change("Edit", draft, plant))


def without_c(plant):
    kept = tuple(move for move in plant.transitions if "C" not in move.endpoints)
    return changed(plant, pmax=200, configurations=plant.configurations[:2], transitions=kept)


def heat(*rates):
    return rows(HeatPoint, *zip((120, 200), rates, strict=True))


def test_what_only_caiso_changed_stays_and_is_reported(fill):
    caiso = with_config(msg(min_down=180), "B", heat=heat(8100, 8000))
    caiso = changed(caiso, transitions=(*caiso.transitions, Transition("A", "C", Decimal(70))))
    copy, report = fill(caiso, msg(om_cost=4))
    assert copy == changed(caiso, om_cost=4)
    assert [(change.old, change.new) for change in report.changes] == [("2.5", "4")]
    assert [(cell.field, cell.stagecard, cell.template) for cell in report.left_alone] == [
        ("Minimum down time (MIN_OFF)", "blank", "180"),
        (
            "B › Heat rate",
            "[120 MW, 8000 Btu/kWh; 200 MW, 8000 Btu/kWh]",
            "[120 MW, 8100 Btu/kWh; 200 MW, 8000 Btu/kWh]",
        ),
        ("A → C", "none", "70 min"),
    ]


@pytest.mark.parametrize(
    ("caiso", "mine", "message"),
    [
        (
            msg(om_cost=3),
            msg(om_cost=4),
            r"MESA › .* was 2\.5\. Yours is 4, and the template has 3",
        ),
        (msg(om_cost=None), msg(om_cost=4), "the template has blank"),
        (
            with_config(msg(), "B", heat=heat(8100, 8000)),
            with_config(msg(), "B", heat=heat(8000, 7900)),
            "B › Heat rate was",
        ),
        (with_config(msg(), "C", pmin=215), without_c(msg()), "C › PMin .* Yours is to remove it"),
        (
            msg(transitions=(*msg().transitions, Transition("A", "C", Decimal(70)))),
            without_c(msg()),
            "A → C was none",
        ),
        (
            msg(transitions=(*msg().transitions, Transition("A", "C", Decimal(70)))),
            msg(transitions=(*msg().transitions, Transition("A", "C", Decimal(75)))),
            "was none. Yours is 75, and the template has 70",
        ),
    ],
)
def test_what_both_changed_is_an_error_and_nothing_is_written(fill, tmp_path, caiso, mine, message):
    with pytest.raises(StagecardError, match=message):
        fill(caiso, mine)
    assert not (tmp_path / "copy.xlsx").exists()


def test_a_cell_that_has_the_users_value_needs_no_change(fill):
    _, report = fill(msg(om_cost=4), msg(om_cost=4))
    assert report.lines == ["0 changes to the copy."]


def test_a_value_from_the_users_own_waiting_request_is_no_conflict(fill, workspace):
    revise(workspace, "MESA", om_cost=3)
    review = workspace.packages.review_to_send(workspace.drafts(), RequestDetails())
    workspace.commit(workspace.requests.edit_to_submit(review))
    copy, _ = fill(msg(om_cost=3), msg(om_cost=4))
    assert copy.om_cost == 4


def test_a_configuration_that_the_template_lacks_is_written_whole_and_named(fill):
    copy, report = fill(changed(without_c(msg()), pmax=300), msg(om_cost=4))
    assert copy == msg(om_cost=4)
    assert report.written_whole == ["MESA › C", "MESA › B → C", "MESA › C → B"]


@pytest.fixture
def own(workspace, tmp_path):
    """Return a recorded template with a row of marks, and columns that Stagecard does not know."""
    path = workbook(
        tmp_path / "own.xlsx",
        RESOURCE=[
            ["RES_ID", "MIN_GEN", "MAX_GEN", "FUEL_TYPE", "LOSS", "BUS", "MEMO", "TESTED"],
            ["Reference Only", *["Modifiable"] * 7],
            ["X", 10, 50, "OIL", 0.5, "12", "old", datetime.fromisoformat("2024-05-01")],
        ],
    )
    workspace.import_files([path])
    workspace.accept_all(RECORDED)
    return path


def test_unknown_columns_keep_their_kinds_of_cell_under_the_marks(own, workspace, tmp_path):
    plant = workspace.draft("X")
    texts = {"LOSS": "0.75", "BUS": "14", "MEMO": "=1+1", "TESTED": "2025-06-02", "NEW": "1"}
    for heading, text in texts.items():
        plant = with_value(plant, f"other:{heading}", text)
    set_draft(workspace, plant)
    store_all(workspace, single(heat=(), deb=()))
    report = workspace.export_rdt(tmp_path / "copy.xlsx", force=True, template=own).fill_report
    sheet = load_workbook(tmp_path / "copy.xlsx")["RESOURCE"]
    _, marks, filled, added = sheet.values
    assert marks == ("Reference Only", *["Modifiable"] * 7)
    assert filled[4:] == (0.75, "14", "=1+1", datetime.fromisoformat("2025-06-02"))
    assert sheet["G3"].data_type == "s"
    assert added == ("SOLO", 100, 300, "GAS", None, None, None, None)
    assert "Resources: NEW" in report.no_column


def test_only_a_change_is_missed_for_want_of_a_column(workspace, own, tmp_path):
    revise(workspace, "X", min_up=60, heat=rows(HeatPoint, (10, 9000), (50, 9000)))
    workspace.accept("X", date(2024, 3, 1))
    revise(workspace, "X", min_down=30, min_up=None)
    report = workspace.export_rdt(tmp_path / "copy.xlsx", force=True, template=own).fill_report
    assert report.no_column == [
        "Resources: Minimum up time (MIN_ON)",
        "Resources: Minimum down time (MIN_OFF)",
    ]
    assert report.changes == report.left_alone == []


def test_a_cell_that_cannot_be_read_is_left_unless_the_user_changed_it(workspace, own, tmp_path):
    book = load_workbook(own)
    book["RESOURCE"]["C3"] = "TBD"
    book.save(own)
    revise(workspace, "X", pmin=12)
    report = workspace.export_rdt(tmp_path / "copy.xlsx", force=True, template=own).fill_report
    assert "'TBD'" in report.left_alone[0].template
    revise(workspace, "X", pmax=55)
    with pytest.raises(StagecardError, match=r"MAX_GEN.* was 50\. Yours is 55.*'TBD'"):
        workspace.export_rdt(tmp_path / "copy.xlsx", force=True, template=own)


def test_a_draft_with_no_record_erases_no_unknown_column(workspace, tmp_path):
    headings = ["RES_ID", "MIN_GEN", "MAX_GEN", "MIN_ON", "BUS"]
    own = workbook(tmp_path / "own.xlsx", RESOURCE=[headings, ["SOLO", 90, 300, 60, "N1"]])
    store_all(workspace, single())
    workspace.export_rdt(tmp_path / "copy.xlsx", template=own)
    assert list(load_workbook(tmp_path / "copy.xlsx").active.values)[1] == (
        ("SOLO", 100, 300, None, "N1")
    )


def cells_of(path):
    """Return each filled cell by its sheet, its row's IDs, its place in a curve, and its code."""
    cells = {}
    for sheet in load_workbook(path):
        table = list(sheet.values)
        if len(table) < 3 or "RES_ID" not in table[2]:
            continue
        seen = []
        for row in table[3:]:
            values = dict(zip(table[2], row, strict=True))
            ends = values.get("FROM_CONFIG"), values.get("TO_CONFIG")
            owner = values["RES_ID"], ends if ends[0] else values.get("CONFIG_ID")
            for code, value in values.items():
                if value is not None:
                    cells[sheet.title, *owner, seen.count(owner), code] = value
            seen.append(owner)
    return cells


def random_edits(random):
    """Return edits of which no two touch the same field, in a random order."""
    number = random.randint(41, 59)
    ramp = rows(RampPoint, (50, 5, 10), (number + 20, 6, 9), (100, 5, 10))

    def add_d(plant):
        links = rows(Transition, ("A", "D", number), ("D", "A", 5))
        configurations = (*plant.configurations, configuration("D", 105, 115))
        return changed(plant, configurations=configurations, transitions=plant.transitions + links)

    edits = [
        lambda plant: changed(plant, om_cost=number),
        lambda plant: changed(plant, name=f"={number}"),
        lambda plant: changed(plant, min_down=number),
        lambda plant: with_value(plant, "other:LOSS", str(number)),
        lambda plant: with_config(plant, "A", min_up=number),
        lambda plant: with_config(plant, "A", ramp=ramp),
        lambda plant: with_config(plant, "B", heat=heat(8000 + number, 8000)),
        lambda plant: with_config(plant, "B", starts=()),
        lambda plant: with_config(plant, "B", unit_sets=(("GT1", "ST"), ("GT2", "ST"))),
        lambda plant: with_transition(plant, "A", "B", time=number),
        lambda plant: with_transition(plant, "B", "A", time=None),
        lambda plant: changed(
            plant,
            configurations=tuple(config for config in plant.configurations if config.id != "C"),
            transitions=tuple(move for move in plant.transitions if "C" not in move.endpoints),
        ),
        add_d,
    ]
    random.shuffle(edits)
    return edits


def edited(plant, edits):
    for edit in edits:
        plant = edit(plant)
    return plant


@pytest.mark.parametrize("seed", range(8))
def test_a_filled_template_differs_in_just_the_changes_of_the_review(workspace, tmp_path, seed):
    random = Random(seed)
    edits = random_edits(random)
    mine, caisos = edits[: random.randint(1, 6)], edits[6 : random.randint(6, 12)]
    plant = with_value(msg(), "other:LOSS", "1")
    store_all(workspace, plant)
    workspace.accept_all(RECORDED)
    set_draft(workspace, edited(plant, mine))
    caiso = edited(plant, caisos)
    if not caiso.stage("C"):
        caiso = plant  # What a template lacks is written whole, which another test covers.
    write_rdt(original := tmp_path / "download.xlsx", [caiso, msg(id="ZED")])
    write_rdt(expected := tmp_path / "expected.xlsx", [edited(caiso, mine), msg(id="ZED")])

    review = workspace.packages.review_to_send(workspace.drafts(), RequestDetails())
    copy = tmp_path / "copy.xlsx"
    workspace.packages.export(copy, review, True, lambda *_: None, original)

    before, after = cells_of(original), cells_of(copy)
    assert after == cells_of(expected)
    differing = [key for key in before | after if before.get(key) != after.get(key)]
    assert {key[1:3] for key in differing} == {
        ("MESA", change.path.move or change.path.config) for change in review.changes
    }
    single_values = [change for change in review.changes if change.place.table is None]
    for change in (change for change in single_values if change.kind == "value"):
        sheet = (CONFIGURATIONS if change.path.config else RESOURCES).sheet
        key = sheet, "MESA", change.path.config, 0, change.place.field.code
        assert str(after[key]) == change.old_and_new_text[1]


@pytest.mark.parametrize("as_package", [False, True])
def test_an_old_template_that_would_give_a_faulty_registration_blocks_the_copy(
    workspace, tmp_path, as_package
):
    store_all(workspace, with_duct_firing(msg()))
    workspace.accept_all(RECORDED, existing=True)
    set_draft(workspace, with_duct_firing(msg(om_cost=4)))
    template, copy = tmp_path / "download.xlsx", tmp_path / "copy.xlsx"
    forms = []

    def export(in_template, force=False):
        write_rdt(template, [in_template])
        if not as_package:
            return workspace.export_rdt(copy, force=force, template=template)
        details = RequestDetails(submitted=date(2027, 6, 1), wanted=date(2027, 7, 1))
        review = workspace.packages.review_to_send(workspace.drafts(), details)
        return workspace.packages.export(
            copy, review, force, lambda _, form: forms.append(form), template
        )

    def on_template(report):
        return {finding.rule for finding in report.findings if finding.rule.startswith("template")}

    report = export(msg())
    assert (report.written, copy.exists(), forms) == (False, False, [])
    assert on_template(report) == {"template.out-of-date", "template.differs"}
    assert "Download a new template" in report.findings[0].message

    forced = export(msg(), force=True)
    assert load_workbook(copy).sheetnames[0] == "DRAFT WITH ERRORS"
    assert [form.findings for form in forms] == [forced.findings] * as_package

    # An error that the template has by itself is not one that filling it makes.
    report = export(changed(with_duct_firing(msg()), pmax=msg().pmax))
    assert (report.written, on_template(report)) == (True, {"template.differs"})
    assert on_template(export(with_duct_firing(msg()))) == set()
