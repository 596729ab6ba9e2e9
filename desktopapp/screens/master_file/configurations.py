"""This module edits the limits and curves of one configuration, or of all of them together."""

from core.model.configuration import Configuration, ConfigurationGroup
from core.model.fields import Field, TableField, fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.charts.registration import combined_chart, curve_chart
from desktopapp.screens.master_file.combined_table import CombinedTableSheet, stages_with_table
from desktopapp.screens.master_file.configuration_choices import (
    CURVES,
    ConfigurationBar,
    CurveButtons,
)
from desktopapp.screens.master_file.registration_page import (
    GAP,
    CompactGrid,
    RegistrationPage,
    RowHighGrid,
)
from desktopapp.screens.master_file.tables import (
    ConfigurationsSheet,
    CurveSheet,
    OneConfigurationSheet,
)
from desktopapp.session.reference_marks import marked
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import column, panel, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, title

_MOST_CONFIGURATION_ROWS = 11
_MOST_GROUP_ROWS = 6
_FEWEST_CURVE_ROWS = 5
_MIN_PLOT_HEIGHT = 190
_MIN_STARTS_WIDTH = 430  # It has the most columns.
_WIDTH_SHARES = {"heat": 4, "starts": 6, "ramp": 5}


def _is_multi_stage(resource: Resource) -> bool:
    """Return whether a resource is said to be multi-stage, or has what only such a one has."""
    return bool(resource.msg or resource.configurations or resource.groups)


class ConfigurationsPage(RegistrationPage):
    """This page shows limits above curves. For a single-stage plant it has only the curves."""

    def title_for(self, resource: Resource) -> str:
        return "Configurations" if _is_multi_stage(resource) else "Curves"

    def build(self) -> None:
        self._last_draft: Resource | None = None
        self._combined_content: object = None
        self._bar = ConfigurationBar(self.session)
        self._advice = hint()
        self._convert = button(
            "Make it multi-stage", self.session.handler_for(self._make_multi_stage)
        )
        self._limits = RowHighGrid(self.session, "Configurations", _MOST_CONFIGURATION_ROWS)
        self._limits_part = panel(column(title("Limits"), self._limits))

        self._curve_grids = {table: CompactGrid(self.session, table.label) for table in CURVES}
        self._curve_grids[tables_of(Stage)["starts"]].setMinimumWidth(_MIN_STARTS_WIDTH)
        self._curve_plots = {table: _plot(f"{table.label} curve") for table in CURVES}
        curve_layouts = {
            table: column((column(title(table.label), grid), 1), (self._curve_plots[table], 1))
            for table, grid in self._curve_grids.items()
        }
        self._curve_parts = {table: panel(layout) for table, layout in curve_layouts.items()}
        curves = row(*((self._curve_parts[table], _WIDTH_SHARES[table.name]) for table in CURVES))
        self._one_stage_part = panel(curves)

        self._curve_buttons = CurveButtons(self.finish_editing_and_refresh)
        self._combined = CompactGrid(self.session, "")
        self._combined_plot = _plot("All configurations")
        self._groups = RowHighGrid(self.session, "Groups", _MOST_GROUP_ROWS)
        self._combined_part = panel(column(self._curve_buttons, self._combined))
        groups_title = title("Groups that share a minimum up and down time")
        self._groups_part = panel(column(groups_title, self._groups))
        tables = column((self._combined_part, 1), self._groups_part)
        tables.setSpacing(GAP)
        tables.addStretch(0)
        combined = row((tables, 1), (self._combined_plot, 1))
        self._all_stages_part = panel(combined)

        content = column(
            row(self._bar, (self._advice, 1), self._convert),
            self._limits_part,
            (self._one_stage_part, 1),
            (self._all_stages_part, 1),
        )
        content.addStretch(0)  # It takes the spare room only while there are no curves to show.
        self.set_content(content, [curves, combined], list(curve_layouts.values()))

    def present(self, draft: Resource) -> None:
        is_multi_stage = _is_multi_stage(draft)
        stage = self._bar.present(draft, [draft, *draft.configurations], self.notes())
        shows_all = stage is draft and bool(draft.configurations)
        has_own_curves = any(getattr(draft, table.name) for table in CURVES)
        shows_one = not shows_all and (stage is not draft or has_own_curves or not draft.msg)
        self._advice.setText(_advice(draft))
        self._convert.setVisible(not is_multi_stage)
        self._limits_part.setVisible(is_multi_stage)
        self._one_stage_part.setVisible(shows_one)
        shows_groups = shows_all or (stage is draft and bool(draft.groups))
        self._all_stages_part.setVisible(shows_groups)
        self._combined_part.setVisible(shows_all)
        self._combined_plot.setVisible(shows_all)
        if is_multi_stage:
            self._present_limits(draft, stage)
        if shows_one:
            self._present_curves(draft, stage)
        if shows_all:
            self._present_all_curves(draft)
        if shows_groups:
            groups = StageTableSheet(self.session, draft, draft, "groups")
            groups.wrapped_columns = [groups.fields.index(fields_of(ConfigurationGroup)["members"])]
            self._groups.present(groups)
        self._last_draft = draft

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about a configuration's own field, a curve or a group."""
        if place.table is None:
            return place.is_in_registration and place.config is not None
        return place.table in ("configurations", "groups", *(table.name for table in CURVES))

    def prepare_to_show(self, place: Place) -> None:
        """Show the place's configuration, unless its cell is already in the table of them all."""
        if place.table or self.session.focus.config:
            self.session.change_focus(config=place.config)
        self._curve_buttons.choose(place.table)
        super().prepare_to_show(place)

    def _present_limits(self, draft: Resource, stage: Stage) -> None:
        columns = self.session.workspace.registrations.template_columns()
        other_fields = columns.other_fields(Configuration, *draft.configurations)
        fields = [*fields_of(Configuration).values(), *other_fields]
        shown = self.shown_fields.among(fields, draft.configurations)
        if isinstance(stage, Configuration):
            sheet: ConfigurationsSheet = OneConfigurationSheet(self.session, draft, shown, stage)
        else:
            sheet = ConfigurationsSheet(self.session, draft, shown)
        sheet.columns = marked(sheet.columns, Configuration, columns)
        self.show_sheet(self._limits, sheet, (field for field in fields if field not in shown))

    def _present_curves(self, draft: Resource, stage: Stage) -> None:
        for table, grid in self._curve_grids.items():
            self._curve_parts[table].setVisible(self.shown_fields.has_table(table))
            shown = self.columns_of(table)
            sheet = CurveSheet(self.session, draft, stage, table.name, shown)
            self.show_sheet(grid, sheet, _fields_besides(table, shown))
            grid.setMinimumHeight(grid.height_for_rows(_FEWEST_CURVE_ROWS))
            self._curve_plots[table].draw(curve_chart(draft, stage, table.name))

    def _present_all_curves(self, draft: Resource) -> None:
        self._choose_edited_curve(draft)
        tables = [table for table in CURVES if self.shown_fields.has_table(table)]
        table = self._curve_buttons.present(tables, self.notes())
        shown = self.columns_of(table)
        names = [(config.id, config.label) for config in draft.configurations]
        notes = [note for note in self.notes() if note.place.table == table.name]
        content = (table, shown, names, draft.msg, _rows(draft, table), notes)
        # Typing in the table of limits stays quick if the curves need not be built again.
        is_typing_limits = self.session.update.is_from_entry and not self._combined.hasFocus()
        last_sheet = self._combined.sheet
        is_same = is_typing_limits and content == self._combined_content
        if is_same and isinstance(last_sheet, CombinedTableSheet):
            last_sheet.follow(draft)
            return
        self._combined_content = content
        sheet = CombinedTableSheet(self.session, draft, table, shown)
        self._combined.setAccessibleName(table.label)
        self.show_sheet(self._combined, sheet, _fields_besides(table, shown))
        self._combined.setMinimumHeight(self._combined.height_for_rows(_FEWEST_CURVE_ROWS))
        self._combined_plot.title = table.label
        self._combined_plot.draw_later(
            lambda: combined_chart(draft, stages_with_table(draft, table.name), table.name)
        )

    def _choose_edited_curve(self, draft: Resource) -> None:
        """Turn to the one kind of curve that an undo or a paste has just changed."""
        last = self._last_draft
        update = self.session.update
        if last is None or last.id != draft.id or update.has_others_edits or update.is_from_entry:
            return
        edited = [table.name for table in CURVES if _rows(last, table) != _rows(draft, table)]
        if len(edited) == 1:
            self._curve_buttons.choose(edited[0])

    def _make_multi_stage(self) -> None:
        """Mark the plant as multi-stage, and go to where its first configuration is typed."""
        draft = self.draft
        self.session.save_draft(f"Make {draft.label} multi-stage", draft.with_stage(None, msg=True))
        self.go_to(Place(draft.id, table="configurations"))


def _advice(draft: Resource) -> str:
    """Return what a user who is new to the page needs to be told about this plant."""
    if not _is_multi_stage(draft):
        return "This is a single-stage resource, so it has one set of curves."
    if len(draft.configurations) < 2:
        return (
            "Type or paste a row for each way in which the plant runs, such as 1x1 and 2x1, in "
            "the row marked +."
        )
    if len({config.id for config in draft.configurations}) < len(draft.configurations):
        return "Two configurations share an ID. Change one, to see the curves of both."
    return ""


def _plot(name: str) -> Plot:
    plot = Plot(name)
    plot.setMinimumHeight(_MIN_PLOT_HEIGHT)
    return plot


def _fields_besides(table: TableField, shown: list[Field]) -> list[Field]:
    return [field for field in fields_of(table.record_type).values() if field not in shown]


def _rows(draft: Resource, table: TableField) -> list[object]:
    """Return one table's rows for the plant and for each configuration."""
    return [getattr(stage, table.name) for stage in (draft, *draft.configurations)]
