from tests.plants import battery, card, hours, prices, published

WEATHER = {"nature": "AMBIENT_DUE_TO_TEMP"}
LINK_COLUMN, SEPARATE_COLUMN = 2, 3


def test_a_card_is_linked_to_a_published_outage_or_marked_as_separate(on_cards, workspace):
    own = card(hours(16, pmax=260), **WEATHER)
    user = on_cards(own, published(hours(15, 17, curtailment=40), oms_id="4412", **WEATHER))
    grid = user.grid("Hours")
    assert grid.text("HE16", "Plant PMax") == "260"

    user.click_finding("Mark as separate", SEPARATE_COLUMN)
    assert (grid.text("HE16", "Plant PMax"), user.findings()) == ("260→220", [])
    user.press("Ctrl+Z")
    user.click_finding("Link to 4412", LINK_COLUMN)
    assert workspace.cards.with_key(own.key).oms_id == "4412"
    assert grid.text("HE16", "Plant PMax") == "260"

    user.press("Ctrl+Z", "F8")
    with user.answering(lambda: user.click("Mark as separate")):
        user.press("Ctrl+.")
    assert workspace.cards.with_key(own.key).separate_from == ("4412",)


def test_a_batterys_energy_limits_are_typed_beside_its_mw(start):
    user = start(battery(), prices())
    assert user.grid("Identity and limits").text("Max. energy (MWh)", 0) == "400"
    user.tab("Outages", "Day sheet")
    grid = user.grid("Hours")
    assert not user.sees("Minimum load cost")
    grid.click("HE2", "Max. energy (MWh)")
    user.type("300\n500\n")
    assert grid.column("Max. energy (MWh)")[:3] == ["400", "300", "500→400"]
    user.click("Plant trouble")
    user.click_finding("500 MWh is above the registered 400 MWh")
    assert grid.current == ("HE3", "Max. energy (MWh)")
