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
from desktopapp.screens.master_file.registration_page import GAP, CompactGrid, RegistrationPage
from desktopapp.screens.master_file.shown_fields import SheetWithHiddenFields
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.reference_marks import marked
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import title

_SECTIONS_BY_FORM = {
    "Identity and limits": (Section.IDENTITY, Section.LIMITS, Section.STORAGE, Section.OTHER),
    "Operation and costs": (Section.OPERATION, Section.COSTS, Section.ADEQUACY),
}
_WIDTH_SHARES = {"forbidden": 29, "regulating": 24, "services": 47}
_TABLES = [tables_of(Stage)[name] for name in _WIDTH_SHARES]
_FEWEST_TABLE_ROWS = 4
_MOST_FORM_ROWS = 20
_MIN_PLOT_HEIGHT = 260


class PlantPage(RegistrationPage):
    """This page has the plant's fields and a plot of its ranges, above three small tables."""

    def build(self) -> None:
        self._forms = {name: CompactGrid(self.session, name) for name in _SECTIONS_BY_FORM}
        self._tables = {table: CompactGrid(self.session, table.label) for table in _TABLES}
        self._plot = Plot("Operating ranges")
        self._plot.setMinimumHeight(_MIN_PLOT_HEIGHT)
        forms = row(*((grid, 1) for grid in self._forms.values()))
        forms.setSpacing(GAP)
        top = row((forms, 5), (self._plot, 3))
        bottom = row()
        for table, grid in self._tables.items():
            bottom.addLayout(column(title(table.label), grid), _WIDTH_SHARES[table.name])
        self.set_content(column((top, 2), (bottom, 1)), rows=[top, bottom])

    def present(self, draft: Resource) -> None:
        self._present_forms(draft)
        for table, grid in self._tables.items():
            if draft.configurations:
                fields = list(fields_of(table.record_type).values())
                grid.present(CombinedTableSheet(self.session, draft, table, fields))
            else:
                grid.present(StageTableSheet(self.session, draft, draft, table.name))
            grid.setMinimumHeight(grid.height_for_rows(_FEWEST_TABLE_ROWS))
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
        row_count = min(_MOST_FORM_ROWS, max(len(grid.sheet.rows) for grid in self._forms.values()))
        for grid in self._forms.values():
            grid.setMinimumHeight(grid.height_for_rows(row_count))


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
