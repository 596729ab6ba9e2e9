"""This module builds the workbook's native Excel charts, and the tables that they draw."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from openpyxl.chart import BarChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.utils import get_column_letter

from core.exchange.formats.lost_energy.sheets import (
    HEADING_COLOUR,
    MUTED_COLOUR,
    printable,
    shortened,
)
from core.reports.causes import Cause
from core.reports.figure_table import FigureKind, FigureTable, TableColumn, TableValue
from core.reports.results import LostEnergyReport
from core.reports.summary import month_label
from core.reports.tables import plant_labels

CHART_DATA_SHEET = "Chart data"
_MOST_PLANTS = 10
_LONGEST_LABEL = 40
_GRID_COLOUR = "D8DDE4"
_SMALLEST_WHOLE_AXIS = 10  # MWh. A shorter axis needs decimals to tell its ticks apart.


class StackedBars(NamedTuple):
    """Stacked bars are a chart's data: each bar has a label, and the MWh of each cause."""

    title: str
    bar_heading: str
    causes: Sequence[Cause]
    labels: Sequence[str]
    values: Sequence[Sequence[Decimal]]  # by bar, and then by cause
    is_horizontal: bool = False
    has_legend: bool = True

    def table(self) -> FigureTable:
        columns = [TableColumn(cause.name, FigureKind.ENERGY) for cause in self.causes]
        rows: list[list[TableValue]] = [
            [label, *mwh] for label, mwh in zip(self.labels, self.values, strict=True)
        ]
        return FigureTable(self.title, (), [TableColumn(self.bar_heading), *columns], rows)


def bars_by_month(report: LostEnergyReport, causes: Sequence[Cause]) -> StackedBars:
    return StackedBars(
        "Lost energy by month and cause (MWh)",
        "Month",
        causes,
        [month_label(report, month) for month in report.months],
        [[cause.lost_in(figures) for cause in causes] for figures in report.months.values()],
    )


def bars_by_plant(report: LostEnergyReport, causes: Sequence[Cause]) -> StackedBars:
    """Return a bar for each of the plants that lost most or, for one plant, for each cause."""
    counted = {plant.resource_id: plant.figures for plant in report.plants if plant.figures}
    if len(counted) == 1:
        values = [
            [cause.lost_in(report.total) if cause == bar else Decimal(0) for cause in causes]
            for bar in causes
        ]
        names = [cause.name for cause in causes]
        title = "Lost energy by cause (MWh)"
        return StackedBars(
            title, "Cause", causes, names, values, is_horizontal=True, has_legend=False
        )
    shown = [key for key, figures in counted.items() if figures.lost_mwh][:_MOST_PLANTS]
    title = "Lost energy by plant and cause (MWh)"
    if len(shown) == _MOST_PLANTS < len(counted):
        title = f"The {len(shown)} of {len(counted):,} plants that lost most (MWh)"
    labels = plant_labels(report)
    return StackedBars(
        title,
        "Plant",
        causes,
        [shortened(labels[resource_id], _LONGEST_LABEL) for resource_id in shown],
        [[cause.lost_in(counted[resource_id]) for cause in causes] for resource_id in shown],
        is_horizontal=True,
    )


def excel_chart(bars: StackedBars, heading_row: int) -> BarChart:
    """Return the chart of bars whose table has its headings in this row of the data's sheet."""
    chart: Any = BarChart(barDir="bar" if bars.is_horizontal else "col", grouping="stacked")
    chart.overlap = 100
    chart.gapWidth = 50 if bars.is_horizontal else max(50, 400 // len(bars.labels))
    chart.varyColors = False
    chart.roundedCorners = False
    chart.graphical_properties = _outline(_GRID_COLOUR)
    chart.series = [_series(bars, index, heading_row) for index in range(len(bars.causes))]

    title_style = CharacterProperties(sz=1200, b=True, solidFill=HEADING_COLOUR)
    title = Paragraph(r=[RegularTextRun(title_style, bars.title)])
    # Unless told otherwise, Excel draws the title and the legend over the plot, and no axes.
    chart.title = Title(Text(rich=RichText(p=[title])), overlay=False)
    chart.legend.overlay = False
    chart.legend.position = "b"
    chart.legend.txPr = _label_style()
    if not bars.has_legend:
        chart.legend = None
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False
        axis.majorTickMark = "none"
        axis.tickLblPos = "nextTo"
        axis.txPr = _label_style()
        axis.spPr = _outline(_GRID_COLOUR)
    is_small = max(sum(values) for values in bars.values) < _SMALLEST_WHOLE_AXIS
    chart.y_axis.number_format = "General" if is_small else "#,##0"
    chart.y_axis.numFmt.sourceLinked = False
    chart.y_axis.crossBetween = "between"
    chart.y_axis.scaling.min = 0
    chart.y_axis.majorGridlines = ChartLines(_outline(_GRID_COLOUR))
    chart.x_axis.axPos, chart.y_axis.axPos = ("l", "b") if bars.is_horizontal else ("b", "l")
    if bars.is_horizontal:
        # The first bar goes on top, which would take the scale there too.
        chart.x_axis.scaling.orientation = "maxMin"
        chart.y_axis.crosses = "max"
        chart.x_axis.tickLblSkip = 1
    return chart  # type: ignore[no-any-return]


def _series(bars: StackedBars, index: int, heading_row: int) -> Series:
    """Return one cause's series. It copies its cells, for previews that do not read them."""
    cause = bars.causes[index]
    sheet, letter = f"'{CHART_DATA_SHEET}'", get_column_letter(index + 2)
    first, last = heading_row + 1, heading_row + len(bars.labels)
    numbers = [NumVal(row, v=str(float(values[index]))) for row, values in enumerate(bars.values)]
    saved_numbers = NumData("#,##0.00", len(numbers), numbers)
    return Series(
        idx=index,
        order=index,
        tx=SeriesLabel(_text_reference(f"{sheet}!${letter}${heading_row}", [cause.name])),
        cat=AxDataSource(strRef=_text_reference(f"{sheet}!$A${first}:$A${last}", bars.labels)),
        val=NumDataSource(NumRef(f"{sheet}!${letter}${first}:${letter}${last}", saved_numbers)),
        spPr=GraphicalProperties(solidFill=cause.colour.removeprefix("#")),
        invertIfNegative=False,
    )


def _text_reference(cells: str, texts: Sequence[str]) -> StrRef:
    points = [StrVal(index, printable(text)) for index, text in enumerate(texts)]
    return StrRef(cells, StrData(len(points), points))


def _outline(colour: str) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=colour))


def _label_style() -> RichText:
    style = CharacterProperties(sz=1000, solidFill=MUTED_COLOUR)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=style), endParaRPr=style, r=[])])
