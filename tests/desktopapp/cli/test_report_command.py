"""The `report` command prints what was lost, as tables or as JSON."""

from tests.plants import AMBIENT, DAY, card, msg, prices, single, span, store_all

PERIOD = ("--from", DAY, "--through", DAY)


def test_the_json_has_each_resource_and_the_total(workspace, as_json):
    trip = card(span("01:00", "03:00", pmax=0), nature="PLANT_TROUBLE", outage_type="FORCED")
    store_all(workspace, msg(), single(), trip)
    printed = as_json("report", *PERIOD)
    expected = {
        "resource": "MESA",
        "capacity_mwh": 7200,
        "lost_mwh": 600,
        "planned_mwh": 0,
        "forced_mwh": 600,
        "availability": 0.9167,
        "forced_rate": 0.0833,
        "natures": {"PLANT_TROUBLE": 600},
    }
    assert printed["resources"][0].items() >= expected.items()
    assert printed["total"].keys() >= expected.keys()
    assert (printed["total"]["capacity_mwh"], printed["total"]["availability"]) == (14400, 0.9583)
    assert [(row["id"], row["lost_mwh"]) for row in printed["largest"]] == [(1, 600)]
    assert [row["resource"] for row in as_json("report", "solo", *PERIOD)["resources"]] == ["SOLO"]


def test_rerates_reporting_and_ra_are_given_too(workspace, command, as_json):
    rerate = card(span("01:00", "03:30", pmin=150, reason=AMBIENT), resource_id="SOLO")
    store_all(workspace, single(), prices(), rerate)
    july = ("--from", "2025-07-01", "--through", "2025-07-31")
    (plant,) = as_json("report", *july)["resources"]
    assert plant["rerates"]["reasons"] == {AMBIENT: 2.5}
    assert plant["rerates"]["configs"][0]["added_cost"] == 50 * 50 * 2.5  # MW, $/MWh and hours
    assert plant["reporting"]["not_judged"] == 1  # The card has no discovery time.
    assert [(month["availability"], month["charge"]) for month in plant["ra"]] == [(None, None)]
    text = command("report", *july).stdout
    assert "$6,250.00" in text
    assert "RA: no obligation." in text


def test_rounded_parts_still_add_up(workspace, as_json):
    thirds = [
        card(span(f"0{hour}:00", f"0{hour}:20", pmax=299), nature=nature)
        for hour, nature in enumerate(("PLANT_TROUBLE", "PLANT_MAINTENANCE", ""))
    ]
    store_all(workspace, msg(), *thirds)
    total = as_json("report", *PERIOD)["total"]
    assert (total["lost_mwh"], sorted(total["natures"].values())) == (1, [0.33, 0.33, 0.34])


def test_a_missing_pmax_gives_missing_figures(workspace, command, as_json):
    store_all(workspace, single(pmax=None))
    printed = as_json("report", *PERIOD)
    assert (printed["resources"][0]["lost_mwh"], printed["total"]["lost_mwh"]) == (None, None)
    text = command("report", *PERIOD).stdout
    assert "because it has no PMax" in text
    assert "not NERC GADS" in text


def test_a_backwards_period_is_not_done(workspace, command):
    store_all(workspace, single())
    result = command("report", "--from", "2025-07-02", "--through", "2025-07-01")
    assert result.exit_code == 2
    assert "runs backwards" in result.stderr
