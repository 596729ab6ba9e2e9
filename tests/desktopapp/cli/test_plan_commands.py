"""These tests check the commands on plans, offers, RA obligations and use limits."""

from datetime import date, timedelta
from decimal import Decimal

from core.model.lmp import LmpDay
from core.model.use_limits import UseLimit, UseLimits
from tests.core.planning.test_best_plan import peaker
from tests.plants import DAY, card, hours, msg, planned, prices, rows, single, store_all


def plan_file(resource_id, cells):
    """Return a plan as CSV, with the same configuration, MW and LMP cells in every hour."""
    return "RES_ID,TRADE_DATE,HE,CONFIG_ID,MW,LMP\n" + "".join(
        f"{resource_id},{DAY},{he},{cells}\n" for he in range(1, 25)
    )


def test_plan_in_the_documented_shape(workspace, command, as_json, write):
    store_all(workspace, single())
    assert command("import", write("plan.csv", plan_file("SOLO", ",250,50"))).exit_code == 0
    result = as_json("plan", "SOLO", "--date", DAY)
    assert result.items() >= {"cost": 348000, "revenue": 300000, "recovery": 48000}.items()
    assert result["hours"][0].items() >= {"he": 1, "mw": 250, "cost": 14500}.items()
    assert (
        "Estimated bid cost recovery: $48,000.00" in command("plan", "SOLO", "--date", DAY).stdout
    )


def test_an_infeasible_plan_exits_1_and_the_best_one_is_stored_only_on_request(
    workspace, command, as_json, write
):
    store_all(workspace, msg(), prices())
    command(
        "import", write("plan.csv", plan_file("MESA", "A,100,60").replace(",9,A,100", ",9,C,300"))
    )
    plan = ("plan", "MESA", "--date", DAY)
    assert [hour["config"] for hour in as_json(*plan, "--best")["hours"][:3]] == ["B", "C", "C"]
    assert command(*plan).exit_code == 1
    command(*plan, "--best", "--save")
    assert command(*plan).exit_code == 0


def test_offers_adequacy_and_the_supply_plan(workspace, command, as_json, write, tmp_path):
    store_all(workspace, single(use_limited=None, min_load_basis=""), prices())
    offers = write(
        "offers.csv",
        f"RES_ID,TRADE_DATE,FROM_MW,TO_MW,PRICE\nSOLO,{DAY},100,150,40\nSOLO,{DAY},150,160,90\n",
    )
    command(
        "import",
        offers,
        write("ra.csv", "RES_ID,MONTH,NQC,BUYER,RA_MW\nSOLO,Jul-25,280,City,200\n"),
    )
    result = as_json("offers", "SOLO", "--date", DAY, "--competitive", "120")
    assert result["generated"][0] == {
        "he": 1,
        "config": None,
        "from_mw": 160,
        "to_mw": 200,
        "price": 42.5,  # 10.5 MMBtu/MWh at $4, and the GMC
    }
    assert [step["mitigated"] for step in result["mitigated"][:2]] == [40, 50]
    assert as_json("adequacy", "SOLO", "--date", DAY)["hours"][0]["must_offer"] == 200
    assert (
        as_json("export", "supply-plan", tmp_path / "s.xlsx", "--date", DAY, "--annual")["due"]
        == "2024-10-31"
    )
    assert as_json("import", tmp_path / "s.xlsx").items() >= {"changed": 0, "findings": []}.items()


def test_use_limits_say_what_remains_and_which_prices_an_estimate_lacks(
    workspace, command, as_json, write
):
    store_all(workspace, single(), prices())
    limits = write(
        "limits.csv", "RES_ID,LIMIT_ON,USE_LIMIT_VALUE,PERIOD\nSOLO,Run-hours,500,Year\n"
    )
    command("import", limits, write("use.csv", "RES_ID,MONTH,RUN_HOURS_USED\nSOLO,2025-03,120\n"))
    assert as_json("use-limits", "SOLO", "--date", DAY)["limits"][0]["remaining"] == 380
    assert (
        "every hour through 2025-12-31"
        in command("use-limits", "SOLO", "--date", DAY, "--estimate").stderr
    )
    backwards = "--date", DAY, "--through", DAY - timedelta(1), "--estimate"
    assert "The period runs backwards" in command("use-limits", "SOLO", *backwards).stderr


def test_plan_shows_the_buy_back_and_where_the_day_began(workspace, command, as_json):
    after = {"real_time_mw": Decimal(0), "real_time_lmp": Decimal(250)}
    today = planned(single(), 200, 200, None, lmps=[80]).plan.with_hours({2: after})
    yesterday = planned(single(), *[None] * 22, 150, day=DAY - timedelta(1)).plan
    store_all(workspace, single(), today, yesterday, card(hours(2, pmax=0), resource_id="SOLO"))
    result = as_json("plan", "SOLO", "--date", DAY)
    bought = {"derate_mwh": 200, "buy_back": 50_000, "buy_back_loss": 34_000}
    assert result.items() >= (bought | {"recovery": 0}).items()
    assert result["hours"][1].items() >= bought.items()
    assert result["midnight"].items() >= {"from": "day_before", "mw": 150, "minutes": 120}.items()
    text = command("plan", "SOLO", "--date", DAY).stdout
    assert "Real-time buy-back, not recovered: $50,000.00" in text
    assert "on at 150 MW for 120 min, from the plan of 2025-07-14" in text


def test_adequacy_says_why_hydro_need_not_offer(workspace, command, as_json):
    store_all(workspace, single(fuel="WATR", ra_obligation=200))
    assert as_json("adequacy", "SOLO", "--date", DAY)["hours"][0]["must_offer"] == 0
    assert "no duty to offer" in command("adequacy", "SOLO", "--date", DAY).stdout


def test_an_adder_that_was_searched_for_has_no_gap_and_is_adopted(workspace, as_json):
    first = date(2025, 11, 30)
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, ("RUN_HOURS", 4, "YEAR")))
    lmps = [
        LmpDay(
            node="N1",
            day=first + timedelta(n),
            prices=tuple((he, Decimal(50 + n if he == 18 else -99)) for he in range(1, 25)),
        )
        for n in range(32)
    ]
    store_all(workspace, peaker(), prices(first), limits, *lmps)
    (limit,) = as_json("use-limits", "SOLO", "--date", first, "--adopt")["limits"]
    # The third best hour is at $79: 100 MW x $79, less $3,500 to run and $425 to start.
    assert limit.items() >= {"opportunity_cost": 3975, "gap": None, "method": "search"}.items()
    assert workspace.draft("SOLO").run_opportunity_cost == 3975


def test_adopting_an_adder_that_will_not_apply_says_so(workspace, command):
    day = date(2025, 12, 31)
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, ("RUN_HOURS", 4, "YEAR")))
    lmps = LmpDay(node="N1", day=day, prices=tuple((he, Decimal(200)) for he in range(1, 25)))
    store_all(workspace, peaker(use_limited=False), prices(day), limits, lmps)
    result = command("use-limits", "SOLO", "--date", day, "--adopt")
    assert "is not applied" in result.stderr
    assert "RUN_HOURS" not in result.stdout
