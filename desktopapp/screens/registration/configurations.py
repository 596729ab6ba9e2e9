"""The table of configurations, their groups, and a plot of their ranges."""

from core.model.place import Place
from core.model.resource import Resource
from desktopapp.charts.registration import ranges_chart
from desktopapp.screens.registration.tables import ConfigurationsSheet, table_sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.layouts import column, panel, row, split
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, title


class ConfigurationsPage(Page):
    def build(self) -> None:
        session = self.session
        self._table = Grid(session, "Configurations")
        self._groups = Grid(session, "Groups")
        self._plot = Plot("Ranges")
        self._advice = hint(
            "A multi-stage plant has a row here for each way that it runs, such as 1x1 and 2x1. "
            "Type or paste in the + row."
        )
        groups = column(title("Groups that share an up and down time"), self._groups)
        below = panel(row((self._plot, 1), (groups, 1)))
        parts = split("configurations", (self._table, 270), (below, 250), down=True)
        self.setLayout(column(self._advice, (parts, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        self._advice.setVisible(len(draft.configurations) < 2)
        self._table.present(ConfigurationsSheet(self.session, draft))
        self._groups.present(table_sheet(self.session, draft, draft, "groups"))
        self._plot.draw(ranges_chart(draft))

    def holds(self, place: Place) -> bool:
        own_field = place.is_in_registration and place.table is None and place.config is not None
        return own_field or place.table in ("configurations", "groups")
