"""These tests import and export columns that Stagecard does not know, and reference-only marks."""

from datetime import date, datetime

import openpyxl
import pytest

from core.changes.field_changes import changes_between
from core.exchange.formats.template.writer import write_rdt
from core.model.configuration import Configuration
from core.model.import_mode import ImportMode
from core.model.other_columns import other_field, with_value
from core.model.resource import Resource

HEADINGS = ["RES_ID", "MIN_GEN", "MAX_GEN"]
MESA = ["MESA", 50, 300]


@pytest.fixture
def take(workspace, tmp_path):
    """Return a function that imports a workbook with the given sheets, and gives its warnings."""

    def imported(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "in.xlsx")
        report = workspace.imports.plan([tmp_path / "in.xlsx"])
        workspace.commit(report.edit)
        return " ".join(finding.message for finding in report.findings)

    return imported


def test_values_keep_their_meaning_through_export_and_import(workspace, take, tmp_path):
    cells_and_texts = {
        "COD": (date(2019, 6, 1), "2019-06-01"),
        "TESTED": (datetime.fromisoformat("2024-03-01 14:30"), "2024-03-01 14:30:00"),
        "LOSS": (0.00001, "0.00001"),
        "PUMP": (0, "0"),
        "METER": ("007", "007"),
        "SERIAL": ("12345678901234567890", "12345678901234567890"),
        "ACCOUNT": (1234567890123450, "1234567890123450"),
        "REMARK": ("'=1+1", "=1+1"),
    }
    take(
        RESOURCE=[
            [*HEADINGS, *cells_and_texts],
            [*MESA, *(c for c, _ in cells_and_texts.values())],
        ],
        MSG_CONFIG=[["CONFIG_ID", *HEADINGS, "TAG"], ["A", *MESA, "x"], ["B", *MESA]],
        TRANSITION=[["RES_ID", "FROM_CONFIG", "TO_CONFIG", "TAG"], ["MESA", "A", "B", 1.5]],
    )
    (plant,) = workspace.drafts()
    assert dict(plant.other_values) == {name: text for name, (_, text) in cells_and_texts.items()}
    assert [config.other_values for config in plant.configurations] == [(("TAG", "x"),), ()]
    assert plant.transitions[0].other_values == (("TAG", "1.5"),)

    write_rdt(tmp_path / "out.xlsx", [plant])
    *_, codes, values = openpyxl.load_workbook(tmp_path / "out.xlsx")["RESOURCE"].values
    written = dict(zip(codes, values, strict=True))
    assert written["COD"].date() == date(2019, 6, 1)
    assert (written["PUMP"], written["METER"]) == (0, "007")
    again = workspace.imports.plan([tmp_path / "out.xlsx"])
    assert (again.resources, again.change_count, again.findings) == ([plant], 0, [])


def test_a_column_is_warned_of_once_however_it_is_spelled(workspace, take):
    warnings = take(RESOURCE=[[*HEADINGS, "MIN_ONN", "PGA_NAME"], [*MESA, 60, "Old"]])
    assert "column MIN_ONN and PGA_NAME" in warnings
    assert "MIN_ONN is close to MIN_ON." in warnings
    assert "PGA_NAME is close" not in warnings
    assert take(RESOURCE=[[*HEADINGS, "min onn", " Pga name"], [*MESA, 60, "New"]]) == ""
    assert workspace.drafts()[0].other_values == (("MIN_ONN", "60"), ("PGA_NAME", "New"))


def test_a_mistyped_heading_is_forgotten_once_it_is_corrected(workspace, take):
    take(RESOURCE=[[*HEADINGS, "MIN_ONN", "PGA_NAME"], [*MESA, 60, "Old"]])
    take(RESOURCE=[[*HEADINGS, "MIN_ON"], [*MESA, 60]])
    fields = workspace.registrations.template_columns().other_fields(Resource)
    assert [field.code for field in fields] == ["PGA_NAME"]


def test_a_number_or_date_as_excel_saves_it_in_a_csv_file_is_no_change(workspace, take, write):
    take(RESOURCE=[[*HEADINGS, "COD", "LOSS", "METER"], [*MESA, date(2019, 6, 1), 1250.5, "007"]])
    (stored,) = workspace.drafts()
    path = write(
        "a.csv", 'RES_ID,MIN_GEN,MAX_GEN,COD,LOSS,METER\nMESA,50,300,6/1/2019,"1,250.50",7'
    )
    (replaced,) = workspace.imports.plan([path]).resources
    assert [change.path.field for change in changes_between(stored, replaced)] == ["other:METER"]
    (updated,) = workspace.imports.plan([path], mode=ImportMode.UPDATE).resources
    assert updated == with_value(stored, "other:METER", "7")


def test_a_mapping_wins(workspace, take, write):
    text = "HEADING,MAPS_TO_TABLE,MAPS_TO_COLUMN\nMIN_ONN,RESOURCE,MIN_ON\nJUNK,RESOURCE,IGNORE"
    workspace.commit(workspace.imports.plan([write("mapping.csv", text)]).edit)
    assert take(RESOURCE=[[*HEADINGS, "MIN_ONN", "JUNK"], [*MESA, 60, "x"]]) == ""
    (plant,) = workspace.drafts()
    assert (plant.min_up, plant.other_values) == (60, ())


def test_whatever_is_not_kept_is_named(workspace, take):
    warnings = take(
        RESOURCE=[[*HEADINGS, "TAG", None, "tag", "LINK"], [*MESA, "a", "b", "c", "#REF!"]],
        MSG_CONFIG=[["CONFIG_ID", *HEADINGS, "Physical units"], ["A", *MESA, "GT1+ST"]],
        HEATRATE=[["RES_ID", "HEAT_MW_OUTPUT", "HEAT_EMISSION"], ["MESA", 50, 1]],
    )
    assert "Columns D and F are both headed tag, so only the first was kept" in warnings
    assert "column E, which has values but no heading" in warnings
    assert "not read: column Physical units" in warnings
    assert "cell G2 (LINK) was not read" in warnings
    assert "not read: column HEAT_EMISSION. Only a resource, configuration or" in warnings
    assert workspace.drafts()[0].other_values == (("TAG", "a"),)


def test_marks_are_remembered_until_a_template_changes_them(workspace, take):
    def marked():
        columns = workspace.registrations.template_columns()
        return [column.code for column in columns.reference_only]

    headings = [*HEADINGS, "PGA_NAME"]
    marks = ["Reference Only", "Modifiable", "REFERENCE ONLY ", "Reference-only"]
    take(RESOURCE=[headings, [None, "MW", "MW"], marks, [*MESA, "Modifiable"]])
    assert [plant.id for plant in workspace.drafts()] == ["MESA"]
    assert marked() == ["MAX_GEN", "PGA_NAME", "RES_ID"]
    columns = workspace.registrations.template_columns()
    assert columns.is_reference_only(Resource, other_field("PGA_NAME"))
    assert not columns.is_reference_only(Configuration, other_field("PGA_NAME"))

    take(RESOURCE=[headings, MESA])
    assert marked() == ["MAX_GEN", "PGA_NAME", "RES_ID"]
    take(RESOURCE=[HEADINGS, [None, "Modifiable", "Modifiable"], MESA])
    assert marked() == ["PGA_NAME", "RES_ID"]
