"""This module lays out the day sheet beside the plant's units, the day's cards and two plots."""

from dataclasses import replace
from enum import Enum
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy

from core.costs.explanation import omitted_inputs_text
from core.model.bids import CostKey, CostKind
from core.model.card import Card
from core.model.fields import fields_of
from core.model.life_cycle import CardAction
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.segment import SERVICE_FIELDS
from core.workspace.cards import LimitDrag
from desktopapp.charts.day import cost_chart
from desktopapp.screens.outages.day.card_list import CardList
from desktopapp.screens.outages.day.day_columns import DayColumn, DayColumns
from desktopapp.screens.outages.day.day_sheet import DaySheet
from desktopapp.screens.outages.day.limits_plot import LimitsPlot
from desktopapp.screens.outages.day.money_summary import MoneySummary
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.screens.outages.day.prompt import Prompt
from desktopapp.screens.outages.day.tasks import CardTasks
from desktopapp.screens.outages.day.units import UnitBar
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row, scroll_area
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import title

_NATURE_FIELD = fields_of(Card)["nature"]
_RATE_FIELD_NAMES = ("unit", "ramp_rate", *SERVICE_FIELDS)
_MIN_PLOT_HEIGHT = 160
_ROWS_IN_WINDOW = 39  # The hours take 24, and the bars and the findings take the rest.
_MIN_LIST_LINES = 5
_MAX_LIST_LINES = 14
# The side must be wide enough for this sentence. The last digits allow for a scroll bar.
_SAMPLE_SENTENCE = "Run at or above the raised PMin in HE14-18. 00"


class ColumnSet(Enum):
    """A column set is one choice of what the day sheet shows for each level."""

    AVAILABLE = "Available MW"
    CURTAILMENT = "Curtailed MW"
    RATES = "Ramp and services"


class DayPage(Page):
    """This page is where the open card is typed in, hour by hour."""

    manual_page = "cards.md"

    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__(session)
        self._tasks = tasks
        # The plots follow the cursor's column, until the session selects another configuration.
        self._plotted_config: str | None = None
        self._last_focus_config: str | None = None

    def build(self) -> None:
        session = self.session
        tasks = self._tasks
        self._grid = Grid(session, "Hours")
        self._grid.cursor_moved.connect(self._plot_level_under_cursor)
        self._least_row_height = self._grid.verticalHeader().defaultSectionSize()
        self._fit_rows_to_window()
        self._column_set = DropDown("Columns", [(option, option.value) for option in ColumnSet])
        self._column_set.activated.connect(self.finish_editing_and_refresh)
        self._full_width = QCheckBox("Full width")
        self._full_width.setToolTip("Hide the cards and the plots, to see more columns.")
        self._prompt = Prompt(session, panel(row(self._full_width, self._column_set)))
        self._unit_bar = UnitBar(session)
        self._card_list = CardList(session, tasks)
        self._card_list.itemClicked.connect(lambda: self._grid.setFocus())
        self._nature = DropDown(_NATURE_FIELD.label, width=8)
        self._money_summary = MoneySummary(session)
        self._nature.activated.connect(session.handler_for(self._save_nature))
        self._limits_plot = LimitsPlot()
        self._cost_plot = Plot("Minimum load cost")
        self._limits_plot.dragged.connect(self._on_limit_dragged)

        left = column(self._prompt, (self._grid, 1))
        left.setSpacing(3)
        card_actions = tasks.submit, tasks.log_call, tasks.cancel, tasks.delete
        buttons = [tool_button(action) for action in card_actions]
        right = column(
            self._unit_bar,
            row(title("Cards"), STRETCH, *buttons),
            (self._card_list, 1),
            self._nature,
            self._money_summary,
            (self._limits_plot, 6),
            (self._cost_plot, 6),
        )
        self._card_list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._limits_plot.setMinimumHeight(_MIN_PLOT_HEIGHT)
        self._cost_plot.setMinimumHeight(_MIN_PLOT_HEIGHT)
        # On a small screen this side scrolls, so that the plots stay large enough to read.
        side = scroll_area()
        side.setWidget(panel(right))
        side.setMinimumWidth(self.fontMetrics().horizontalAdvance(_SAMPLE_SENTENCE))
        self._full_width.toggled.connect(side.setHidden)
        self._full_width.clicked.connect(lambda: self._grid.setFocus())
        self._grid.horizontalScrollBar().rangeChanged.connect(self._offer_full_width)
        self._offer_full_width()
        layout = column(make_splitter("day", (panel(left), 846), (side, 316)))
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)

    def refresh(self, draft: Resource) -> None:
        open_card = OpenCard.from_session(self.session)
        focus_config = self.session.focus.config
        if focus_config != self._last_focus_config:
            self._last_focus_config = focus_config
            self._plotted_config = focus_config
        self._show_nature(open_card)
        sheet = DaySheet(open_card, self._sheet_columns(open_card))
        sheet.subject = open_card.card.key if open_card.card_status else None
        self._grid.present(sheet)
        self._prompt.present(open_card)
        self._card_list.present()
        self._make_room_for_cards()
        self._money_summary.present(open_card)
        self._unit_bar.present(open_card.day)
        self._update_plots()

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about some hours of a card, or a temperature table."""
        is_in_hours = place.card is not None and bool(place.hours)
        return is_in_hours or place.table == WindowTable.TEMPERATURES

    def go_to(self, place: Place) -> None:
        """Select a finding's cell, or open the dialog that has its temperature table."""
        if place.table == WindowTable.TEMPERATURES:
            self.session.change_focus(resource_id=place.resource, config=place.config)
            self._tasks.temperatures.trigger()
        else:
            super().go_to(place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._is_built:
            self._fit_rows_to_window()

    def prepare_to_show(self, place: Place) -> None:
        """Open the card that a finding is about, with the column set that has its field."""
        needs_rates = place.field is not None and place.field.name in _RATE_FIELD_NAMES
        shows_rates = self._column_set.value is ColumnSet.RATES
        if needs_rates != shows_rates:
            self._column_set.value = ColumnSet.RATES if needs_rates else ColumnSet.AVAILABLE
            self.invalidate()
        self.session.change_focus(resource_id=place.resource, day=place.day, card_key=place.card)

    def _fit_rows_to_window(self) -> None:
        """Make the rows taller in a tall window, so that the day fills the page.

        The page's own height is not used, because it changes as findings come and go.
        """
        least = self._least_row_height
        height = self.window().height() // _ROWS_IN_WINDOW
        self._grid.verticalHeader().setDefaultSectionSize(min(max(height, least), 2 * least))

    def _offer_full_width(self) -> None:
        """Show the Full width box only while it is ticked, or some columns are out of view."""
        scrolls_sideways = self._grid.horizontalScrollBar().maximum() > 0
        self._full_width.setVisible(scrolls_sideways or self._full_width.isChecked())

    def _make_room_for_cards(self) -> None:
        """Keep the list tall enough for its cards, which matter more than the plots under it."""
        # A card may wrap to three lines, and the last row, for a new card, takes two at most.
        line_count = 3 * self._card_list.count() - 1
        line_count = min(max(line_count, _MIN_LIST_LINES), _MAX_LIST_LINES)
        self._card_list.setMinimumHeight(line_count * self.fontMetrics().height())

    def _show_nature(self, open_card: OpenCard) -> None:
        """Fill the list of natures of work, and select the open card's."""
        card = open_card.card
        other_natures = open_card.day.parameters.other_natures
        codes = dict.fromkeys(("", *_NATURE_FIELD.choices, *other_natures, card.nature))
        self._nature.set_options(
            (code, _NATURE_FIELD.format_value(code) or "Choose the nature of work")
            for code in codes
        )
        self._nature.value = card.nature
        self._nature.setEnabled(card.allows(CardAction.EDIT))

    def _sheet_columns(self, open_card: OpenCard) -> list[DayColumn]:
        """Return the columns of the column set that the user has chosen."""
        columns = DayColumns(open_card)
        if self._column_set.value is ColumnSet.RATES:
            return columns.entry_columns(_RATE_FIELD_NAMES)
        upper_limit = "curtailment" if self._column_set.value is ColumnSet.CURTAILMENT else "pmax"
        return [
            *columns.entry_columns(("pmin", upper_limit)),
            columns.reason_column(),
            *columns.energy_columns(),
            *columns.cost_columns(),
        ]

    def _plot_level_under_cursor(self, _row: int, column: int) -> None:
        sheet = self._grid.sheet
        if not isinstance(sheet, DaySheet) or sheet.is_reason_column(column):
            return
        config = sheet.config_of_column(column)
        if config != self._plotted_config:
            self._plotted_config = config
            self._update_plots()

    def _update_plots(self) -> None:
        """Plot the chosen level's limits and costs, or the plant's if that level is gone."""
        day = self.priced_day
        stage = next(
            (level for level in day.resource.levels if level.config_id == self._plotted_config),
            day.resource,
        )
        self._plotted_config = stage.config_id
        can_drag = OpenCard.from_session(self.session).accepts_hourly_values
        self._limits_plot.present(day, stage, can_drag=can_drag)
        base_costs = [
            day.commitment[CostKey(CostKind.MIN_LOAD, config)].in_use
            for config in day.min_load_costs
        ]
        name = self._cost_plot.accessibleName()
        omissions = omitted_inputs_text(base_costs)
        self._cost_plot.title = f"{name}, {omissions}" if omissions else name
        self._cost_plot.setVisible(bool(base_costs) or not day.resource.is_storage)
        self._cost_plot.draw_later(partial(cost_chart, day, stage))

    def _save_nature(self) -> None:
        """Save the nature of work that the user has just chosen on the open card."""
        nature = self._nature.value
        open_card = OpenCard.from_session(self.session)
        # The list goes back to the stored nature, in case the change is refused.
        self._nature.value = open_card.card.nature
        open_card.save("Set nature of work", replace(open_card.card, nature=nature))

    def _on_limit_dragged(self, drag: LimitDrag) -> None:
        """Save on the open card whatever puts the net limit where its line was dropped."""

        def save() -> None:
            change = OpenCard.from_session(self.session).change
            edit = self.session.workspace.cards.edit_to_drag_limit(
                self.draft, change, self._plotted_config, drag
            )
            self.session.save_edit(edit, card_key=change.value.key)

        save_or_report_refusal = self.session.handler_for(save)
        save_or_report_refusal()
