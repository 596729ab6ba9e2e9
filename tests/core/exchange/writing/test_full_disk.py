"""An export to a full disk gives a plain message, and leaves the earlier file as it was."""

import gc

import pytest

from core import StagecardError
from core.model.progress import ignore_progress
from tests.failures import no_file_larger_than
from tests.plants import DAY, heat, msg, prices, store_all

EXPORTS = {
    "template": lambda workspace, path: workspace.export_rdt(path),
    "card": lambda workspace, path: workspace.export_card(path, "MESA", DAY, force=True),
    "prices": lambda workspace, path: workspace.export_prices(path),
    "costs": lambda workspace, path: workspace.exports.export_cost_report(
        path, workspace.drafts(), [DAY], ignore_progress
    ),
}


# openpyxl leaves a sheet half written, and Python remarks on that when it frees it.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("room", [100, 3000])
@pytest.mark.parametrize("kind", EXPORTS)
def test_a_workbook_that_does_not_fit_is_refused(workspace, tmp_path, kind, room):
    store_all(workspace, msg(), prices(), heat())
    folder = tmp_path / "exports"
    folder.mkdir()
    path = folder / "out.xlsx"
    EXPORTS[kind](workspace, path)
    before = path.read_bytes()
    with no_file_larger_than(room), pytest.raises(StagecardError, match="xlsx cannot be written"):
        EXPORTS[kind](workspace, path)
    gc.collect()
    assert (list(folder.iterdir()), path.read_bytes()) == ([path], before)
