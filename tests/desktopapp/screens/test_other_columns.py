"""These tests edit unknown and reference-only columns, and paste by name, in the real window."""

from datetime import date

from core.model.curves import HeatPoint
from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails
from core.model.template_columns import SheetColumn, TemplateColumns
from desktopapp.widgets.notes import NoteLevel
from tests.plants import msg, prices, rows, store_all, with_config

MATRIX = "Transition matrix"
COLUMNS = TemplateColumns(
    others=(
        SheetColumn("RESOURCE", "PGA_NAME"),
        SheetColumn("MSG_CONFIG", "METER"),
        SheetColumn("TRANSITION", "TAG"),
    ),
    reference_only=(SheetColumn("RESOURCE", "PGA_NAME"), SheetColumn("HEATRATE", "HEAT_HEAT_RATE")),
)


def test_other_columns_are_edited_marked_and_warned_of(start, workspace):
    store_all(workspace, msg(other_values=(("PGA_NAME", "Mesa Power"),)), prices(), COLUMNS)
    workspace.accept_all(date(2025, 1, 6))
    user = start()
    user.tab("Master File", "Plant")
    form = user.grid("Identity and limits")
    assert form.text("PGA_NAME †") == "Mesa Power"
    assert "† Reference only" in user.reads()
    form.click("PGA_NAME †")
    user.type("Butte Power\n")
    assert "Ordinary change, from Mesa Power" in form.tip("PGA_NAME †")

    user.tab("Configurations")
    user.grid("Configurations").click("B", "METER")
    user.type("007\n")
    assert "Ordinary change" in user.grid("Configurations").tip("B", "METER")
    user.tab("Transitions")
    user.grid(MATRIX).click("From B", "To A")
    user.grid("Selected transition").click("TAG")
    user.type("down\n")
    assert "Ordinary change" in user.grid("Selected transition").tip("TAG")
    user.tab("Configurations")
    user.grid("Heat rate").click("2", "Heat rate (Btu/kWh) †")
    user.type("7900\n")

    draft = workspace.draft("MESA")
    assert draft.configuration("B").other_values == (("METER", "007"),)
    assert draft.transition("B", "A").other_values == (("TAG", "down"),)
    name_warning, heat_warning = (text for text in user.findings() if "Reference Only" in text)
    assert "PGA_NAME changes from Mesa Power to Butte Power" in name_warning
    assert "from 8000 to 7900" in heat_warning
    request = workspace.requests.review_unsent({"MESA": [WHOLE_REGISTRATION]}, RequestDetails())
    rules = [finding.rule for finding in workspace.requests.findings(request)]
    assert rules.count("change.reference-only") == 2


def test_rows_that_name_their_configurations_are_pasted_as_one_step(start, workspace):
    plant = with_config(msg(), "B", name="2x1")
    user = start(plant, prices())
    levels = []
    user.window.session.announced.connect(lambda _, level: levels.append(level))
    user.tab("Master File", "Configurations")
    user.grid("Heat rate").click("1", "Output (MW)")
    user.paste(
        "Configuration\tOutput (MW)\tHeat rate (Btu/kWh)\n"
        "2x1\t120\t7600\n2x1\t200\t7300\nC\t210\t7400\nC\t300\t7450\n"
    )
    assert "Heat rate: pasted for 2x1 and C." in user.message
    assert levels[-1] is NoteLevel.DONE
    assert [config.heat for config in workspace.draft("MESA").configurations] == [
        plant.configurations[0].heat,
        rows(HeatPoint, (120, 7600), (200, 7300)),
        rows(HeatPoint, (210, 7400), (300, 7450)),
    ]
    user.press("Ctrl+Z")
    assert workspace.draft("MESA") == plant

    user.tab("Transitions")
    user.grid(MATRIX).click("From A", "To 2x1")
    user.paste("From\tTo\tTransition time (min)\n2x1\tA\t25\nA\tC\t70\n")
    assert (user.message, levels[-1]) == ("Placed 2 transitions by name.", NoteLevel.DONE)
    assert user.grid(MATRIX).text("From 2x1", "To A") == "25"
    assert user.grid(MATRIX).text("From A", "To C") == "70"
    user.paste("From\tTo\tCost\nB\tC\t900\n")
    user.paste("c\ta\t15\n")
    draft = workspace.draft("MESA")
    assert (draft.transition("B", "C").cost, draft.transition("C", "A").time) == (900, 15)
