"""These tests check the `costs` and `export costs` commands."""

from tests.desktopapp.pdf import pages_of
from tests.plants import AMBIENT, DAY, card, hours, msg, prices, single, store_all, with_config


def test_costs_in_the_documented_shape(workspace, as_json):
    store_all(workspace, with_config(msg(), "C", starts=()), prices())
    result = as_json("costs", "MESA", "--date", DAY)
    first = result["configs"][0]
    assert (
        first["min_load"].items()
        >= {"proxy": 1750, "bid_cap": 2187.5, "registered_cap": 2625}.items()
    )
    assert first["start_up"][0].items() >= {"cooling_min": 0, "proxy": 412.5}.items()
    assert first["deb"] == [{"from_mw": 50, "to_mw": 100, "price": 38.5}]
    assert [(move["from"], move["to"], move["proxy"]) for move in result["transitions"]] == [
        ("A", "B", 417.5),
        ("B", "A", 0),
        ("B", "C", 0),  # C takes the start-up data of B
        ("C", "B", 0),
    ]


def test_costs_gives_the_bid_of_each_market_and_peak(workspace, command, as_json, write):
    rerate = card(hours(6, 7, pmin=110, reason=AMBIENT), resource_id="SOLO")
    store_all(workspace, single(), prices(), rerate)
    text = f"RES_ID,TRADE_DATE,MARKET,PEAK,FROM_MW,TO_MW,PRICE\nSOLO,{DAY},DA,ON,100,300,70\n"
    command("import", write("curves.csv", text))
    (stage,) = as_json("costs", "SOLO", "--date", DAY)["configs"]
    assert [
        (bid["market"], bid["peak"], bid["steps"][0]["price"]) for bid in stage["energy_bids"]
    ] == [("DA", "ON", 70), ("DA", "OFF", 50), ("RT", None, 50)]
    assert (stage["deb"][0]["price"], stage["added_by_rerates"]) == (70, 500 + 700)
    assert (
        "Default energy bid as entered (day-ahead, on-peak)"
        in command("costs", "SOLO", "--date", DAY, "--why").stdout
    )


def test_desert_star(workspace, shared, as_json):
    workspace.import_files(shared.glob("fleet*"))
    star = as_json("costs", "MRCHNT_2_PL1X3", "--date", "2024-07-19")
    assert star["configs"][0]["min_load"]["proxy"] == 6686.26
    assert star["configs"][0]["deb"][0]["price"] == 42.77
    assert star["transitions"][0]["proxy"] == 19505.92


def test_the_bpms_unit(workspace, shared, as_json):
    workspace.import_files(shared.glob("worked-examples*"))
    (unit,) = as_json("costs", "UNIT_G", "--date", "2024-07-19")["configs"]
    assert [start["registered_cap"] for start in unit["start_up"]] == [18959.58, 29194.91, 36873.12]


def test_a_report_covers_each_day_and_marks_stale_prices(workspace, command, tmp_path, qapp):
    store_all(workspace, msg(), prices())
    command("export", "costs", tmp_path / "c.pdf", "--date", DAY, "--through", "2025-07-23")
    text = " ".join(pages_of(tmp_path / "c.pdf"))
    assert text.count("2,187.50") == 9
    assert text.count("Gas of 2025-07-15 (stale)") == 1


def test_a_report_gives_totals(workspace, as_json, tmp_path, qapp):
    days = [DAY, DAY.replace(day=17)]
    raised = [card(hours(1, 2, day=day, pmin=150, reason=AMBIENT)) for day in days]
    store_all(workspace, single(id="MESA"), prices(), *raised)
    arguments = ("export", "costs", tmp_path / "c.pdf", "--date", DAY, "--through", days[1])
    assert as_json(*arguments)["totals"] == [  # 4 h × 50 MW × $50
        {"resource": "MESA", "config": None, "days": 2, "hours": 4, "added": 10_000, "missing": []}
    ]
    last_page = pages_of(tmp_path / "c.pdf")[-1]
    assert "2025-07-15 through 2025-07-17" in last_page
    assert "$10,000.00" in last_page
