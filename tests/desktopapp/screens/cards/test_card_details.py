from tests.plants import DAY, card, hours, single, store_of

TIMES = "Start and end times"
USUAL = ["Start", "End", "PMax (MW)", "Curtailment (MW)", "PMin (MW)", "Reason"]


def test_only_the_columns_that_apply_or_hold_a_value_are_shown(start):
    user = start(single(), card(hours(5, 6, spin=0), resource_id="SOLO"))
    user.tab("Outages", "Card details")
    times = user.grid(TIMES)
    assert times.columns == [*USUAL, "Spin (MW)"]
    assert times.view.horizontalScrollBar().maximum() == 0
    user.click("Show the columns for units, ramp rate and services")
    assert {"Unit out", "Ramp rate (MW/min)", "Non-spin (MW)"} <= set(times.columns)


def test_a_paste_brings_in_the_hidden_column_that_it_names(on_cards, workspace):
    user = on_cards()
    user.tab("Card details")
    times = user.grid(TIMES)
    assert times.columns == ["Plant or configuration", *USUAL]
    times.click("+", "Start")
    user.paste(f"Level\tStart\tRamp rate (MW/min)\tPMax\nB\t{DAY} 06:00\t4\t190")
    (stored,) = store_of(workspace).cards("MESA", DAY)
    assert [(row.config, row.ramp_rate, row.pmax) for row in stored.segments] == [("B", 4, 190)]
    assert times.text(0, "Ramp rate (MW/min)") == "4"
