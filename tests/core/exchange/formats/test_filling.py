"""These tests cover writing registrations into a copy of the user's own workbook."""

import re
from io import BytesIO

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.chart import LineChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table
from openxml_audit import OpenXmlValidator
from PIL import Image as Picture

from core import StagecardError, Workspace
from core.model.curves import BidSegment, HeatPoint
from tests.libreoffice import converted
from tests.plants import msg, revise, rows, store_all, two_on_one, with_config
from tests.workbooks import changed_parts, parts_of, repack, workbook

YELLOW = PatternFill("solid", fgColor="FFFF00")
LINKS = "xl/_rels/workbook.xml.rels"


@pytest.fixture
def template(tmp_path):
    """Return a workbook as a user might have it, with other columns, sheets and formatting."""
    book = Workbook()
    plants = book.active
    plants.title = "RESOURCE"
    plants.append(["Downloaded"])
    plants.append(["RES_ID", "MEMO", "MAX_GEN", "MIN_GEN", "FUEL_TYPE", "USE_LIMIT"])
    plants.append(["X", "keep me", 300, "100", "GAS", "No"])
    plants.append(["Y", "other", 50, 10, "GAS", "No"])
    plants["C3"].comment = Comment("Tested in May", "Desk")
    Picture.new("RGB", (4, 4)).save(logo := BytesIO(), "png")
    plants.add_image(Image(logo), "H1")
    heat = book.create_sheet("HEATRATE")
    heat.append(["RES_ID", "HEAT_MW_OUTPUT", "HEAT_HEAT_RATE", "SOURCE", "INPUT"])
    for row, line in enumerate(
        (("X", 100, 9000), ("X", 200, 8500), ("X", 300, 8000), ("Y", 10, 9900), ("Y", 50, 9500)), 2
    ):
        heat.append([*line, f"test {line[1]}", f"=B{row}*C{row}/1000"])
        heat.cell(row, 3).fill = YELLOW
    heat["C6"].comment = Comment("Estimate", "Desk")
    heat.add_data_validation(DataValidation("list", formula1='"X,Y"', sqref="A2:A6"))
    book.create_sheet("Notes").append(["=SUM(HEATRATE!C2:C6)", "=HEATRATE!$C$6", '="C6"'])
    book.save(path := tmp_path / "own.xlsx")
    return path


@pytest.fixture
def fill(workspace, template, tmp_path):
    """Return a function that revises resource X, fills a copy, and returns it with the report."""

    def revise_and_fill(source=template, **values):
        workspace.import_files([source])
        revise(workspace, "X", **values)
        original = source.read_bytes()
        report = workspace.export_rdt(tmp_path / "out.xlsx", ["X"], template=source)
        assert source.read_bytes() == original
        with Workspace(tmp_path / "check.stagecard") as check:
            check.import_files([tmp_path / "out.xlsx"])
            assert report.fill_report.no_column or check.drafts() == workspace.drafts()
        return load_workbook(tmp_path / "out.xlsx"), report.fill_report

    return revise_and_fill


def values(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def test_only_the_cells_that_differ_change(fill, template):
    copy, report = fill(use_limited=True)
    assert [(change.sheet, change.cell, change.old, change.new) for change in report.changes] == [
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


def test_an_added_row_is_formatted_like_its_neighbour_and_the_rest_moves_down(fill):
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
    book = load_workbook(template)
    book["RESOURCE"]["D4"] = "=C4/5"
    book["HEATRATE"]["C3"] = "=C2-500"
    book.save(template)
    copy, report = fill(
        converted(template, "xlsx"), heat=rows(HeatPoint, (100, 9100), (200, 8500), (300, 8000))
    )
    assert (
        copy["RESOURCE"]["D4"].value,
        load_workbook(tmp_path / "out.xlsx", data_only=True)["RESOURCE"]["D4"].value,
    ) == ("=C4/5", 10)
    # It would have become 8,600 when Excel recalculated it.
    assert copy["HEATRATE"]["C3"].value == 8500
    assert report.not_kept[0].startswith("HEATRATE!C3: the formula =C2-500 was replaced by")


@pytest.mark.parametrize(
    "formula",
    ["=D3/10", "=Floor/10", "=Notes!A2", '=INDIRECT("D3")/10', "{=D3/10}"],
)
def test_a_formula_of_another_resource_does_not_follow_the_change(
    fill, template, tmp_path, formula
):
    book = load_workbook(template)
    book.defined_names["Floor"] = DefinedName("Floor", attr_text="RESOURCE!$D$3")
    book["RESOURCE"].add_table(Table(displayName="Plants", ref="A2:F4"))
    book["RESOURCE"]["D3"] = 100
    book["Notes"]["A2"] = "=SUM(Plants[MAX_GEN])/35"
    is_array = formula.startswith("{")
    book["RESOURCE"]["D4"] = ArrayFormula("D4", formula.strip("{}")) if is_array else formula
    book.save(template)
    heat = rows(HeatPoint, (120, 9000), (310, 8000))
    _, report = fill(converted(template, "xlsx"), pmin=120, pmax=310, heat=heat)
    assert recalculated(tmp_path / "out.xlsx")["RESOURCE"]["D4"].value == 10
    assert any(loss.startswith("RESOURCE!D4: the formula") for loss in report.not_kept)


def recalculated(path):
    return load_workbook(converted(path, "xlsx"), data_only=True)


def test_what_refers_to_rows_follows_them_as_libreoffice_calculates_it(fill, template, tmp_path):
    book = load_workbook(template)
    book["HEATRATE"].add_table(Table(displayName="Heat", ref="A1:E6"))
    book.defined_names["Last"] = DefinedName("Last", attr_text="HEATRATE!$C$6")
    totals = ["SUM(Heat[INPUT])", "Last", "SUM(HEATRATE!B2:B4)", "SUM(HEATRATE!B5:B6)"]
    book["Notes"].append([f"={total}" for total in totals])
    book.save(template)
    points = rows(HeatPoint, (80, 9500), (100, 9000), (300, 8000), (320, 8000), (340, 8000))
    _, report = fill(converted(template, "xlsx"), pmin=80, pmax=340, heat=points)
    # MMBtu/h: 760, 900, 2400, 2560 and 2720 for X, and 99 and 475 for Y.
    assert values(recalculated(tmp_path / "out.xlsx")["Notes"])[1] == [9914, 9500, 1140, 60]
    assert "Notes!A2" in report.notes[0]


def test_formats_and_what_floats_follow_their_rows(fill, template):
    book = load_workbook(template)
    heat = book["HEATRATE"]
    chart = LineChart()
    heat.conditional_formatting.add("C2:C6", FormulaRule(["$B2>$B$6"], fill=YELLOW))
    heat.merge_cells("F5:G6")
    heat["D6"].hyperlink = Hyperlink("D6", location="HEATRATE!A5")
    heat.print_area = "A1:E6"
    heat.row_dimensions[6].height = 40
    chart.add_data(Reference(heat, 3, 5, 3, 6))
    heat.add_chart(chart, "H5")
    book.save(template)
    copy, _ = fill(pmin=200, heat=rows(HeatPoint, (200, 8500), (300, 8000)))
    heat = copy["HEATRATE"]
    (formatting,) = heat.conditional_formatting
    (rule,) = formatting.rules
    area = str(formatting.sqref)
    assert (area, rule.formula, str(heat.merged_cells)) == ("C2:C5", ["$B2>$B$5"], "F4:G5")
    assert (heat["D5"].hyperlink.location, heat.row_dimensions[5].height) == ("HEATRATE!A4", 40)
    assert heat.print_area == "'HEATRATE'!$A$1:$E$5"
    (chart,) = heat._charts
    assert (chart.anchor._from.row, chart.series[0].val.numRef.f) == (3, "'HEATRATE'!$C$4:$C$5")


def test_a_new_row_takes_what_its_neighbours_share_and_segments_are_renumbered(fill, tmp_path):
    original = workbook(
        tmp_path / "numbered.xlsx",
        RESOURCE=[["RES_ID", "MIN_GEN", "MAX_GEN", "FUEL_TYPE"], ["X", 100, 300, "GAS"]],
        HEATRATE=[
            ["SC_ID", "RES_ID", "SEGMENT_NUMBER", "HEAT_MW_OUTPUT", "HEAT_HEAT_RATE", "TESTED"],
            ["SC9", "X", 1, 100, 9000, "May"],
            ["SC9", "X", 2, 300, 8000, "June"],
        ],
    )
    copy, _ = fill(original, heat=rows(HeatPoint, (100, 9000), (200, 8500), (300, 8000)))
    assert values(copy["HEATRATE"])[2:] == [
        ["SC9", "X", 2, 200, 8500, None],
        ["SC9", "X", 3, 300, 8000, "June"],
    ]


STRICT = {
    b"schemas.openxmlformats.org/spreadsheetml/2006": b"purl.oclc.org/ooxml/spreadsheetml",
    b"schemas.openxmlformats.org/officeDocument/2006": b"purl.oclc.org/ooxml/officeDocument",
}


@pytest.mark.parametrize("spellings", [{}, STRICT], ids=["transitional", "strict"])
@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
def test_every_other_part_keeps_its_bytes(workspace, template, tmp_path, spellings, suffix):
    parts = parts_of(template) | {"docMetadata/LabelInfo.xml": b"<labelList  secret='1' />"}
    for old, new in spellings.items():
        parts = {name: data.replace(old, new) for name, data in parts.items()}
    repack(original := tmp_path / f"dressed{suffix}", parts)
    workspace.import_files([original])
    revise(workspace, "X", use_limited=True)
    workspace.export_rdt(copy := tmp_path / f"copy{suffix}", template=original)
    assert changed_parts(original, copy) - {"xl/workbook.xml"} == {"xl/worksheets/sheet1.xml"}
    assert workspace.imports.plan([copy]).edit.changes == ()


def test_shared_formulas_and_excels_list_of_formulas_follow_a_removed_row(fill, template, tmp_path):
    parts = parts_of(template)
    sheet = parts["xl/worksheets/sheet2.xml"].replace(
        b"<f>B2", b'<f t="shared" si="0" ref="E2:E6">B2'
    )
    parts["xl/worksheets/sheet2.xml"] = re.sub(rb"<f>B[^<]*</f>", b'<f t="shared" si="0"/>', sheet)
    parts["xl/calcChain.xml"] = b'<calcChain><c r="E2" i="2"/><c r="E3"/><c r="E6"/></calcChain>'
    link = b'<Relationship Id="c" Type="urn:x/calcChain" Target="calcChain.xml"/></Relationships>'
    parts[LINKS] = parts[LINKS].replace(b"</Relationships>", link)
    repack(template, parts)
    copy, _ = fill(pmin=200, heat=rows(HeatPoint, (200, 8500), (300, 8000)))
    assert [row[4] for row in values(copy["HEATRATE"])[1:]] == [
        f"=B{row}*C{row}/1000" for row in range(2, 6)
    ]
    chain = parts_of(tmp_path / "out.xlsx")["xl/calcChain.xml"]
    assert chain.endswith(b'<calcChain><c r="E2" i="2"/><c r="E5"/></calcChain>')


def test_a_forced_copy_opens_at_a_notice_and_has_no_error_that_its_original_lacks(
    workspace, template, tmp_path
):
    def errors(path):
        problems = OpenXmlValidator().validate(path).errors
        return {
            re.sub(r"\w*\d+", "", problem.description) for problem in problems
        }  # whichever sheet

    workspace.import_files([template])
    revise(workspace, "X", heat=rows(HeatPoint, (7, 9000), (8, 8000)))
    workspace.export_rdt(copy := tmp_path / "out.xlsx", template=template, force=True)
    assert "Do not submit it." in load_workbook(copy).active["A1"].value
    assert errors(copy) <= errors(template)


def test_a_value_merged_across_two_resources_is_refused(fill, template, tmp_path):
    book = load_workbook(template)
    book["RESOURCE"].merge_cells("F3:F4")
    book.save(template)
    with pytest.raises(StagecardError, match="RESOURCE!F3 is part of the merged cell F3:F4"):
        fill(use_limited=True)
    assert not (tmp_path / "out.xlsx").exists()


def test_a_copy_that_does_not_read_back_is_not_handed_over(fill, tmp_path, monkeypatch):
    monkeypatch.setattr("core.exchange.writing.editing.worksheet.Worksheet.put", lambda *_: None)
    with pytest.raises(StagecardError, match=r"would not read back .* RESOURCE, row 3"):
        fill(use_limited=True)
    assert not (tmp_path / "out.xlsx").exists()


def test_an_old_workbook_is_to_be_saved_as_xlsx(workspace, template, tmp_path):
    workspace.import_files([template])
    with pytest.raises(StagecardError, match=r"Save it from Excel as \.xlsx"):
        workspace.export_rdt(tmp_path / "out.xls", template=converted(template, "xls"))


def test_real_workbooks_change_only_where_they_must(workspace, shared, tmp_path):
    books = sorted(shared.glob("workbooks/*.xlsx"))
    for original in books:
        workspace.import_files([original])
        revise(workspace, "UNIT_A", min_up=180)
        workspace.export_rdt(copy := tmp_path / original.name, ["UNIT_A"], template=original)
        assert len(changed_parts(original, copy) - {"xl/workbook.xml"}) == 1, original.name
        assert workspace.imports.plan([copy]).edit.changes == ()
    assert len(books) == 14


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
    original = tmp_path / "own.xlsx"
    copy = tmp_path / "copy.xlsx"
    with Workspace(tmp_path / "earlier.stagecard") as earlier:
        store_all(earlier, msg(), msg(id="ZED"))
        earlier.export_rdt(original)
        store_all(workspace, after)
        workspace.export_rdt(copy, template=original)
        earlier.import_files([copy])
        latest_by_id = {plant.id: plant for plant in (msg(), msg(id="ZED"), after)}
        assert set(earlier.drafts()) == set(latest_by_id.values())
    assert workspace.export_rdt(tmp_path / "again.xlsx", template=copy).fill_report.changes == []


def test_the_real_fleet_needs_no_change_to_its_own_workbook(workspace, shared, tmp_path):
    workspace.import_files([shared / "fleet.xlsx"])
    report = workspace.export_rdt(tmp_path / "out.xlsx", template=shared / "fleet.xlsx").fill_report
    assert (report.changes, report.no_column, report.not_kept) == ([], [], [])


def test_a_formula_that_a_new_row_cannot_take_is_named(fill, template):
    book = load_workbook(template)
    book["HEATRATE"]["F1"] = "Step"
    book["HEATRATE"]["F4"] = "=B4-B3"
    book.save(template)
    points = (100, 9000), (150, 8700), (200, 8500), (300, 8000)
    _, report = fill(converted(template, "xlsx"), heat=rows(HeatPoint, *points))
    assert "F3, on a new row, lacks its neighbours' formula" in " ".join(report.not_kept)
