"""These tests check that ten configurations with long, similar names can be told apart."""

from PySide6.QtWidgets import QApplication

from desktopapp.charts.registration import ranges_chart
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.plot import Plot
from tests.plants import card, configuration, hours, msg, prices

NAMES = [
    f"{turbines}x1 combined cycle {firing}"
    for turbines in range(1, 6)
    for firing in ("unfired", "with duct firing")
]


def long_named_plant():
    configs = tuple(
        configuration(f"C{n}", 50 + 60 * n, 100 + 60 * n, name=name, can_start=True, can_stop=True)
        for n, name in enumerate(NAMES)
    )
    return msg(configurations=configs, transitions=(), pmin=50, pmax=640)


def test_the_ranges_plot_names_each_configuration(qapp):
    labels = [label for _, label in ranges_chart(long_named_plant()).y_ticks]
    assert [label.split("  ")[0] for label in labels] == [*NAMES, "Plant"]


def test_wrapped_headings_are_whole_and_paste_back(start, workspace):
    user = start(long_named_plant(), prices())
    user.tab("Outages", "Day sheet")
    sheet = user.grid("Hours")
    heading = f"{NAMES[3]} PMax"
    sheet.click("HE1", heading)
    user.type("270\n")
    sheet.click("HE1", "Plant PMin")
    user.paste(f"HE\t{heading}\n2\t260\n")
    assert sheet.column(heading)[:2] == ["270", "260"]

    user.tab("Master File", "Transitions")
    assert user.grid("Transition matrix").rows == [f"From {name}" for name in ("Off", *NAMES)]


def test_a_small_window_cuts_no_legend_and_no_column_of_outages(start):
    user = start(long_named_plant(), prices(), card(hours(1, pmax=600)))
    user.window.resize(960, 540)
    user.tab("Market", "Day plan")
    plot = user.find("Plan", Plot)
    user.wait_until(lambda: plot.canvas is not None)
    QApplication.processEvents()
    legend = plot.findChild(Legend)
    assert legend.height() >= legend.heightForWidth(legend.width())
    assert plot.canvas.height() >= 140

    user.tab("Outages", "List and timeline")
    outages = user.find("Outages")
    user.wait_until(lambda: outages.model().rowCount())
    assert outages.horizontalHeader().length() <= outages.viewport().width()
