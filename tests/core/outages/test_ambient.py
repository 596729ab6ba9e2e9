from decimal import Decimal

import pytest

from core import StagecardError
from core.model.ambient import AmbientPoint, AmbientTables
from core.model.trade_day import hours_of
from core.outages.ambient import (
    ROUGH_TABLE_WARNING,
    ambient_entries,
    entries_for_existing_card,
    rough_tables,
)
from tests.plants import AMBIENT, DAY, card, hours, msg, rows

HE1 = hours_of(DAY)[0]
TABLES = AmbientTables(
    resource_id="MESA",
    points=rows(
        AmbientPoint,
        (40, 60, 110, "A"),
        (100, 45, 80, "A"),
        (40, None, 300, "C"),
        (100, None, 255, "C"),
    ),
)


def entries(degrees, tables=TABLES):
    return ambient_entries(msg(), tables, {HE1: Decimal(degrees)})


def test_limits_are_interpolated_and_the_plant_follows_its_configurations():
    values = {config: entry for (config, _), entry in entries(70).values.items()}
    assert values["A"] == {"pmin": Decimal("52.5"), "pmax": 95, "reason": AMBIENT}
    assert "B" not in values
    assert values["C"] == {"pmax": Decimal("277.5")}
    assert values[None] == {"pmin": Decimal("52.5"), "pmax": Decimal("277.5"), "reason": AMBIENT}


def test_a_result_never_goes_outside_the_registered_limits():
    assert entries(40).values["A", HE1]["pmax"] is None
    assert entries(100).values["A", HE1]["pmin"] is None


def test_past_its_end_a_table_is_held_flat_with_a_warning():
    assert entries(120).values["C", HE1]["pmax"] == 255
    assert (
        "HE1: the temperature is outside the table for C (40 to 100 °F), "
        "so the nearest row was used."
    ) in entries(120).warnings
    assert not any("outside" in warning for warning in entries(100).warnings)


def test_the_rough_start_is_labelled():
    hot = entries(104, rough_tables(msg(technology="CCYC")))
    assert hot.values["C", HE1]["pmax"] == Decimal("286.8")  # 300 x (1 - 40 °C x 0.110%)
    assert ROUGH_TABLE_WARNING in hot.warnings


def test_two_rows_for_one_temperature_are_refused():
    twice = AmbientTables(
        resource_id="MESA", points=rows(AmbientPoint, (40, 60, 90, "A"), (40, 60, 80, "A"))
    )
    with pytest.raises(StagecardError, match="table for A"):
        entries(70, twice)


@pytest.mark.parametrize(
    ("pmin", "reason", "is_kept"),
    [(70, "MECHANICAL_EQUIPMENT", True), (51, "MECHANICAL_EQUIPMENT", False), (70, AMBIENT, False)],
)
def test_a_higher_rerate_for_another_reason_outlasts_a_forecast(pmin, reason, is_kept):
    laid = entries_for_existing_card(
        card(hours(1, None, "A", pmin=pmin, reason=reason)), msg(), entries(70)
    )
    assert ("pmin" not in laid.values["A", HE1]) == is_kept
    assert laid.values["A", HE1]["pmax"] == 95
    assert ("HE1: this replaces what the ambient card had." not in laid.warnings) == is_kept
