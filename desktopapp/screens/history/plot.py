"""This module lays out the plot of a history, under its legend and the choice of what to plot."""

from PySide6.QtWidgets import QPushButton, QRadioButton, QWidget

from core.fitting.results import Fit
from core.model.resource import Resource
from core.model.wording import pluralize
from desktopapp.charts.history import Measure, history_chart
from desktopapp.screens.history.canvas import HistoryCanvas
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import hint


class HistoryPlot(QWidget):
    """This plot shows each running hour's fuel or heat rate against its output."""

    def __init__(self, fit: Fit) -> None:
        super().__init__()
        self._fit = fit
        self._registered: Resource | None = None
        self.canvas = HistoryCanvas()
        self._legend = Legend()
        self._advice = hint()
        self.restore_button = QPushButton("&Restore the fitted limits", autoDefault=False)
        fuel_button = QRadioButton("&Fuel")
        fuel_button.setChecked(True)
        self._heat_rate_button = QRadioButton("&Heat rate")
        self._heat_rate_button.toggled.connect(self._draw)
        heading = row((self._legend, 1), fuel_button, self._heat_rate_button)
        footing = row((self._advice, 1), self.restore_button)
        self.setLayout(column(heading, (self.canvas, 1), footing))

    def present(self, fit: Fit, registered: Resource | None) -> None:
        """Show a fit, and lay a registration over it if one is given."""
        self._fit = fit
        self._registered = registered
        self._draw()

    def _draw(self) -> None:
        measure = Measure.HEAT_RATE if self._heat_rate_button.isChecked() else Measure.FUEL
        chart = history_chart(self._fit, measure, self._registered)
        self.canvas.present(chart)
        self._legend.present("Steady hours", chart.legend())
        advice = "Drag a PMin or PMax, or type it below, and its curve is fitted again."
        if count := chart.hours_out_of_view():
            advice += f" The axes leave out {pluralize(count, 'hour')}."
        self._advice.setText(advice)
