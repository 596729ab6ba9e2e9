"""These tests cover which of a workbook's sheets are read as a template."""

import pytest

from core import StagecardError
from tests.workbooks import workbook

HEADINGS = ["RES_ID", "MIN_GEN", "MAX_GEN"]


def test_tabs_that_are_not_understood_are_named_and_block_nothing(workspace, tmp_path):
    path = workbook(
        tmp_path / "t.xlsx",
        Instructions=[["Fill in every tab."]],
        Glossary=[["Field", "Meaning"], ["RES_ID", "MAX_GEN"]],
        People=[["Name", "Scheduling coordinator", "Phone"], ["Desk", "SC", 555]],
        RESOURCE=[HEADINGS, [None, "MW", "(MW)"], ["NEW", 10, 44]],
        Aggregate=[HEADINGS, ["NEW", 1, 2]],
    )
    report = workspace.import_files([path])
    assert [(draft.id, draft.pmax) for draft in workspace.drafts()] == [("NEW", 44)]
    assert [account.sheet for account in report.sheets if account.rows_taken] == ["RESOURCE"]
    assert all(account.notes for account in report.sheets)


def test_where_no_name_decides_the_user_does(workspace, tmp_path):
    path = workbook(tmp_path / "t.xlsx", Old=[HEADINGS, ["N", 1, 2]], New=[HEADINGS, ["N", 1, 3]])
    with pytest.raises(StagecardError, match='--choose "RESOURCE=CHOICE": Old or New'):
        workspace.import_files([path])
    workspace.import_files([path], answers={"RESOURCE": "New"})
    assert workspace.draft("N").pmax == 3


def test_an_accountants_dash_is_zero(workspace, write):
    workspace.import_files([write("p.csv", "DATE,GAS,GHG\n2025-07-15, $4.10 , $-   \n")])
    assert workspace.prices.rows()[0].ghg == 0
