"""These tests cover which stored tables a day's check looks at."""

from core.model.ambient import AmbientPoint, AmbientTables
from core.model.place import Place, WindowTable
from tests.plants import DAY, msg, rows, store_all


def test_a_days_check_names_the_row_of_a_temperature_table_that_is_above_pmax(workspace):
    # B's PMax is 200 MW and the plant's is 300, so only B's second row is too high.
    points = rows(AmbientPoint, (20, None, 300), (20, None, 200, "B"), (100, None, 201, "B"))
    store_all(workspace, msg(), AmbientTables(resource_id="MESA", points=points))

    findings = workspace.check(["MESA"], DAY)

    places = [finding.place for finding in findings if finding.rule == "ambient.above-pmax"]
    assert places == [Place("MESA", "B", WindowTable.TEMPERATURES, 1)]
