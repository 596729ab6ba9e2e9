"""This module edits the tables that a single-stage resource and each configuration carry."""

from core.model.fields import fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.charts.energy_bid import bid_chart
from desktopapp.charts.registration import heat_chart, ramp_chart, ranges_chart, start_chart
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.reference_marks import has_marks, marks_note
from desktopapp.session.stage_bar import StageBar
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.chart import Chart
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import title


class StagePage(Page):
    """A stage page shows some tables of the chosen stage side by side, above plots of them."""

    table_names: tuple[str, ...]  # Each is an attribute of a stage.
    plot_titles: tuple[str, ...]

    def build(self) -> None:
        tables = [tables_of(Stage)[name] for name in self.table_names]
        self._stage_bar = StageBar(self.session)
        self._grids = [Grid(self.session, table.label) for table in tables]
        self._plots = [Plot(plot_title) for plot_title in self.plot_titles]
        plots = row(*((plot, 1) for plot in self._plots))
        titled_grids = []
        for table, grid in zip(tables, self._grids, strict=True):
            width_share = len(fields_of(table.record_type)) + 1
            titled_grids.append((column(title(table.label), grid), width_share))
        self._marks_note = marks_note()
        grids = row(*titled_grids)
        self.setLayout(column(self._stage_bar, (grids, 4), self._marks_note, (plots, 5), margin=6))

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        """Return a chart for each of the page's plots."""
        raise NotImplementedError

    def refresh(self, draft: Resource) -> None:
        stage = self._stage_bar.present(draft, self._editable_stages(draft), self.notes())
        for name, grid in zip(self.table_names, self._grids, strict=True):
            sheet = StageTableSheet(self.session, draft, stage, name)
            sheet.subject = stage.config_id or ""
            grid.present(sheet)
        self._marks_note.setVisible(has_marks(*(grid.sheet for grid in self._grids)))
        for plot, chart in zip(self._plots, self.charts(draft, stage), strict=True):
            plot.draw(chart)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is in one of this page's tables."""
        return place.table in self.table_names

    def prepare_to_show(self, place: Place) -> None:
        """Show the stage that a finding is about."""
        self.session.change_focus(config=place.config)

    def _editable_stages(self, draft: Resource) -> list[Stage]:
        """Return the stages that get a tab.

        A multi-stage plant needs none of these tables at its plant level, so that level has a tab
        only if it has rows, which must stay within reach.
        """
        plant_has_rows = any(getattr(draft, name) for name in self.table_names)
        if draft.msg and draft.configurations and not plant_has_rows:
            return list(draft.configurations)
        return [draft, *draft.configurations]


class CurvesPage(StagePage):
    """This page edits the heat rate, start-up and ramp rate curves."""

    uses_trade_date = False
    table_names = ("heat", "starts", "ramp")
    plot_titles = ("Heat rate", "Start time", "Ramp rate")

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        return [heat_chart(draft, stage), start_chart(draft, stage), ramp_chart(draft, stage)]


class EnteredBidPage(StagePage):
    """This page edits a default energy bid that is entered, and not computed from heat rates."""

    table_names = ("deb",)
    plot_titles = (
        "The bid in use: as entered above, or else from the heat rate and the day's prices",
    )

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        """Return the draft's bid at the day's prices, whichever revision is in effect that day."""
        day = self.session.workspace.registrations.price_draft(draft, self.priced_day.day)
        return [bid_chart(day.cost_inputs(stage))]


class RegionsPage(StagePage):
    """This page edits forbidden regions, regulating ranges and ancillary services."""

    uses_trade_date = False
    table_names = ("forbidden", "regulating", "services")
    plot_titles = ("Ranges",)

    def charts(self, draft: Resource, stage: Stage) -> list[Chart]:
        return [ranges_chart(draft)]
