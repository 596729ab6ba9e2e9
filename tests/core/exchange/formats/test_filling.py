from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.styles import PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from PIL import Image as Picture

from core import StagecardError, Workspace
from core.model.curves import BidSegment, HeatPoint
from core.model.edit import Change, Edit
from tests.libreoffice import converted
from tests.plants import changed, msg, rows, store_all, two_on_one, with_config

YELLOW = PatternFill("solid", fgColor="FFFF00")


@pytest.fixture
def template(tmp_path):
    """A workbook as a user might have it: other columns, other sheets, and their own dressing."""
    made = Workbook()
    plants = made.active
    plants.title = "RESOURCE"
    plants.append(["Downloaded"])
    plants.append(["RES_ID", "MEMO", "MAX_GEN", "MIN_GEN", "FUEL_TYPE", "USE_LIMIT"])
    plants.append(["X", "keep me", 300, "100", "GAS", "No"])
    plants.append(["Y", "other", 50, 10, "GAS", "No"])
    plants["C3"].comment = Comment("Tested in May", "Desk")
    Picture.new("RGB", (4, 4)).save(logo := BytesIO(), "png")
    plants.add_image(Image(logo), "H1")
    heat = made.create_sheet("HEATRATE")
    heat.append(["RES_ID", "HEAT_MW_OUTPUT", "HEAT_HEAT_RATE", "SOURCE", "INPUT"])
    for row, line in enumerate(
        (("X", 100, 9000), ("X", 200, 8500), ("X", 300, 8000), ("Y", 10, 9900), ("Y", 50, 9500)), 2
    ):
        heat.append([*line, f"test {line[1]}", f"=B{row}*C{row}/1000"])
        heat.cell(row, 3).fill = YELLOW
    heat["C6"].comment = Comment("Estimate", "Desk")
    heat.add_data_validation(DataValidation("list", formula1='"X,Y"', sqref="A2:A6"))
    made.create_sheet("Notes").append(["=SUM(HEATRATE!C2:C6)", "=HEATRATE!$C$6", '="C6"'])
    made.save(path := tmp_path / "own.xlsx")
    return path


@pytest.fixture
def fill(workspace, template, tmp_path):
    def filled(source=template, **values):
        workspace.import_files([source])
        before = workspace.draft("X")
        workspace.commit(Edit.of("Edit", Change(before, changed(before, **values))))
        original = source.read_bytes()
        report = workspace.export_rdt(tmp_path / "out.xlsx", ["X"], template=source)
        assert source.read_bytes() == original
        with Workspace(tmp_path / "check.stagecard") as check:
            check.import_files([tmp_path / "out.xlsx"])
            assert report.filled.no_column or check.drafts() == workspace.drafts()
        return load_workbook(tmp_path / "out.xlsx"), report.filled

    return filled


def values(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def rezipped(path, part, change):
    with ZipFile(BytesIO(path.read_bytes())) as source, ZipFile(path, "w") as target:
        for name in {*source.namelist(), part}:
            data = source.read(name) if name in source.namelist() else b""
            target.writestr(name, change(data) if name == part else data)


def test_only_the_cells_that_differ_change(fill, template):
    copy, report = fill(use_limited=True)
    assert [(c.sheet, c.cell, c.old, c.new) for c in report.changes] == [
        ("RESOURCE", "F3", "No", "Yes")
    ]
    assert values(copy["RESOURCE"])[2] == ["X", "keep me", 300, "100", "GAS", "Yes"]
    assert values(copy["HEATRATE"]) == values(load_workbook(template)["HEATRATE"])
    assert (copy["RESOURCE"]["C3"].comment.text, len(copy["RESOURCE"]._images)) == (
        "Tested in May",
        1,
    )
    assert report.not_kept == report.no_column == []


def test_a_resource_keeps_its_row_when_its_limits_change(fill):
    copy, _ = fill(pmin=90, heat=rows(HeatPoint, (90, 9000), (200, 8500), (300, 8000)))
    assert values(copy["RESOURCE"])[2][:4] == ["X", "keep me", 300, 90]
    assert values(copy["HEATRATE"])[1][:4] == ["X", 90, 9000, "test 100"]


def test_an_added_row_is_dressed_like_its_neighbour_and_the_rest_moves_down(fill):
    copy, _ = fill(heat=rows(HeatPoint, (100, 9000), (150, 8700), (200, 8500), (300, 8000)))
    heat = copy["HEATRATE"]
    assert values(heat)[2:4] == [
        ["X", 150, 8700, None, "=B3*C3/1000"],
        ["X", 200, 8500, "test 200", "=B4*C4/1000"],
    ]
    assert (heat["C3"].fill.fgColor.rgb, heat["C7"].comment.text) == ("00FFFF00", "Estimate")
    assert str(heat.data_validations.dataValidation[0].sqref) == "A2:A7"
    assert values(copy["Notes"]) == [["=SUM(HEATRATE!C2:C7)", "=HEATRATE!$C$7", '="C6"']]


def test_a_removed_row_takes_its_own_cells_and_says_so(fill):
    copy, report = fill(heat=rows(HeatPoint, (100, 9000), (300, 8000)))
    assert [row[3] for row in values(copy["HEATRATE"])[1:]] == [
        "test 100",
        "test 300",
        "test 10",
        "test 50",
    ]
    assert values(copy["Notes"])[0][:2] == ["=SUM(HEATRATE!C2:C5)", "=HEATRATE!$C$5"]
    assert "HEATRATE: your own D3 went with a removed row." in report.not_kept


def test_fields_with_no_column_are_listed(fill):
    _, report = fill(min_up=60, deb=rows(BidSegment, (100, 300, 50)))
    assert report.no_column == [
        "Resources: Minimum up time (MIN_ON)",
        "Default energy bid: no sheet",
    ]


def test_a_workbook_saved_by_libreoffice_keeps_its_formulas_and_their_values(
    fill, template, tmp_path
):
    made = load_workbook(template)
    made["RESOURCE"]["D4"], made["HEATRATE"]["C3"] = "=C4/5", "=C2-500"
    made.save(template)
    copy, report = fill(
        converted(template, "xlsx"), heat=rows(HeatPoint, (100, 9100), (200, 8500), (300, 8000))
    )
    assert (
        copy["RESOURCE"]["D4"].value,
        load_workbook(tmp_path / "out.xlsx", data_only=True)["RESOURCE"]["D4"].value,
    ) == ("=C4/5", 10)
    # It would have become 8,600 when Excel recalculated it.
    assert copy["HEATRATE"]["C3"].value == 8500
    assert "HEATRATE!C3: the formula =C2-500 was replaced by a value." in report.not_kept


def test_a_formula_of_another_resource_does_not_follow_the_change(fill, template):
    made = load_workbook(template)
    made["RESOURCE"]["D4"] = "=D3/10"
    made.save(template)
    copy, report = fill(
        converted(template, "xlsx"), pmin=120, heat=rows(HeatPoint, (120, 9000), (300, 8000))
    )
    assert copy["RESOURCE"]["D4"].value == 10
    assert "RESOURCE!D4: the formula =D3/10 was replaced by a value." in report.not_kept


def test_a_total_over_changed_rows_does_not_keep_its_old_result(fill, template, tmp_path):
    made = load_workbook(template)
    made["Notes"].append(["=SUM(HEATRATE!E2:E6)", "=SUM(HEATRATE!B:B)", "=RESOURCE!C3"])
    made.save(template)
    points = rows(HeatPoint, (100, 9000), (200, 8500), (250, 8200), (300, 8000))
    _, report = fill(converted(template, "xlsx"), heat=points)
    shown = load_workbook(tmp_path / "out.xlsx", data_only=True)["Notes"]
    assert [cell.value for cell in shown[2]] == [None, None, 300]
    assert "Notes!A2 and Notes!B2, which use changed cells" in report.not_kept[-1]


def test_excels_newer_drop_downs_are_kept_and_what_is_lost_is_listed(fill, template):
    extension = (
        b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}" xmlns:x14="urn:x"'
        b' xmlns:xm="urn:m">'
        b'<x14:dataValidations><x14:dataValidation type="list" allowBlank="1">'
        b"<x14:formula1><xm:f>Notes!$A$1:$A$3</xm:f>"
        b"</x14:formula1><xm:sqref>E3:E9</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>"
    )
    rezipped(
        template,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</worksheet>", extension + b"</worksheet>"),
    )
    rezipped(template, "xl/ctrlProps/ctrlProp1.xml", lambda _: b"<formControlPr/>")
    copy, report = fill(use_limited=True)
    (kept,) = copy["RESOURCE"].data_validations.dataValidation
    assert (kept.formula1, str(kept.sqref)) == ("Notes!$A$1:$A$3", "E3:E9")
    assert report.not_kept == ["Its form controls: 0 of 1 kept."]


def test_the_original_is_never_the_target(workspace, template):
    workspace.import_files([template])
    with pytest.raises(StagecardError, match="never changed"):
        workspace.export_rdt(template, template=template)


@pytest.mark.parametrize(
    "after",
    [
        two_on_one(),
        with_config(msg(), "B", heat=(), starts=()),
        msg(pmax=200, configurations=msg().configurations[:2], transitions=msg().transitions[:2]),
        msg(id="NEW", name="=1+1"),
    ],
)
def test_any_change_to_an_msg_comes_back_from_the_copy(workspace, tmp_path, after):
    own, copy = tmp_path / "own.xlsx", tmp_path / "copy.xlsx"
    with Workspace(tmp_path / "earlier.stagecard") as earlier:
        store_all(earlier, msg(), msg(id="ZED"))
        earlier.export_rdt(own)
        store_all(workspace, after)
        workspace.export_rdt(copy, template=own)
        earlier.import_files([copy])
        assert set(earlier.drafts()) == set(
            {p.id: p for p in (msg(), msg(id="ZED"), after)}.values()
        )
    assert workspace.export_rdt(tmp_path / "again.xlsx", template=copy).filled.changes == []


def test_the_real_fleet_needs_no_change_to_its_own_workbook(workspace, shared, tmp_path):
    workspace.import_files([shared / "fleet.xlsx"])
    report = workspace.export_rdt(tmp_path / "out.xlsx", template=shared / "fleet.xlsx").filled
    assert (report.changes, report.no_column, report.not_kept) == ([], [], [])
