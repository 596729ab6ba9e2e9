"""These tests paste and import an engineer's own tables in the window."""

from core.model.curves import HeatPoint
from tests.plants import msg, prices, rows, with_config

PLANT = with_config(msg(), "B", name="2x1")
TABLE = "Configuration\tMW\tMMBtu/h\n2x1\t120\t960\n2x1\t200\t1500\n"
CONVERTED = with_config(PLANT, "B", heat=rows(HeatPoint, (120, 8000), (200, 7500)))
LINE = "200 MW, 1,500 MMBtu/h  →  7,500 Btu/kWh at 200 MW"


def test_a_paste_shows_its_conversion_and_is_one_step(start, workspace):
    user = start(PLANT, prices())
    user.tab("Master File", "Configurations")
    user.grid("Heat rate").click("1", "Output (MW)")
    with user.answering(lambda: user.click("Cancel")):
        user.paste(TABLE)
    assert workspace.draft("MESA") == PLANT

    def agree():
        assert LINE in " ".join(user.items("The conversion"))
        user.press("Return")

    with user.answering(agree):
        user.paste(TABLE)
    assert workspace.draft("MESA") == CONVERTED
    user.press("Ctrl+Z")
    assert workspace.draft("MESA") == PLANT


def test_an_import_asks_for_the_resource_and_previews_the_conversion(start, workspace, write):
    user = start(PLANT, prices())

    def look():
        user.choose("Which resource is it for?", "MESA")
        user.wait_until(lambda: LINE in " ".join(user.items("What was read")))

    user.import_files(write("tests.csv", TABLE.replace("\t", ",")), look=look)
    assert workspace.draft("MESA") == CONVERTED
