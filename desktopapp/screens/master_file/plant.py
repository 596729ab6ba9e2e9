"""This module edits the plant's own fields, and the regions and services of all its stages."""

from dataclasses import replace

from core.costs.inputs import suggested_om_cost
from core.model.fields import Section, fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import dollars, number_text
from desktopapp.charts.registration import ranges_chart
from desktopapp.screens.master_file.combined_table import CombinedTableSheet
from desktopapp.screens.master_file.registration_page import GAP, RegistrationPage, RowHighGrid
from desktopapp.screens.master_file.shown_fields import SheetWithHiddenFields
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.reference_marks import marked
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import title

_SECTIONS_BY_FORM = {
    "Identity and limits": (
        Section.IDENTITY,
        Section.LIMITS,
        Section.STORAGE,
        Section.ADEQUACY,
        Section.OTHER,
    ),
    "Operation and costs": (Section.OPERATION, Section.COSTS),
}
_TABLES = [tables_of(Stage)[name] for name in ("forbidden", "regulating", "services")]
_MOST_TABLE_ROWS = 8
_MOST_FORM_ROWS = 22
# The plot's least height, in pixels, is enough for its axis and a label for each range.
_PLOT_MARGINS = 90
_RANGE_HEIGHT = 18


class PlantPage(RegistrationPage):
    """This page has the plant's fields beside three small tables, above a plot of its ranges."""

    min_width_side_by_side = 1130

    def build(self) -> None:
        session = self.session
        self._forms = {
            name: RowHighGrid(session, name, _MOST_FORM_ROWS) for name in _SECTIONS_BY_FORM
        }
        self._tables = {
            table: RowHighGrid(session, table.label, _MOST_TABLE_ROWS) for table in _TABLES
        }
        self._plot = Plot("Operating ranges")
        forms = row(*((column(grid, STRETCH), 1) for grid in self._forms.values()))
        forms.setSpacing(GAP)
        tables = column()
        for table, grid in self._tables.items():
            tables.addLayout(column(title(table.label), grid))
        tables.addStretch()
        top = row((forms, 58), (tables, 42))
        self.set_content(column(top, (self._plot, 1)), rows=[top])

    def present(self, draft: Resource) -> None:
        self._present_forms(draft)
        for table, grid in self._tables.items():
            if draft.configurations:
                fields = list(fields_of(table.record_type).values())
                grid.present(CombinedTableSheet(self.session, draft, table, fields))
            else:
                grid.present(StageTableSheet(self.session, draft, draft, table.name))
        self._plot.setMinimumHeight(_PLOT_MARGINS + _RANGE_HEIGHT * (len(draft.configurations) + 1))
        self._plot.draw(ranges_chart(draft))

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about one of the plant's own fields, or these tables."""
        return _is_plant_field(place) or any(place.table == table.name for table in _TABLES)

    def _present_forms(self, draft: Resource) -> None:
        columns = self.session.workspace.registrations.template_columns()
        all_fields = [*fields_of(Resource).values(), *columns.other_fields(Resource, draft)]
        for name, grid in self._forms.items():
            fields = [field for field in all_fields if field.section in _SECTIONS_BY_FORM[name]]
            shown = self.shown_fields.among(fields, [draft])
            sheet = _PlantSheet(draft, shown, self.session.save_draft, _is_plant_field)
            sheet.rows = marked(sheet.rows, Resource, columns)
            self.show_sheet(grid, sheet, (field for field in fields if field not in shown))


def _is_plant_field(place: Place) -> bool:
    return place.is_in_registration and place.table is None and place.config is None


class _PlantSheet(SheetWithHiddenFields, FormSheet):
    """This form of plant fields shows CAISO's old default beside a blank O&M cost."""

    def cell(self, row: int, column: int) -> Cell:
        cell = super().cell(row, column)
        if cell.field is not fields_of(Resource)["om_cost"] or cell.text:
            return cell
        default = suggested_om_cost(self.record)
        if default is None:
            return cell
        tip = f"A blank is $0. CAISO's default of 2012, since replaced, was {dollars(default)}."
        return replace(
            cell,
            display_text=f"none (2012 default: {number_text(default)})",
            get_tooltip=lambda: tip,
        )
