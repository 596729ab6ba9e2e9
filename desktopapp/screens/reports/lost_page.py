"""This module holds the page that reports what some plants lost over a period."""

from collections.abc import Callable
from datetime import date
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QStackedWidget

from core.model.errors import StagecardError
from core.model.progress import Progress
from core.model.resource import Resource, distinct_labels
from core.model.trade_day import today
from core.model.wording import pluralize
from desktopapp.screens.reports.job import ReportJob
from desktopapp.screens.reports.period import PeriodPicker, ReportPeriod, quick_periods
from desktopapp.screens.reports.plant_choice import ask_for_plants
from desktopapp.screens.reports.status_panel import StatusPanel
from desktopapp.session.exports import PDF_FILTER, WORKBOOK_FILTER
from desktopapp.session.page import Page
from desktopapp.session.session import Highlight, Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import ask_file_to_write
from desktopapp.widgets.icons import icon
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.wrapping_row import WrappingRow

if TYPE_CHECKING:
    from core.reports.results import LostEnergyReport

_CANCEL = "Cancel"
_RUN = "Run the report"


class _Scope(StrEnum):
    """A scope says which plants the report covers."""

    FLEET = "Whole fleet"
    IN_VIEW = "The plant in view"
    CHOSEN = "Chosen plants"
    CHOOSE = "Choose plants…"


class _ReportInputs(NamedTuple):
    """These are all that a report depends on. If one changes, the report is out of date."""

    resource_ids: tuple[str, ...]  # With none, it is the whole fleet.
    period: ReportPeriod
    latest_entry: object
    today: date


class LostPage(Page):
    """This page works the report out whenever its inputs change, and hides the old figures."""

    uses_trade_date = False
    is_of_one_plant = False
    manual_page = "reports.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._job = ReportJob(session, self)
        self._inputs: _ReportInputs | None = None
        self._report: LostEnergyReport | None = None
        self._scope = _Scope.FLEET
        self._chosen_ids: tuple[str, ...] = ()

    def build(self) -> None:
        # A start that shows another screen makes this page too, and must not wait for this.
        from desktopapp.screens.reports.lost_view import LostView

        handler_for = self.session.handler_for
        self._period = PeriodPicker(quick_periods(today()))
        self._plants = DropDown("Plants to report on", width=16)
        self._exports = [
            button("Export &PDF…", handler_for(self._export_pdf)),
            button("Export &workbook…", handler_for(self._export_workbook)),
        ]
        for export in self._exports:
            export.setIcon(icon("export"))
        self._view = LostView(self.session)
        self._status = StatusPanel({_CANCEL: self._cancel, _RUN: self._start_again})
        self._stack = QStackedWidget()
        exports = panel(row(*self._exports))
        controls = panel(WrappingRow((self._period, self._plants, STRETCH, exports)))
        self.setLayout(column(controls, (self._stack, 1), margin=6))
        self._stack.addWidget(self._status)
        self._stack.addWidget(self._view)
        self._period.changed.connect(self.invalidate)
        self._plants.activated.connect(self._follow_plants)
        self._job.progressed.connect(self._status.show_progress)
        self._job.finished.connect(self._show_report)
        self._job.failed.connect(self._show_failure)

    def refresh(self, draft: Resource) -> None:
        self._period.offer(quick_periods(today()))
        self._offer_plants(draft)
        ids = {_Scope.IN_VIEW: (draft.id,), _Scope.CHOSEN: self._chosen_ids}.get(self._scope, ())
        inputs = _ReportInputs(ids, self._period.period, self.session.latest_entry, today())
        if inputs != self._inputs:
            self._inputs = inputs
            self._show_status("Adding up what was lost", "", _CANCEL)
            self._job.start(
                partial(self.session.workspace.reports.lost_energy, ids, *inputs.period)
            )
        elif self._report:
            self._view.draw_chart()  # The colours may have changed.

    def highlight(self) -> Highlight:
        """Return the plant in view. The page lists the fleet, so its findings are not shown."""
        return Highlight((self.session.focus.resource_id or "",), self.session.focus.day)

    def _offer_plants(self, draft: Resource) -> None:
        options = [(_Scope.FLEET, _Scope.FLEET.value), (_Scope.IN_VIEW, f"Only {draft.label}")]
        if self._chosen_ids:
            options.append((_Scope.CHOSEN, pluralize(len(self._chosen_ids), "chosen plant")))
        self._plants.set_options([*options, (_Scope.CHOOSE, _Scope.CHOOSE.value)])
        self._plants.value = self._scope

    def _follow_plants(self) -> None:
        if self._plants.value is _Scope.CHOOSE:
            with self.session.reporting_errors():
                names = distinct_labels(self.session.workspace.fleet())
                if chosen_ids := ask_for_plants(self, names, self._chosen_ids):
                    self._scope, self._chosen_ids = _Scope.CHOSEN, chosen_ids
        else:
            self._scope = self._plants.value
        self.invalidate()

    def _show_report(self, report: "LostEnergyReport") -> None:
        self._report = report
        self._stack.setCurrentWidget(self._view)
        self._view.present(report)
        for export in self._exports:
            export.setEnabled(True)

    def _show_status(self, headline: str, advice: str, step: str) -> None:
        """Replace the figures with a message, so that none can be read or exported."""
        self._report = None
        for export in self._exports:
            export.setEnabled(False)
        self._status.present(headline, advice, step)
        self._stack.setCurrentWidget(self._status)

    def _show_failure(self, error: StagecardError) -> None:
        self._show_status("There is no report to show", str(error), _RUN)

    def _cancel(self) -> None:
        self._job.cancel()
        self._show_status("Cancelled", "A shorter period, or fewer plants, takes less time.", _RUN)

    def _start_again(self) -> None:
        self._inputs = None
        self.invalidate()

    def _export_pdf(self) -> None:
        from desktopapp.printing import lost_energy_report

        self._export(".pdf", PDF_FILTER, lost_energy_report)

    def _export_workbook(self) -> None:
        from core.exchange.formats.lost_energy import write_lost_energy_workbook

        self._export(".xlsx", WORKBOOK_FILTER, write_lost_energy_workbook)

    def _export(
        self,
        suffix: str,
        file_filter: str,
        write: Callable[[Path, "LostEnergyReport", Progress], object],
    ) -> None:
        """Ask for a file, and write the report that is on screen to it."""
        from core.reports.summary import file_stem

        self._period.read_typed_dates()
        report = self._report
        if report is None:
            return
        if path := ask_file_to_write(self, "Export", file_stem(report) + suffix, file_filter):
            run_in_background(f"Writing {path.name}", partial(write, path, report))
            self.session.announce(f"Wrote {path}.")
