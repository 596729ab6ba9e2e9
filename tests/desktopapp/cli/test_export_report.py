"""`export report` writes a workbook or a PDF, or says plainly why it did not."""

import pytest
from openpyxl import load_workbook

from tests.desktopapp.pdf import pages_of
from tests.lost_energy_reports import store_two_plants

JULY = ("--from", "2024-07-01", "--through", "2024-07-31")
BACKWARDS = ("--from", "2024-07-31", "--through", "2024-07-01")


def test_it_writes_either_file_for_the_named_plants(qapp, workspace, as_json, tmp_path):
    store_two_plants(workspace)
    sentence = "Mesa lost 2,400 of its 74,400 MWh of capacity, so availability was 96.77%."
    for path in (tmp_path / "July.PDF", tmp_path / "July.xlsx"):
        assert as_json("export", "report", path, "MESA", *JULY)["written"] == str(path)
    assert sentence in pages_of(tmp_path / "July.PDF")[0]
    assert sentence in load_workbook(tmp_path / "July.xlsx")["Summary"]["A3"].value


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("out.csv", JULY, "must end in .xlsx or .pdf"),
        ("out.xlsx", BACKWARDS, "runs backwards"),
        ("out.pdf", ("NOWHERE", *JULY), "NOWHERE"),
        ("no folder/out.xlsx", JULY, "cannot be written"),
        ("no folder/out.pdf", JULY, "cannot be written"),
    ],
)
def test_it_says_why_it_wrote_nothing(qapp, workspace, command, tmp_path, name, arguments, message):
    store_two_plants(workspace)
    result = command("export", "report", tmp_path / name, *arguments)
    assert result.exit_code == 2
    assert message in " ".join(result.output.split())
    assert not (tmp_path / name).exists()
