"""A card can take the whole resource out, limit a battery's energy, and record a substitute."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core import Workspace
from core.model.parameters import shipped_parameters
from core.outages.limits import lowest_stated_value
from core.planning.availability import estimate_availability
from core.rules.catalog import check_day
from tests.plants import (
    AMBIENT,
    DAY,
    at,
    battery,
    card,
    hours,
    msg,
    out,
    plain_unit,
    priced,
    span,
    two_on_one,
)

TROUBLE = {"nature": "PLANT_TROUBLE"}


def card_findings(plant, *cards):
    return [finding for finding in check_day(priced(plant, *cards)) if finding.place.card]


def points(plant, opened):
    found = priced(plant, opened).card_statuses[opened.key].points
    return {(*point.subject, point.at): point.value for point in found}


@pytest.mark.parametrize(
    "plant", [plain_unit(), two_on_one(), battery()], ids=["unit", "msg", "battery"]
)
def test_with_the_whole_resource_out_nothing_runs_costs_or_serves(plant):
    trip = card(hours(2, resource_out=True), **TROUBLE)
    day = priced(plant, trip)
    assert day.available_mw[:3] == [plant.pmax, 0, plant.pmax]
    for config, limits in day.limits.items():
        assert [hour.available for hour in limits[:3]] == [True, False, True]
        spin = [lowest_stated_value([trip], config, hour, "spin") for hour in day.hours[:3]]
        assert spin == [None, 0, None]
        assert points(plant, trip)[config, "pmax", at("01:00")] == 0
    assert all(costs[1] is None for costs in day.min_load_costs.values())
    assert card_findings(plant, trip) == []


def test_a_battery_that_is_out_cannot_charge():
    trip = card(hours(2, resource_out=True), hours(2, pmin=-40))
    assert [hour.pmin for hour in priced(battery(), trip).limits[None][:3]] == [-100, 0, -100]
    assert points(battery(), trip)[None, "pmin", at("01:00")] == 0


def test_no_other_row_of_the_card_states_mw_while_the_whole_resource_is_out():
    rows = hours(2, resource_out=True), hours(1, 3, pmax=250), hours(1, 3, "A", pmax=90)
    stated = points(msg(), card(*rows))
    assert [stated[config, "pmax", at("01:00")] for config in (None, "A", "B", "C")] == [0] * 4
    assert (stated[None, "pmax", at("02:00")], stated["A", "pmax", at("02:00")]) == (250, 90)


def test_other_cards_lie_dormant_while_the_whole_resource_is_out():
    cold = card(hours(2, pmin=70, reason=AMBIENT), nature="AMBIENT_DUE_TO_TEMP")
    trip = card(hours(2, resource_out=True), **TROUBLE)
    assert card_findings(two_on_one(), cold, trip, out("GT2", "01:00", **TROUBLE)) == []


def test_the_narrowest_energy_limits_of_the_cards_hold():
    racks = card(hours(1, 3, max_energy=300), hours(3, max_energy=350), **TROUBLE)
    test = card(span("01:30", "02:00", max_energy=250, min_energy=50), nature="UNIT_TESTING")
    denied = card(hours(1, 4, max_energy=30), state="DENIED")
    limits = priced(battery(), racks, test, denied).energy_limits[:4]
    assert [(hour.min_energy, hour.max_energy) for hour in limits] == [
        (20, 300),
        (50, 250),
        (20, 350),
        (20, 400),
    ]
    assert [hour.varies_in("max_energy") for hour in limits] == [False, True, False, False]
    assert list(points(battery(), racks).values()) == [300, 350, 400]


@pytest.mark.parametrize(
    ("plant", "rows", "rule"),
    [
        (battery(), [{"max_energy": 400, "min_energy": 20}], None),
        (battery(), [{"max_energy": 90}, {"min_energy": 90}], None),
        (battery(max_energy=None), [{"max_energy": 4000}], None),
        (battery(), [{"max_energy": 401}], "card.energy"),
        (battery(), [{"min_energy": 19}], "card.energy"),
        (plain_unit(), [{"max_energy": 90}], "card.energy"),
        (battery(), [{"max_energy": -1}], "field.range"),
        (battery(), [{"max_energy": 19}], "card.energy-order"),
        (battery(), [{"min_energy": 401}], "card.energy-order"),
        (battery(), [{"max_energy": 90}, {"min_energy": 91}], "card.energy-order"),
    ],
)
def test_an_energy_limit_is_checked(plant, rows, rule):
    cards = [card(hours(1, **row), name=str(row), **TROUBLE) for row in rows]
    assert [finding.rule for finding in card_findings(plant, *cards)] == ([rule] if rule else [])
    if rule in ("card.energy", "field.range"):
        assert priced(plant, *cards).energy_limits[0].max_energy == plant.max_energy
        assert points(plant, cards[0]) == {}


def test_energy_limits_come_through_files_to_the_preview(workspace, write, tmp_path):
    plants = "RES_ID,FUEL_TYPE,MIN_GEN,MAX_GEN,MIN_ENERGY,MAX_ENERGY\nCELL,LESR,-50,50,10,200\n"
    cards = "RES_ID,START,END,MAX_ENERGY\nCELL,2025-07-15 01:00,2025-07-15 02:00,150\n"
    workspace.import_files([write("plants.csv", plants), write("cards.csv", cards)])
    preview = workspace.preview("CELL", DAY)[:2]
    assert [(hour.min_energy, hour.max_energy) for hour in preview] == [(10, 200), (10, 150)]
    workspace.export_rdt(tmp_path / "template.xlsx", force=True)
    workspace.export_card(tmp_path / "card.xlsx", "CELL", DAY, force=True)
    with Workspace(tmp_path / "other.stagecard") as other:
        other.import_files([tmp_path / "template.xlsx", tmp_path / "card.xlsx"])
        assert other.preview("CELL", DAY) == workspace.preview("CELL", DAY)


@pytest.mark.parametrize(
    ("substitute", "mw", "advice", "short"),
    [
        ("", None, "Record the substitute resource and its MW.", "up to 80 MW"),
        ("", 80, "Record the substitute resource and its MW.", "up to 80 MW"),
        ("mesa", 80, "so name another.", "up to 80 MW"),
        ("PEAKER", 50, "PEAKER gives 50 MW, so find 30 MW more.", "up to 30 MW"),
        ("PEAKER", 80, None, None),
    ],
)
def test_a_planned_shortfall_is_a_finding_until_enough_is_recorded(substitute, mw, advice, short):
    work = card(
        hours(3, 6, pmax=170), outage_type="PLANNED", substitute=substitute, substitute_mw=mw
    )
    messages = {f.rule: f.message for f in card_findings(plain_unit(ra_obligation=250), work)}
    if advice is None:
        assert not messages.keys() & {"card.substitute", "ra.shortfall"}
    else:
        assert messages["card.substitute"].endswith(advice)
        assert "80 MW of the RA obligation of 250 MW" in messages["card.substitute"]
        assert messages["ra.shortfall"].startswith(f"HE3-6: {short}")


def test_a_substitute_covers_only_its_own_card():
    work = card(hours(3, 4, pmax=280), substitute="PEAKER", substitute_mw=200)
    trip = card(hours(4, 5, pmax=200), name="Trip")
    found = card_findings(plain_unit(ra_obligation=250), work, trip)
    (short,) = [finding for finding in found if finding.rule == "ra.shortfall"]
    assert short.message.startswith("HE4-5: up to 50 MW short")


def test_the_availability_charge_says_that_it_leaves_a_substitute_out():
    def estimate(trip):
        month = DAY.replace(day=1)
        return estimate_availability(
            lambda _: msg(ra_obligation=250), [trip], month, None, shipped_parameters()
        )

    trip = card(span("00:00", None, resource_out=True), **TROUBLE)
    covered = estimate(replace(trip, substitute="PEAKER", substitute_mw=Decimal(250)))
    assert covered.charge.value == estimate(trip).charge.value > 0
    assert "not counted" in covered.notes[0]
    assert "250 MW from PEAKER" in covered.notes[0]
    assert estimate(replace(trip, state="DENIED")).charge.value == 0
