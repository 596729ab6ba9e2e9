"""The day sheet, beside the plant's units, the day's cards, and what they lead to."""

from dataclasses import replace
from enum import Enum
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from core.costs.explanation import left_out
from core.model.bids import CostKey, CostKind
from core.model.card import SERVICES, Card
from core.model.fields import fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.workspace.cards import Drag
from desktopapp.charts.day import cost_chart
from desktopapp.screens.cards.card_list import CardList
from desktopapp.screens.cards.day_columns import DayColumn, DayColumns
from desktopapp.screens.cards.day_sheet import DaySheet
from desktopapp.screens.cards.limits_plot import LimitsPlot
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.prompt import Prompt
from desktopapp.screens.cards.stakes import Stakes
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.screens.cards.units import UnitBar
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import column, panel, row, split
from desktopapp.widgets.plot import Plot

_NATURE = fields_of(Card)["nature"]
_RATES = ("unit", "ramp_rate", *SERVICES)
_ROOM_FOR_ONE_PLOT, _ROOM_FOR_TWO_PLOTS = 350, 490


class View(Enum):
    AVAILABLE = "Available MW"
    CURTAILMENT = "Curtailed MW"
    RATES = "Ramp, services"


class DayPage(Page):
    manual = "cards.md"

    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__(session)
        self._tasks = tasks
        self._level: str | None = None  # the one that is plotted
        self._level_in_focus: str | None = None

    def build(self) -> None:
        session, tasks = self.session, self._tasks
        self._grid = Grid(session, "Hours")
        self._grid.moved.connect(self._follow_column)
        self._view = Choice("Columns", ((each, each.value) for each in View))
        self._view.activated.connect(self.reconsider)
        self._prompt = Prompt(session, self._view)
        self._units, self._cards = UnitBar(session), CardList(session, tasks)
        self._cards.itemClicked.connect(lambda: self._grid.setFocus())
        self._nature, self._stakes = Choice(_NATURE.label, width=8), Stakes(session)
        self._nature.activated.connect(session.attempt(self._set_nature))
        self._limits, self._costs = LimitsPlot(), Plot("Minimum load cost")
        self._limits.dragged.connect(lambda drag: session.attempt(partial(self._drop, drag))())
        sheet = column(self._prompt, (self._grid, 1))
        sheet.setSpacing(3)
        buttons = map(tool_button, (tasks.submit, tasks.cancel, tasks.delete))
        side = column(
            self._units,
            (self._cards, 5),
            row((self._nature, 1), *buttons),
            self._stakes,
            (self._limits, 6),
            (self._costs, 6),
        )
        self._cards.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._cards.setMinimumHeight(5 * self.fontMetrics().height())
        for each in (self._limits, self._costs):
            each.setMinimumHeight(1)
        layout = column(split("day", (panel(sheet), 846), (panel(side), 316)))
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)
        self._fit_plots()

    def refresh(self, draft: Resource) -> None:
        opened = OpenCard.on(self.session)
        day, card = opened.day, opened.card
        if self.session.focus.config != self._level_in_focus:
            self._level = self._level_in_focus = self.session.focus.config
        codes = dict.fromkeys(("", *_NATURE.choices, *day.parameters.other_natures, card.nature))
        self._nature.offer((code, _NATURE.text(code) or "Nature of work…") for code in codes)
        self._nature.value = card.nature
        self._nature.setEnabled(not card.is_locked)
        self._grid.present(DaySheet(opened, self._columns(DayColumns(opened))))
        self._prompt.present(opened)
        self._cards.present()
        self._stakes.present(opened)
        self._units.present(day)
        self._plot()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_plots()

    def _fit_plots(self) -> None:
        """On a small screen they give way to the list, which must show every card."""
        if self.layout():
            self._limits.setVisible(self.height() >= _ROOM_FOR_ONE_PLOT)
            self._costs.setVisible(self.height() >= _ROOM_FOR_TWO_PLOTS)

    def holds(self, place: Place) -> bool:
        return place.card is not None and bool(place.hours)

    def turn_to(self, place: Place) -> None:
        needs_rates = place.field is not None and place.field.name in _RATES
        if needs_rates != (self._view.value is View.RATES):
            self._view.value = View.RATES if needs_rates else View.AVAILABLE
            self.invalidate()
        self.session.turn_to(resource_id=place.resource, day=place.day, card_key=place.card)

    def _columns(self, columns: DayColumns) -> list[DayColumn]:
        if self._view.value is View.RATES:
            return columns.entries(_RATES)
        upper = "curtailment" if self._view.value is View.CURTAILMENT else "pmax"
        return [*columns.entries(("pmin", upper)), columns.reason(), *columns.costs()]

    def _follow_column(self, _: int, column: int) -> None:
        sheet = self._grid.sheet
        if isinstance(sheet, DaySheet) and not sheet.is_reason(column):
            before, self._level = self._level, sheet.level_of(column)
            if self._level != before:
                self._plot()

    def _plot(self) -> None:
        day = self.day
        stage = next((s for s in day.resource.levels if s.config_id == self._level), day.resource)
        self._level = stage.config_id
        self._limits.present(day, stage, can_drag=OpenCard.on(self.session).takes_hours)
        bases = (day.commitment[CostKey(CostKind.MIN_LOAD, each)].in_use for each in day.costs)
        self._costs.title = ", ".join(filter(None, (self._costs.accessibleName(), left_out(bases))))
        self._costs.follow(partial(cost_chart, day, stage))

    def _set_nature(self) -> None:
        nature, opened = self._nature.value, OpenCard.on(self.session)
        self._nature.value = opened.card.nature  # until the change is accepted
        opened.save("Set nature of work", replace(opened.card, nature=nature))

    def _drop(self, drag: Drag) -> None:
        opened = OpenCard.on(self.session).opened
        edit = self.session.workspace.cards.drag(self.draft, opened, self._level, drag)
        self.session.make(edit, card_key=opened.value.key)
