"""These tests cover finding tables by their headings, with and without a column mapping."""

import pytest

from core import StagecardError
from core.exchange.formats.catalog import UnrecognisedFileError
from tests.workbooks import workbook

MAPPING = (
    "SHEET,MAPS_TO_TABLE,HEADING,MAPS_TO_COLUMN\n"
    "Notes,IGNORE,,\n,RESOURCE,Generator,RES_ID\n,RESOURCE,Top MW,MAX_GEN\n,RESOURCE,Owner,IGNORE\n"
)


@pytest.fixture
def foreign(tmp_path):
    rows = [
        ["Our fleet"],
        [],
        [None, "Generator", "PMin (MW)", "Top MW", "Owner"],
        [None, "X", 5, 9, "Us"],
    ]
    return workbook(tmp_path / "own.xlsx", Units=rows, Notes=[["Call the desk"]])


def test_tables_are_found_by_label_on_sheets_of_any_name(workspace, tmp_path):
    path = workbook(
        tmp_path / "labels.xlsx",
        One=[["Resource ID", "PMin (MW)", "PMax (MW)"], ["X", 5, 9]],
        Two=[["Resource", "Configuration", "PMin", "PMax", "Can start"], ["X", "A", 5, 7, "yes"]],
        Three=[["Resource ID", "From (MW)", "To (MW)"], ["X", 6, 7]],
    )
    report = workspace.import_files([path])
    configs = workspace.draft("X").configurations
    assert [(config.id, config.pmax, config.can_start) for config in configs] == [("A", 7, True)]
    # A forbidden region or a regulating range: it is not guessed which.
    assert [sheet.name for sheet in report.unrecognised_sheets] == ["Three"]


def test_what_is_not_recognised_is_named(workspace, foreign):
    with pytest.raises(UnrecognisedFileError) as refusal:
        workspace.import_files([foreign])
    assert [sheet.name for sheet in refusal.value.unrecognised_sheets] == ["Units", "Notes"]


def test_a_mapping_given_with_the_file_applies_to_it_and_is_remembered(workspace, foreign, write):
    workspace.import_files([foreign, write("mapping.csv", MAPPING)])
    assert (workspace.draft("X").pmin, workspace.draft("X").pmax) == (5, 9)
    again = workspace.import_files([foreign])
    assert (again.findings, again.unrecognised_sheets) == ([], [])


def test_a_mapping_to_no_such_column_is_refused_with_its_cell(workspace, write):
    with pytest.raises(StagecardError, match=r"cell D4 .*RESOURCE has no column BIGGEST"):
        workspace.import_files([write("mapping.csv", MAPPING.replace("MAX_GEN", "BIGGEST"))])
