"""This module edits the plant's own registered fields, beside a plot of its range."""

from dataclasses import replace

from PySide6.QtGui import QResizeEvent

from core.costs.inputs import suggested_om_cost
from core.model.fields import Field, Section, fields_of
from core.model.other_columns import value_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.wording import dollars, number_text
from desktopapp.charts.registration import ranges_chart
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.reference_marks import has_marks, marked, marks_note
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.plot import Plot

_SECTIONS_BY_FORM = {
    "Identity and limits": (Section.IDENTITY, Section.LIMITS, Section.STORAGE, Section.OTHER),
    "Operation and costs": (Section.OPERATION, Section.COSTS, Section.ADEQUACY),
}
_MIN_CHARS_FOR_PLOT = 150


class PlantPage(Page):
    """This page has the plant's fields in two forms, and a plot if there is room for it."""

    uses_trade_date = False

    def build(self) -> None:
        self._grids = {name: Grid(self.session, name) for name in _SECTIONS_BY_FORM}
        self._plot = Plot("Registered range")
        left, right = self._grids.values()
        self._marks_note = marks_note()
        forms = row((left, 11), (right, 12), (self._plot, 10))
        self.setLayout(column((forms, 1), self._marks_note, margin=6))
        self._show_plot_if_it_fits()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_plot_if_it_fits()

    def refresh(self, draft: Resource) -> None:
        columns = self.session.workspace.registrations.template_columns()
        all_fields = [*fields_of(Resource).values(), *columns.other_fields(Resource, draft)]
        for name, grid in self._grids.items():
            sections = _SECTIONS_BY_FORM[name]
            fields = [
                field
                for field in all_fields
                if field.section in sections and _is_shown(field, draft)
            ]
            sheet = _PlantSheet(draft, fields, self.session.save_draft, self.shows_place)
            sheet.rows = marked(sheet.rows, Resource, columns)
            grid.present(sheet)
        self._marks_note.setVisible(has_marks(*(grid.sheet for grid in self._grids.values())))
        self._plot.draw(ranges_chart(draft))

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about one of the plant's own fields."""
        return place.is_in_registration and place.table is None and place.config is None

    def _show_plot_if_it_fits(self) -> None:
        """Hide the plot in a narrow window, where the forms need all the room."""
        if self.layout():  # The page may be resized before it is built.
            min_width = _MIN_CHARS_FOR_PLOT * self.fontMetrics().averageCharWidth()
            self._plot.setVisible(self.width() >= min_width)


def _is_shown(field: Field, draft: Resource) -> bool:
    """Return whether the form has a field. Another plant shows a battery's only to be cleared."""
    is_filled = value_of(draft, field.name) is not None
    return field.section is not Section.STORAGE or draft.is_storage or is_filled


class _PlantSheet(FormSheet):
    """This form of plant fields shows CAISO's old default beside a blank O&M cost."""

    def cell(self, row: int, column: int) -> Cell:
        cell = super().cell(row, column)
        if cell.field is not fields_of(Resource)["om_cost"] or cell.text:
            return cell
        default = suggested_om_cost(self.record)
        if default is None:
            return cell
        tip = f"Blank is 0. CAISO's default of 2012, since replaced, was {dollars(default)}."
        return replace(
            cell,
            display_text=f"none (2012 default: {number_text(default)})",
            get_tooltip=lambda: tip,
        )
