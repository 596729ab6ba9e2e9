"""These tests check how a battery, whose PMin is negative, is handled."""

import pytest

from core import StagecardError
from core.model.curves import RampPoint
from core.model.resource import Resource
from tests.plants import DAY, card, exact, hours, msg, rows, store_all

RAMP = rows(RampPoint, (-40, 20, 20), (40, 20, 20))


@pytest.fixture(params=[{"fuel": "LESR"}, {"category": "STORAGE"}])
def battery(request):
    return exact(Resource(id="CELL", pmin=-40, pmax=40, ramp=RAMP, **request.param))


def test_a_battery_has_no_findings_and_exports_with_its_fleet(workspace, battery, tmp_path):
    store_all(workspace, battery, msg())
    assert workspace.check(["CELL"], DAY) == []
    assert workspace.export_rdt(tmp_path / "fleet.xlsx").written
    read_back = workspace.imports.plan([tmp_path / "fleet.xlsx"]).resources
    assert set(read_back) == {battery, msg()}
    with pytest.raises(StagecardError, match="does not plan a battery's day"):
        workspace.plans.schedule(battery, DAY)


def test_a_card_limits_its_charging_with_no_reason_and_no_cost(workspace, battery, tmp_path):
    limits = card(hours(1, pmin=-15), hours(2, pmax=0), resource_id="CELL", nature="PLANT_TROUBLE")
    store_all(workspace, battery, limits)
    assert not any(finding.is_error for finding in workspace.check(["CELL"], DAY))
    shown = [
        (hour.pmin, hour.pmax, hour.available, hour.min_load_cost)
        for hour in workspace.preview("CELL", DAY)
    ]
    assert shown[:2] == [(-15, 40, True, None), (-40, 0, True, None)]
    assert workspace.export_card(tmp_path / "card.xlsx", "CELL", DAY).written
    assert workspace.imports.plan([tmp_path / "card.xlsx"]).edit.changes == ()


@pytest.mark.parametrize(("pmin", "rule"), [(15, "card.charging"), (-41, "card.pmin-lowered")])
def test_its_pmin_stays_between_the_registered_one_and_0(workspace, battery, pmin, rule):
    store_all(workspace, battery, card(hours(1, pmin=pmin), resource_id="CELL"))
    assert [finding.rule for finding in workspace.check(["CELL"], DAY) if finding.is_error] == [
        rule
    ]
