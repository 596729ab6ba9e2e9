"""The plant's own fields, beside a plot of its range."""

from dataclasses import replace

from PySide6.QtGui import QResizeEvent

from core.costs.inputs import suggested_om_cost
from core.model.fields import Section, fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.wording import dollars, plain
from desktopapp.charts.registration import ranges_chart
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.layouts import row
from desktopapp.widgets.plot import Plot

_FORMS = {
    "Identity and limits": (Section.IDENTITY, Section.LIMITS),
    "Operation and costs": (Section.OPERATION, Section.COSTS, Section.ADEQUACY),
}
_ROOM_FOR_ALL = 150  # characters


class PlantPage(Page):
    def build(self) -> None:
        session = self.session
        self._grids = {name: Grid(session, name) for name in _FORMS}
        self._plot = Plot("Registered range")
        forms = zip(self._grids.values(), (11, 12), strict=True)
        self.setLayout(row(*forms, (self._plot, 10), margin=6))
        self.resizeEvent(QResizeEvent(self.size(), self.size()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The forms come first."""
        for plot in self.findChildren(Plot):
            plot.setVisible(self.width() >= _ROOM_FOR_ALL * self.fontMetrics().averageCharWidth())

    def refresh(self, draft: Resource) -> None:
        for name, grid in self._grids.items():
            fields = [each for each in fields_of(Resource).values() if each.section in _FORMS[name]]
            grid.present(_PlantSheet(draft, fields, self.session.revise, self.holds))
        self._plot.draw(ranges_chart(draft))

    def holds(self, place: Place) -> bool:
        return place.is_in_registration and place.table is None and place.config is None


class _PlantSheet(FormSheet):
    def cell(self, row: int, column: int) -> Cell:
        cell = super().cell(row, column)
        is_blank_adder = cell.field is fields_of(Resource)["om_cost"] and not cell.text
        if is_blank_adder and (usual := suggested_om_cost(self.record)) is not None:
            tip = f"Blank is 0. CAISO's default of 2012, since replaced, was {dollars(usual)}."
            return replace(cell, shown=f"none (2012 default: {plain(usual)})", tip=lambda: tip)
        return cell
