"""These tests read templates that give only part of a registration."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core.changes.field_changes import value_at
from core.exchange.formats.survey import FileSurvey
from core.exchange.formats.template.given import GivenColumns
from core.exchange.formats.template.reader import read_registrations
from core.exchange.formats.template.writer import write_rdt
from core.exchange.reading.files import read_sheets
from core.exchange.reading.problems import ReadingState
from core.model.curves import Certification, HeatPoint, RampPoint, StartSegment
from core.model.errors import InputError
from core.model.field_change import FieldPath
from core.model.fields import FieldKind, fields_of
from core.model.import_mode import ImportMode
from core.model.mapping import ColumnMapping
from core.model.other_columns import with_value
from core.model.template_columns import TemplateColumns
from tests.plants import changed, configuration, msg, rows, store_all, with_config, with_transition

STARTS = rows(StartSegment, (0, 60, 100, 0), (480, 90, 150, 0), (2880, 120, 200, 0))
SERVICES = rows(Certification, ("SPIN", 20), ("NON_SPIN", 30))
PLANT = with_config(msg(min_up=60), "A", starts=STARTS, services=SERVICES)


@pytest.fixture
def update(workspace, write):
    store_all(workspace, PLANT)

    def plan(*texts):
        paths = [write(f"part{index}.csv", text) for index, text in enumerate(texts)]
        return workspace.imports.plan(paths, mode=ImportMode.UPDATE)

    return plan


def with_a(**values):
    return with_config(PLANT, "A", **values)


CHANGES = {
    "RES_ID,OPER_MAINT_COST\n mesa ,3.1": changed(PLANT, om_cost=3.1),
    "Resource ID,PMax\nMESA,310": changed(PLANT, pmax=310),
    "RES_ID,MIN_GEN,MAX_GEN,MIN_ON,MIN_OFF\nMESA,,,,0": changed(PLANT, min_down=0),
    "RES_ID,PGA_NAME\nMESA,Mesa Power": with_value(PLANT, "other:PGA_NAME", "Mesa Power"),
    "RES_ID,CONFIG_ID,MIN_ON\nMESA,b,90": with_config(PLANT, "B", min_up=90),
    "RES_ID,CONFIG_ID,STARTUP_YN\nMESA,A,N": with_a(can_start=False),
    "RES_ID,CONFIG_ID,TAG\nMESA,A,007": with_a(other_values=(("TAG", "007"),)),
    "RES_ID,FROM_CONFIG,TO_CONFIG,TRANSITION_COST\nMESA,a,b,900": with_transition(
        PLANT, "A", "B", cost=900
    ),
    "RES_ID,CONFIG_ID,HEAT_MW_OUTPUT,HEAT_HEAT_RATE\nMESA,A,50,9000\nMESA,A,75,8500\n"
    "MESA,A,100,": with_a(heat=rows(HeatPoint, (50, 9000), (75, 8500), (100, 8000))),
    "RES_ID,CONFIG_ID,BEST_RAMP_RATE\nMESA,A,\nMESA,A,12": with_a(
        ramp=rows(RampPoint, (50, 5, 10), (100, 5, 12))
    ),
    "RES_ID,CONFIG_ID,STRT_COOLING_TIME,STRT_STARTUP_MMA\nMESA,A,480,700": with_a(
        starts=(STARTS[0], changed(STARTS[1], maintenance_adder=700), STARTS[2])
    ),
    "RES_ID,CONFIG_ID,AS_TYPE,AS_CAPACITY\nMESA,A,SPIN,25": with_a(
        services=rows(Certification, ("SPIN", 25), ("NON_SPIN", 30))
    ),
    "RES_ID,CONFIG_ID,UNIT_ID\nMESA,A,GT1\nMESA,A,ST": with_a(unit_sets=(("GT1", "ST"),)),
}


def test_an_update_changes_only_what_it_gives(update):
    for text, expected in CHANGES.items():
        assert update(text).resources == [expected], text


@pytest.mark.parametrize("heading", ["code", "heading"])
def test_any_one_column_is_enough(update, heading):
    owners = [
        (FieldPath(), "RES_ID", "MESA"),
        (FieldPath(config="B"), "RES_ID,CONFIG_ID", "MESA,B"),
        (FieldPath(move=("A", "B")), "RES_ID,FROM_CONFIG,TO_CONFIG", "MESA,A,B"),
    ]
    for owner, id_headings, ids in owners:
        for name, field in fields_of(owner.record_type).items():
            if name in ("id", "source", "target", "unit_sets"):
                continue
            value = "N" if field.kind is FieldKind.FLAG else "7"
            text = f"{id_headings},{getattr(field, heading)}\n{ids},{value}"
            (updated,) = update(text).resources
            stored = value_at(updated, replace(owner, field=name))
            assert field.format_value(stored) in ("7", "No"), text


def test_a_whole_curve_replaces_the_stored_one_and_names_what_is_lost(update):
    report = update(
        "RES_ID,CONFIG_ID,STRT_COOLING_TIME,STRT_STARTUP_TIME,STRT_STARTUP_FUEL,STRT_STARTUP_AUX\n"
        "MESA,A,0,60,100,0\nMESA,A,2880,120,200,0"
    )
    assert report.resources == [with_a(starts=(STARTS[0], STARTS[2]))]
    assert "what A has at 480 min" in report.findings[0].message


def test_files_add_up_and_may_add_records(update):
    report = update(
        "RES_ID,FROM_CONFIG,TO_CONFIG,TRANSITION_RAMP_TIME\nMESA,C,d,15",
        "RES_ID,CONFIG_ID,MIN_GEN,MAX_GEN\nMESA,D,310,330",
        "RES_ID,MIN_ON\nMESA,75",
        "RES_ID,MIN_GEN,MAX_GEN\nMESA,,330\nBUTTE,10,40",
    )
    mesa, butte = report.resources
    assert (mesa.min_up, mesa.pmin, mesa.pmax, butte.pmax) == (75, 50, 330, 40)
    assert (mesa.configuration("D").pmin, mesa.transition("C", "D").time) == (310, 15)
    assert mesa.configurations[:3] == PLANT.configurations


REFUSED = {
    "RES_ID,MIN_ON\nMESSA,5": r"cell A2 \(RES_ID\): MESSA is not registered",
    "RES_ID,CONFIG_ID,MIN_ON\nMESA,Z,5": "MESA has no configuration Z",
    "RES_ID,FROM_CONFIG,TO_CONFIG,TRANSITION_COST\nMESA,A,Z,5": "MESA has no configuration Z",
    "RES_ID,MIN_ON\nMESA,5\nMESA,6": r"B3 \(MIN_ON\).*B2 \(MIN_ON\) gives MESA another value",
    "RES_ID,CONFIG_ID,STRT_STARTUP_MMA\nMESA,A,700": "A has 3 rows .* and the file has 1",
    # A card that lacks its hours must not change the registered PMax.
    "RES_ID,TRADE_DATE,PMax\nMESA,2025-07-15,250": "has no column",
}


def test_an_update_that_cannot_be_placed_is_refused(update):
    for text, cause in REFUSED.items():
        with pytest.raises(InputError, match=cause):
            update(text)


def test_a_plain_import_still_needs_its_columns(workspace, write):
    store_all(workspace, PLANT)
    with pytest.raises(InputError, match="no column MAX_GEN"):
        workspace.imports.plan([write("om.csv", "RES_ID,OPER_MAINT_COST\nMESA,3")])


def test_an_export_changes_nothing_and_a_new_resource_is_read_whole(workspace, tmp_path):
    repeated = replace(PLANT, configurations=(*PLANT.configurations, configuration("C", 1, 2)))
    bare = with_config(repeated, "C", heat=(), ramp=(), starts=(), unit_sets=())
    store_all(workspace, bare)
    write_rdt(tmp_path / "all.xlsx", [bare, msg(id="NEW")])
    report = workspace.imports.plan([tmp_path / "all.xlsx"], mode=ImportMode.UPDATE)
    assert (report.resources, report.change_count) == ([bare, msg(id="NEW")], 1)


def test_a_download_says_nothing_of_the_columns_and_sheets_that_it_lacks(write):
    path = write("download.csv", "RES_ID,MIN_GEN,MAX_GEN,MIN_ON\nMESA,50,320,")
    tables = FileSurvey(read_sheets(path), ColumnMapping(), ReadingState()).tables
    (read,) = read_registrations(tables, TemplateColumns())
    given = GivenColumns(tables)
    base = with_value(PLANT, "other:PGA_NAME", "Mesa Power")
    assert given.completed(read, base) == replace(base, pmax=Decimal(320), min_up=None)
    assert given.has("mesa", FieldPath(field="min_up"))
    assert not given.has("MESA", FieldPath(config="A", field="heat"))
