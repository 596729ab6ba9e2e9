"""This module edits a plant's configurations and their groups, and plots their ranges."""

from core.model.place import Place
from core.model.resource import Resource
from desktopapp.charts.registration import ranges_chart
from desktopapp.screens.master_file.tables import ConfigurationsSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.reference_marks import has_marks, marks_note
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.layouts import column, make_splitter, panel, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, title


class ConfigurationsPage(Page):
    """This page has a row for each configuration, above the plot and the table of groups."""

    uses_trade_date = False

    def build(self) -> None:
        self._configurations_grid = Grid(self.session, "Configurations")
        self._groups_grid = Grid(self.session, "Groups")
        self._plot = Plot("Ranges")
        self._advice = hint(
            "A multi-stage plant has a row here for each way that it runs, such as 1x1 and 2x1. "
            "Type or paste in the + row."
        )
        groups = column(title("Groups that share an up and down time"), self._groups_grid)
        bottom = panel(row((self._plot, 1), (groups, 1)))
        splitter = make_splitter(
            "configurations", (self._configurations_grid, 270), (bottom, 250), vertical=True
        )
        self._marks_note = marks_note()
        self.setLayout(column(self._advice, (splitter, 1), self._marks_note, margin=6))

    def refresh(self, draft: Resource) -> None:
        self._advice.setVisible(len(draft.configurations) < 2)
        self._configurations_grid.present(ConfigurationsSheet(self.session, draft))
        self._groups_grid.present(StageTableSheet(self.session, draft, draft, "groups"))
        self._marks_note.setVisible(
            has_marks(self._configurations_grid.sheet, self._groups_grid.sheet)
        )
        self._plot.draw(ranges_chart(draft))

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about a configuration's own field, or one of these tables."""
        if place.table is None:
            return place.is_in_registration and place.config is not None
        return place.table in ("configurations", "groups")
