"""These tests work the Plant and Configurations pages, which show only what applies."""

from core.model.curves import ForbiddenRegion, HeatPoint, RampPoint, StartSegment
from tests.plants import battery, msg, prices, rows, single, with_config

OUTPUT, HEAT_RATE = "Output (MW)", "Heat rate (Btu/kWh)"
START_COST, REGISTERED_COST = "Start cost ($)", "Registered min. load cost ($/h)"
COSTS = "Operation and costs"


def test_all_curves_are_edited_in_one_table_and_undo_returns_to_the_curve(start, workspace):
    user = start(msg(), prices())
    user.tab("Configurations")
    heat = user.grid("Heat rate")
    assert heat.columns == ["Configuration", OUTPUT, HEAT_RATE]
    assert heat.column("Configuration") == [*"AABBCC", ""]
    legend = user.find("All configurations").chart.legend()
    assert [name for _, _, name in legend] == [*"ABC"]

    user.grid("Configurations").click("A", "PMax (MW)")
    user.type("110\n")
    user.grid("Configurations").click("A", "Minimum up time (min)")
    user.type("45\n")
    heat.click("+", "Configuration")
    user.type("A\t110\t7900\n")
    added = rows(HeatPoint, (50, 8000), (100, 8000), (110, 7900))
    assert workspace.draft("MESA") == with_config(msg(), "A", pmax=110, min_up=45, heat=added)
    user.click("Ramp rate")
    user.grid("Ramp rate").click("3", "Best rate (MW/min)")
    user.type("12\n")
    ramp = rows(RampPoint, (120, 5, 12), (200, 5, 10))
    assert workspace.draft("MESA").configuration("B").ramp == ramp

    user.click("Start-up")
    user.press("Ctrl+Z")
    assert user.grid("Ramp rate").text("3", "Best rate (MW/min)") == "10"


def test_a_copied_row_adds_a_point_and_a_block_from_excel_says_what_it_replaced(start, workspace):
    user = start(msg(), prices())
    user.tab("Configurations")
    heat = user.grid("Heat rate")
    heat.select(("2", "Configuration"), ("2", HEAT_RATE))
    user.press("Ctrl+C")
    heat.click("+", "Configuration")
    user.press("Ctrl+V")
    assert [point.mw for point in workspace.draft("MESA").configuration("A").heat] == [50, 100, 100]
    user.paste("Configuration\tOutput\tHeat rate\nB\t120\t7700")
    assert "B no longer has its row for 200 MW." in user.message

    before = workspace.draft("MESA")
    user.paste("MW\tMMBtu/h\n120\t960\n200\t1500\n")
    assert "which configuration" in user.message
    heat.click("1", "Configuration")
    user.press("Del")
    assert "A row needs a configuration" in user.message
    assert workspace.draft("MESA") == before


def test_one_configuration_has_its_limits_and_three_curves_together(start, workspace):
    user = start(msg(), prices())
    user.tab("Configurations")
    user.pick("B")
    assert user.grid("Configurations").rows == ["B"]
    assert user.grid("Heat rate").column(OUTPUT) == ["120", "200", ""]
    assert user.sees("Start-up")
    assert user.sees("Ramp rate")
    user.grid("Configurations").click("B", "Configuration ID")
    user.type("BB\t2x1\n")
    draft = workspace.draft("MESA")
    assert [config.label for config in draft.configurations] == ["A", "2x1", "C"]
    assert draft.transition("A", "BB")


def test_regions_of_all_configurations_are_in_one_table(start, workspace):
    plant = with_config(msg(), "C", forbidden=rows(ForbiddenRegion, (220, 230, 5)))
    user = start(plant, prices())
    user.grid("Forbidden regions").click("+", "Configuration")
    user.type("B\t130\t900\t4\n")
    assert workspace.draft("MESA") == with_config(
        plant, "B", forbidden=rows(ForbiddenRegion, (130, 900, 4))
    )
    user.tab("Configurations")
    user.click_finding("900")
    assert user.grid("Forbidden regions").current[0] == "1"


def test_a_field_that_does_not_apply_shows_once_it_is_elected_filled_or_pasted(start, workspace):
    user = start(single(min_load_basis="", min_load_cost=None), prices())
    assert REGISTERED_COST not in user.grid(COSTS).rows
    user.grid(COSTS).click("Minimum up time (min)")
    user.paste(f"Minimum down time (min)\t75\n{REGISTERED_COST}\t1200\n")
    assert (workspace.draft("SOLO").min_down, workspace.draft("SOLO").min_load_cost) == (75, 1200)

    user.tab("Curves")
    starts = user.grid("Start-up")
    assert user.grid("Heat rate").columns == [OUTPUT, HEAT_RATE]
    assert not {START_COST, "Fuel cost ($)"} & set(starts.columns)
    starts.click(0, "Cooling time (min)")
    user.paste("Cooling time (min)\tFuel cost ($)\n0\t950\n")
    assert workspace.draft("SOLO").starts[0].fuel_cost == 950
    starts.click("1", "Fuel cost ($)")
    user.press("Del")
    assert starts.current == ("1", "Fuel cost ($)")

    user.tab("Plant")
    user.grid(COSTS).click("Start-up cost election")
    user.type("reg\n")
    user.tab("Curves")
    assert START_COST in starts.columns


def test_a_battery_has_only_a_ramp_curve_unless_it_holds_another(start):
    starts = rows(StartSegment, (0, 5, None, None, 70))
    user = start(battery(id="CELL", heat=(), starts=()), battery(id="ODD", heat=(), starts=starts))
    user.pick("CELL")
    user.tab("Master File", "Curves")
    assert [user.sees(name) for name in ("Heat rate", "Start-up", "Ramp rate")] == [0, 0, 1]
    user.pick("ODD")
    assert user.grid("Start-up").text("1", START_COST) == "70"


def test_a_block_without_headings_fills_the_visible_cells_from_the_cursor(start, workspace):
    plant = with_config(msg(), "B", name="2x1")
    user = start(plant, prices())
    user.tab("Configurations")
    heat = user.grid("Heat rate")
    heat.click("2", "Configuration")
    user.paste("A\t100\t7300")
    heat.click("+", "Configuration")
    user.paste("2x1\t150\t7115\r\nA\t110\t7000\r\nB\t210\t6900\r\n")
    first, second, third = workspace.draft("MESA").configurations
    low, high = plant.configuration("B").heat
    assert first.heat == rows(HeatPoint, (50, 8000), (100, 7300), (110, 7000))
    assert second.heat == (low, *rows(HeatPoint, (150, 7115)), high, *rows(HeatPoint, (210, 6900)))
    assert third == plant.configuration("C")

    user.click("Start-up")
    starts = user.grid("Start-up")
    columns = starts.columns
    assert "Fuel cost ($)" not in columns
    texts = ["A", *(str(number) for number in range(1, len(columns)))]
    starts.click("1", "Configuration")
    user.paste("\t".join(texts))
    assert starts.columns == columns
    assert [starts.text("1", column) for column in columns] == texts


def test_a_new_row_is_of_the_configuration_chosen_in_the_fleet_list(start, workspace):
    plant = with_config(msg(), "C", forbidden=rows(ForbiddenRegion, (220, 230, 5)))
    user = start(plant, prices())
    user.pick("B")
    user.tab("Plant")
    user.grid("Forbidden regions").click("+", 1)
    user.type("130\t140\t4\n150\t160\t3\n")
    regions = rows(ForbiddenRegion, (130, 140, 4), (150, 160, 3))
    assert workspace.draft("MESA") == with_config(plant, "B", forbidden=regions)


def test_a_new_point_takes_its_place_in_the_curve(start, workspace):
    user = start(msg(), prices())
    user.tab("Configurations")
    user.grid("Heat rate").click("+", "Configuration")
    user.type("A\t80\t7900\nA\t60\t7950\n")
    user.pick("A")
    user.grid("Heat rate").click("+", OUTPUT)
    user.type("70\t7920\n90\t7850\n")
    points = (50, 8000), (60, 7950), (70, 7920), (80, 7900), (90, 7850), (100, 8000)
    assert workspace.draft("MESA") == with_config(msg(), "A", heat=rows(HeatPoint, *points))


def test_a_paste_asks_before_it_overwrites_another_configurations_rows(start, workspace):
    user = start(msg(), prices())
    user.tab("Configurations")
    heat = user.grid("Heat rate")

    def answer(button):
        def click():
            assert "would overwrite 1 row of B" in user.reads()
            user.click(button)

        return user.answering(click)

    heat.click("1", OUTPUT)
    with answer("Cancel"):
        user.paste("50\t8100\n75\t7950\n100\t7900\n")
    assert workspace.draft("MESA") == msg()
    with answer("Overwrite"):
        user.paste("50\t8100\n75\t7950\n100\t7900\n")
    assert "B no longer has its row for 120 MW." in user.message
    user.press("Ctrl+Z")

    heat.click("2", "Configuration")
    with answer("Add as new rows"):
        user.paste("A\t60\t7950\n\t70\t7900\n")
    points = rows(HeatPoint, (50, 8000), (60, 7950), (70, 7900), (100, 8000))
    assert workspace.draft("MESA") == with_config(msg(), "A", heat=points)


def test_a_row_given_to_another_configuration_takes_its_place_there(start, workspace):
    points = (50, 8000), (100, 8000)
    user = start(with_config(msg(), "A", heat=rows(HeatPoint, *points, (150, 7000))), prices())
    user.tab("Configurations")
    user.grid("Heat rate").click("3", "Configuration")
    user.type("B\n")
    moved = rows(HeatPoint, (120, 8000), (150, 7000), (200, 8000))
    assert workspace.draft("MESA") == with_config(msg(), "B", heat=moved)
    assert user.message == "The row has left A, and is now with B."


def test_limits_pasted_by_name_reach_their_own_rows_and_a_deletion_is_told(start, workspace):
    plant = with_config(with_config(msg(), "B", name="2x1"), "C", name="Fired")
    user = start(plant, prices())
    user.tab("Configurations")
    limits = user.grid("Configurations")
    for heading, pmin in (("Configuration", 121), ("Name", 122)):
        limits.click("A", "Configuration ID")
        user.paste(f"{heading}\tPMin\nFired\t211\n2x1\t{pmin}\n")
        expected = with_config(with_config(plant, "B", pmin=pmin), "C", pmin=211)
        assert workspace.draft("MESA") == expected
    limits.click("2x1", "Name")
    user.press("Ctrl+-")
    assert "Deleted 2x1, with its curves and 4 transitions." in user.message
    user.press("Ctrl+Z")

    user.pick("Fired")
    limits.click("Fired", "Configuration ID")
    user.paste("Configuration\tPMin\n2x1\t130\n")
    assert "Paste it under All configurations" in user.message
    assert workspace.draft("MESA") == expected


def test_a_click_on_a_transition_leaves_all_configurations_in_view(start):
    user = start(msg(), prices())
    user.tab("Transitions")
    user.grid("Transition matrix").click("From B", "To C")
    user.tab("Configurations")
    assert user.grid("Configurations").rows == [*"ABC+"]
