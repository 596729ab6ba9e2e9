"""Pages for the tables that a single-stage resource and each configuration carry."""

from core.model.fields import fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.charts.energy_bid import bid_chart
from desktopapp.charts.registration import heat_chart, ramp_chart, ranges_chart, start_chart
from desktopapp.screens.registration.tables import table_sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.chart import Chart
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import title


class StagePage(Page):
    """Some tables of the chosen stage side by side, over the plots that answer them."""

    tables: tuple[str, ...]
    plots: tuple[str, ...]

    def build(self) -> None:
        session = self.session
        declared = [tables_of(Stage)[table] for table in self.tables]
        self._bar = StageBar(session)
        self._grids = [Grid(session, each.label) for each in declared]
        self._plots = [Plot(name) for name in self.plots]
        grids = (
            (column(title(each.label), grid), len(fields_of(each.record)) + 1)
            for each, grid in zip(declared, self._grids, strict=True)
        )
        plots = row(*((plot, 1) for plot in self._plots))
        self.setLayout(column(self._bar, (row(*grids), 4), (plots, 5), margin=6))

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        raise NotImplementedError

    def refresh(self, draft: Resource) -> None:
        # An MSG's plant level needs none of these, but what it has must stay within reach.
        has_own = not draft.msg or any(getattr(draft, table) for table in self.tables)
        stages = ([draft] if has_own or not draft.configurations else []) + [*draft.configurations]
        stage = self._bar.present(draft, stages, self.notes())
        for table, grid in zip(self.tables, self._grids, strict=True):
            grid.present(table_sheet(self.session, draft, stage, table))
        for plot, chart in zip(self._plots, self.charts(draft, stage), strict=True):
            plot.draw(chart)

    def holds(self, place: Place) -> bool:
        return place.table in self.tables

    def turn_to(self, place: Place) -> None:
        self.session.turn_to(config=place.config)


class CurvesPage(StagePage):
    tables = ("heat", "starts", "ramp")
    plots = ("Heat rate", "Start time", "Ramp rate")

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        makers = (heat_chart, start_chart, ramp_chart)
        return [chart(draft, stage) for chart in makers]


class EnergyBidPage(StagePage):
    tables = ("deb",)
    plots = ("The bid in use: as entered above, or else from the heat rate and the day's prices",)

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        return [
            bid_chart(
                self.session.workspace.registrations.priced(draft, self.day.day).inputs(stage)
            )
        ]


class RegionsPage(StagePage):
    tables = ("forbidden", "regulating", "services")
    plots = ("Ranges",)

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        return [ranges_chart(draft)]
