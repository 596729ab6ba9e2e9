"""The whole fleet for a week or a month, over the cards that need attention."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QCheckBox

from core.exchange.reading.problems import Progress
from core.model.place import Place
from core.model.resource import Resource
from core.model.trade_day import DAY, clock_text, days_from, hours_of, month_after, now
from core.model.wording import counted, plain
from core.rules.finding import has_errors, tally
from core.workspace.overview import CardStatus
from desktopapp.desk.desk import Highlight
from desktopapp.desk.grid.sheet import Cell, FixedSheet
from desktopapp.desk.grid.view import Grid
from desktopapp.desk.page import Page
from desktopapp.screens.overview.timeline import TimelineSheet
from desktopapp.widgets.background import in_background
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import column, panel, row, split
from desktopapp.widgets.notes import Level, level_of
from desktopapp.widgets.text import hint, label, title


class OverviewPage(Page):
    manual = "cards.md"

    def build(self) -> None:
        self._period = Choice(
            "Period", [(False, "Week from the trade date"), (True, "The trade date's month")]
        )
        self._only_carded = QCheckBox("Only resources with cards")
        self._period.activated.connect(self.reconsider)
        self._only_carded.toggled.connect(self.reconsider)
        self._timeline = Grid(self.desk, "Available MW")
        self._cards = Grid(self.desk, "Cards")
        self._statuses: list[CardStatus] = []
        for grid in (self._timeline, self._cards):
            grid.moved.connect(self.desk.pointed)
            grid.clicked.connect(self.desk.pointed)
        self._summary, self._shortfall = title(), label()
        advice = hint(
            "Available MW, hour by hour; orange is lost. Double-click or Enter opens a day or card."
        )
        below = panel(column(self._shortfall, self._summary, self._cards))
        parts = split("overview", (self._timeline, 340), (below, 200), down=True)
        self.setLayout(
            column(row(self._period, self._only_carded, (advice, 1)), (parts, 1), margin=6)
        )

    def refresh(self, draft: Resource) -> None:
        day = self.desk.focus.day
        whole_month = month_after(day, 0), month_after(day) - DAY
        days = days_from(*whole_month) if self._period.value else days_from(day, day + 6 * DAY)
        survey = partial(self._survey, days, self._only_carded.isChecked())
        self._present(*in_background("Checking cards", survey))

    def highlight(self) -> Highlight | None:
        """In whichever grid has the keys, or had them before a menu took them."""
        grid = self.focusWidget()
        if not isinstance(grid, Grid) or (at := grid.current_row) is None:
            return None
        if isinstance(timeline := grid.sheet, TimelineSheet):
            return timeline.highlight(at, grid.currentIndex().column())
        status = self._statuses[at]
        return Highlight(status.card.resource_id, status.day, status.card.key)

    def _survey(
        self, days: Sequence[date], only_carded: bool, progress: Progress
    ) -> tuple[TimelineSheet, list[CardStatus], dict[str, list[Decimal]]]:
        overview = self.desk.workspace.overview
        timeline = TimelineSheet(
            overview, overview.carded_first(days, only_carded), days, self._show
        )
        timeline.work_out_first_rows()
        statuses = overview.card_statuses(days, progress)
        return timeline, statuses, overview.fleet_shortfall(days, progress)

    def _present(
        self, timeline: TimelineSheet, statuses: list[CardStatus], short: dict[str, list[Decimal]]
    ) -> None:
        self._statuses = statuses
        self._timeline.present(timeline)
        self._shortfall.setText(_shortfall_text(short))
        rows = map(self._cells, statuses)
        self._cards.present(
            FixedSheet(("Resource", "Date", "Card", "State", "Report by", "Findings"), rows)
        )
        self._summary.setText(_summary(statuses))
        self.desk.pointed.emit()

    def _cells(self, status: CardStatus) -> list[Cell]:
        card, found, due = status.card, status.findings, status.due
        show = partial(self._show, card.resource_id, status.day, card.key)
        texts = (status.resource, str(status.day), card.label, status.status)
        lateness = (Level.ERROR if due < now() else Level.WARNING) if due else None
        return [
            *(Cell(text, open=show) for text in texts),
            Cell(
                clock_text(due) + (", overdue" if due < now() else "") if due else "",
                level=lateness,
                open=show,
            ),
            Cell(
                tally(found) if found else "",
                tip=lambda: "\n".join(each.message for each in found),
                level=level_of(found[0]) if found else None,
                open=show,
            ),
        ]

    def _show(self, resource_id: str, day: date, card_key: str | None = None) -> None:
        self.desk.jumped.emit(Place(resource_id, card=card_key or "", hours=hours_of(day), day=day))


def _summary(statuses: list[CardStatus]) -> str:
    states = Counter(each.status.lower() for each in statuses)
    counts = [f"{count} {state}" for state, count in states.items()]
    counts.append(f"{sum(bool(each.due) for each in statuses)} due")
    counts.append(f"{sum(has_errors(each.findings) for each in statuses)} with errors")
    return (
        f"{counted(len(statuses), 'card')} of your own: {', '.join(counts)}"
        if statuses
        else "You have no cards on these days."
    )


def _shortfall_text(short: dict[str, list[Decimal]]) -> str:
    hours = [each for own in short.values() for each in own]
    if not hours:
        return "Resource adequacy: no hour is short."
    return (
        f"Resource adequacy: {counted(len(short), 'resource')} short in "
        f"{counted(len(hours), 'hour')}, "
        f"by {plain(sum(hours, Decimal(0)))} MWh in all. Those days are marked above."
    )
