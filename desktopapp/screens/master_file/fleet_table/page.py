"""This module lays out the fleet table, and keeps its rows still while the user works in it."""

from dataclasses import replace

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox

from core.model.fleet_row import FleetRow, configuration_rows
from core.model.ordering import natural_order
from core.model.resource import Resource
from core.model.wording import pluralize
from core.rules.finding import severity_counts_text
from desktopapp.screens.master_file.fleet_table.arrangement import Arrangement
from desktopapp.screens.master_file.fleet_table.columns import (
    ColumnChoices,
    RowKind,
    ask_for_columns,
)
from desktopapp.screens.master_file.fleet_table.drafts import FleetDrafts
from desktopapp.screens.master_file.fleet_table.grid import FleetGrid
from desktopapp.screens.master_file.fleet_table.sheet import FleetSheet
from desktopapp.session.grid.sheet import PlacedTexts, TextBlock
from desktopapp.session.page import Page
from desktopapp.session.session import Highlight
from desktopapp.widgets.actions import button
from desktopapp.widgets.inputs import DropDown, text_box
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import ElidedLabel, label, tooltip

_ADVICE = "Type as in Excel, or paste rows that begin with their IDs, in any order."


class FleetTablePage(Page):
    """This page edits many plants at once. Rows move only when the user sorts or filters them."""

    uses_trade_date = False
    is_of_one_plant = False
    manual_page = "fleet-table.md"
    _sheet: FleetSheet | None = None

    def build(self) -> None:
        session = self.session
        self.fleet = FleetDrafts(session, self, self._ids_in_view)
        self.fleet.filled_in.connect(self._show_filled_in)
        self._arrangement = Arrangement()
        self._needs_arranging = True
        self._shown_resource_id = session.focus.resource_id

        self._kind = DropDown("Rows", [(kind, kind.value) for kind in RowKind])
        self._kind.activated.connect(lambda: self._rearrange(is_descending=False))
        self._filter = text_box("Filter", placeholder="Filter by name, ID or value")
        self._filter.setClearButtonEnabled(True)
        self._filter.textChanged.connect(lambda text: self._rearrange(text=text))
        self._only_changed = QCheckBox("Only changed")
        self._only_changed.clicked.connect(lambda is_on: self._rearrange(only_changed=is_on))
        self._send = button(_send_text(1000), session.handler_for(self._send_changes))
        self._send.setMinimumWidth(self._send.sizeHint().width())  # Its count moves nothing.
        self._send.setText(_send_text(0))
        self._send.setToolTip("Review the unsent changes, and write one request and one workbook.")
        self._grid = FleetGrid(session)
        self._grid.sort_requested.connect(self._sort_by)
        self._grid.cursor_moved.connect(self._describe_cursor)
        self._grid.selection_changed.connect(session.highlight_changed)
        for signal in (
            self._filter.returnPressed,
            self._kind.activated,
            self._only_changed.clicked,
        ):
            signal.connect(lambda: self._grid.setFocus())  # The next key is for the table.
        self._at_cursor = ElidedLabel()
        self._summary = label()
        controls = row(
            label("Rows"),
            self._kind,
            (self._filter, 2),
            self._only_changed,
            button("Columns…", session.handler_for(self._choose_columns)),
            STRETCH,
            self._send,
        )
        footer = row((self._at_cursor, 1), self._summary)
        self.setLayout(column(controls, (self._grid, 1), footer, margin=6))

    def refresh(self, draft: Resource) -> None:
        self.fleet.update()
        self._show()
        if draft.id != self._shown_resource_id:  # The user has picked it in the fleet list.
            self._shown_resource_id = draft.id
            if self.session.update.is_asked_for:
                self._grid.go_to_plant(draft.id)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():  # The user has come from another page.
            self._needs_arranging = True
            self._is_stale = True
        super().showEvent(event)

    def start_search(self) -> bool:
        self._filter.setFocus()
        self._filter.selectAll()
        return True

    def highlight(self) -> Highlight:
        rows = self._grid.selected_fleet_rows if self._sheet else []
        resource_ids = tuple(dict.fromkeys(row.resource_id for row in rows))
        return Highlight(
            resource_ids or (self.session.focus.resource_id or "",), self.session.focus.day
        )

    def _ids_in_view(self) -> list[str] | None:
        return self._grid.ids_in_view if self.isVisible() and self._sheet else None

    def _show_filled_in(self) -> None:
        if self._ids_in_view() is not None and not self._is_stale:
            self._show()

    def _show(self) -> None:
        """Show the drafts as they are now. A row that is new goes last, and no other row moves."""
        whole = self._whole_sheet()
        if self._arrangement.sorted_by not in whole.fields:
            self._arrangement = Arrangement(self._arrangement.text, self._arrangement.only_changed)
        kept = []
        if self._sheet and not self._needs_arranging:
            kept = [row for row in self._sheet.fleet_rows if row in whole.row_numbers]
        rows = [*kept, *self._arrangement.arrange(whole, set(kept), set(self._changed_ids()))]
        self._needs_arranging = False
        self._row_count = len(whole.rows)
        self._present(whole if rows == whole.fleet_rows else replace(whole, fleet_rows=rows))

    def _whole_sheet(self) -> FleetSheet:
        """Return a sheet of every row that has been read, in the order of their IDs."""
        kind: RowKind = self._kind.value
        drafts = dict(self.fleet.drafts)
        ids = sorted(drafts, key=natural_order)
        if kind is RowKind.PLANTS:
            rows = [FleetRow(resource_id) for resource_id in ids]
        else:
            rows = [row for resource_id in ids for row in configuration_rows(drafts[resource_id])]
        stages = [row.stage_in(drafts[row.resource_id]) for row in rows]
        other_fields = self.fleet.template.other_fields(kind.record_type, *stages)
        choices = ColumnChoices(kind, self.fleet.template, other_fields)
        names = Preferences().fleet_columns(kind)
        fields = choices.named(kind.usual_names if names is None else names)
        statuses = dict(self.fleet.statuses)
        return FleetSheet(self.session, drafts, statuses, rows, choices, fields, self._place)

    def _present(self, sheet: FleetSheet) -> None:
        self._sheet = sheet
        sheet.content_key = self.fleet.version, sheet.fleet_rows, sheet.fields
        self._grid.show_sheet(sheet, self._arrangement)
        if self.fleet.is_complete:
            self._send.setText(_send_text(len(self._changed_ids())))
        self._summary.setText(self._summary_text(sheet))
        self._describe_cursor()

    def _summary_text(self, sheet: FleetSheet) -> str:
        """Return the number of rows, and of the findings on the whole fleet."""
        count = pluralize(self._row_count, sheet.choices.kind.noun)
        if len(sheet.rows) < self._row_count:
            count = f"{len(sheet.rows):,} of {count}"
        if not self.fleet.is_complete:
            return f"{count}  ·  {'Not all checked' if self.fleet.error else 'Checking…'}"
        findings = (finding for status in sheet.statuses.values() for finding in status.findings)
        return f"{count}  ·  {severity_counts_text(findings)} in the fleet"

    def _describe_cursor(self) -> None:
        """Say under the table what is wrong in the cursor's row, or else what to do next."""
        text = self.fleet.error or self._grid.notes_at_cursor or self._advice()
        self._at_cursor.setText(" ".join(text.splitlines()))
        self._at_cursor.setToolTip(tooltip(text))

    def _advice(self) -> str:
        if self._grid.sheet.rows:
            return _ADVICE
        if self._row_count:
            return "No row passes the filter. Clear it, or untick Only changed."
        return f"No {self._kind.value.noun} is registered. Import a template, or press Ctrl+M."

    def _changed_ids(self) -> list[str]:
        """Return the plants that have something to send.

        One with no copy counts only once it is edited, or a whole imported fleet would be sent.
        """
        fleet = self.fleet
        return [
            resource_id
            for resource_id, status in fleet.statuses.items()
            if status.unsent or (status.is_unrecorded and fleet.is_edited(resource_id))
        ]

    def _rearrange(self, **changes: object) -> None:
        """Filter and sort the rows afresh, with these changes to the arrangement."""
        self.session.leave_cell()
        arrangement = replace(self._arrangement, **changes)  # type: ignore[arg-type]
        with self.session.reporting_errors():
            if arrangement.needs_statuses:
                self.fleet.check_all()
            self.fleet.read_all_drafts()
            self._arrangement = arrangement
        self._only_changed.setChecked(self._arrangement.only_changed)
        self._needs_arranging = True
        self._show()

    def _sort_by(self, column_number: int) -> None:
        """Sort by a column or, if the rows are sorted by it already, the other way round."""
        assert self._sheet is not None
        field = self._sheet.fields[column_number]
        is_again = field == self._arrangement.sorted_by
        self._rearrange(
            sorted_by=field, is_descending=is_again and not self._arrangement.is_descending
        )

    def _choose_columns(self) -> None:
        self.fleet.read_all_drafts()
        sheet = self._whole_sheet()
        names = ask_for_columns(self, sheet.choices, sheet.value_fields)
        if names is not None:
            Preferences().set_fleet_columns(sheet.choices.kind, names)
            self._show()
            self._grid.setFocus()

    def _place(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        """Place a pasted block by its IDs and headings, and show any that were hidden."""
        # This import is late so that opening the table need not load the file formats.
        from desktopapp.screens.master_file.fleet_table.pasting import place_in_fleet

        if not self.fleet.has_all_drafts:
            self.fleet.read_all_drafts()
            self._show()
        shown = self._sheet
        assert shown is not None
        placed = place_in_fleet(shown, block, top, left, self.fleet.unregistered_ids)
        if placed is None:
            return None
        sheet, texts = placed
        if sheet.fields != shown.fields:
            names = [field.name for field in sheet.value_fields]
            Preferences().set_fleet_columns(sheet.choices.kind, names)
        self._present(sheet)
        return texts

    def _send_changes(self) -> None:
        """Open the review of every changed plant's unsent changes, whatever the filter shows."""
        self.fleet.check_all()
        self._show()
        if changed_ids := self._changed_ids():
            self.session.show_unsent_changes(sorted(changed_ids))
        else:
            self.session.announce("No plant has an unsent change.", NoteLevel.WARNING)


def _send_text(plant_count: int) -> str:
    return f"Send changes of {pluralize(plant_count, 'plant')}…" if plant_count else "Send changes…"
