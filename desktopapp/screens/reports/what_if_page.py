"""This module holds the page that works out what a change to a registration is worth."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QStackedWidget

from core.changes.field_changes import changes_between
from core.changes.master_file import MasterFile
from core.model.errors import InputError
from core.model.place import Place
from core.model.resource import Resource
from core.model.trade_day import FIRST_DAY, LAST_DAY, today
from desktopapp.screens.reports.period import PeriodPicker, ReportPeriod, quick_periods
from desktopapp.screens.reports.status_panel import StatusPanel
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import CancelledError, run_in_background
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import label

if TYPE_CHECKING:
    from core.planning.what_if_results import WhatIf

_DOWNLOAD = "Download prices…"
_LATEST = "Latest stored LMPs"
_EDIT = "Edit the registration"
_RECORD = "Go to Change requests"


class _Question(NamedTuple):
    """A question is all that the user chooses for one run."""

    resource_id: str
    request: int | None  # None stands for the whole draft.
    period: ReportPeriod
    node: str


class _Answer(NamedTuple):
    """An answer is a run's result, with what it was asked and what it read."""

    question: _Question
    latest_entry: object  # The inputs were last compared at this edit.
    inputs: tuple[object, ...]
    what_if: "WhatIf"


class WhatIfPage(Page):
    """This page runs the plant in view over past prices, as it is registered and as changed."""

    uses_trade_date = False
    manual_page = "what-if.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._answer: _Answer | None = None
        self._plant_shown = ""

    def build(self) -> None:
        # This loads the solver, which a start must not wait for.
        from desktopapp.screens.reports.what_if_view import WhatIfView

        handler_for = self.session.handler_for
        self._changes = DropDown("Changes to compare", width=14)
        self._node = DropDown("LMP node", width=18)
        self._period = PeriodPicker({_LATEST: quick_periods(today())["Last month"]})
        self._run_button = button("R&un", handler_for(self._run))
        self._view = WhatIfView(self.session)
        self._status = StatusPanel(
            {
                _DOWNLOAD: handler_for(self._download),
                _EDIT: handler_for(lambda: self.session.go_to_place(Place(self.draft.id))),
                _RECORD: handler_for(self._show_requests),
            }
        )
        self._stack = QStackedWidget()
        controls = self._changes, self._period, label("at"), self._node, self._run_button
        self.setLayout(column(row(*controls, STRETCH), (self._stack, 1), margin=6))
        self._stack.addWidget(self._status)
        self._stack.addWidget(self._view)
        for signal in (self._changes.activated, self._period.changed, self._node.activated):
            signal.connect(self.invalidate)

    def refresh(self, draft: Resource) -> None:
        """Show the last result if it still holds, and otherwise what to do next."""
        workspace = self.session.workspace
        master_file = workspace.revisions.master_file(draft.id)
        self._offer_changes(master_file)
        self._offer_nodes(draft)
        self._period.offer(self._named_periods())
        self._plant_shown = draft.id
        obstacle = self._obstacle(draft, master_file)
        self._run_button.setEnabled(obstacle is None)
        answer = self._answer
        if obstacle:
            self._show_status(*obstacle)
        elif answer is None or answer.question != self._question:
            self._show_status(
                f"What would the change have been worth to {draft.label}?",
                "Choose a period and a node, and press Run. Each day is planned twice at that "
                "day's prices: with the registration in effect, and with the change.",
            )
        elif not self._still_holds(answer):
            self._show_status(
                "The last result may be out of date",
                "The registration, prices, LMPs or settings that it used have changed. Press Run "
                "to work it out again.",
            )
        else:
            self._view.present(answer.what_if)
            self._stack.setCurrentWidget(self._view)

    def choose_request(self, number: int | None) -> None:
        """Choose one request's changes for the next run or, given None, the whole draft."""
        self._changes.value = number
        self.invalidate()
        self._run_button.setFocus()

    @property
    def _question(self) -> _Question:
        return _Question(self.draft.id, self._changes.value, self._period.period, self._node.value)

    def _inputs(self, question: _Question) -> tuple[object, ...]:
        resource_id, request, (first, last), node = question
        return self.session.workspace.what_ifs.inputs(resource_id, first, last, node, request)

    def _still_holds(self, answer: _Answer) -> bool:
        """Return whether the edits since a run have left all of its inputs as they were."""
        latest_entry = self.session.latest_entry
        if answer.latest_entry == latest_entry:
            return True
        try:
            is_unchanged = self._inputs(answer.question) == answer.inputs
        except InputError:  # The request can no longer be run.
            return False
        if is_unchanged:
            self._answer = answer._replace(latest_entry=latest_entry)
        return is_unchanged

    def _named_periods(self) -> dict[str, ReportPeriod]:
        """Return the usual periods, after the latest year of the node's LMPs."""
        periods = quick_periods(today())
        stored = self.session.workspace.prices.lmp_days()
        days = stored.get(self._node.value)
        if not days:
            return periods
        last = max(days)
        first = min(day for day in days if (last - day).days < 366)
        return {_LATEST: ReportPeriod(first, last), **periods}

    def _offer_changes(self, master_file: MasterFile) -> None:
        """List the draft, and each of the plant's requests that may yet take effect."""
        options: list[tuple[int | None, str]] = [(None, "The whole draft")]
        for details in (part.details for part in master_file.parts):
            if details.is_pending_on(today()):
                options.append((details.number, details.label))
        self._changes.set_options(options)

    def _offer_nodes(self, draft: Resource) -> None:
        """List the nodes that have LMPs. For another plant than before, choose its own."""
        workspace = self.session.workspace
        own_node = workspace.plans.schedule_or_blank(self.priced_day).node
        nodes = dict.fromkeys([own_node, *workspace.what_ifs.nodes(FIRST_DAY, LAST_DAY)])
        self._node.set_options([(node, node) for node in nodes if node] or [("", "No node")])
        if draft.id != self._plant_shown:
            self._node.value = own_node

    def _obstacle(self, draft: Resource, master_file: MasterFile) -> tuple[str, ...] | None:
        """Return a headline, advice and any buttons if a run is not possible, or else None."""
        workspace = self.session.workspace
        _, request, (first, last), node = self._question
        in_effect = master_file.registration_on(today())
        if refusal := workspace.plans.why_cannot_plan(draft):
            return f"{draft.label} cannot be planned", refusal
        if in_effect is None:
            advice = (
                "Under Change requests, record what CAISO already has. Then change the draft, "
                "and come back here."
            )
            return f"{draft.label} has no registration in effect to compare with", advice, _RECORD
        if request is None and not changes_between(in_effect, draft):
            advice = (
                f"The draft of {draft.label} is the same as the registration in effect. Try a "
                "lower PMin, a faster transition or a new configuration, and come back here. "
                "Nothing is sent to CAISO."
            )
            return "There is no change to compare", advice, _EDIT
        if last < first:
            return "The period runs backwards", f"It ends on {last}, before it begins on {first}."
        if node not in workspace.what_ifs.nodes(first, last):
            where = f" at {node}" if node else ""
            advice = "Download them from CAISO's OASIS, import a file, or choose other dates."
            return f"There are no LMPs{where} from {first} through {last}", advice, _DOWNLOAD
        return None

    def _run(self) -> None:
        from core.planning.what_if_results import NoLmpsError

        self._period.read_typed_dates()
        if not self._run_button.isEnabled():
            return
        question, latest_entry = self._question, self.session.latest_entry
        compare = partial(
            self.session.workspace.what_ifs.compare,
            question.resource_id,
            *question.period,
            question.node,
            question.request,
        )
        try:
            inputs = self._inputs(question)
            what_if = run_in_background("Planning", compare)
        except CancelledError:
            self.session.announce("The what-if was cancelled.")
        except InputError as error:
            steps = [_DOWNLOAD] if isinstance(error, NoLmpsError) else []
            self._show_status("The what-if could not be run", str(error), *steps)
        else:
            self._answer = _Answer(question, latest_entry, inputs, what_if)
            self.session.announce("")
            self.invalidate()

    def _show_status(self, headline: str, advice: str, *steps: str) -> None:
        self._status.present(headline, advice, *steps)
        self._stack.setCurrentWidget(self._status)

    def _download(self) -> None:
        self.session.price_download_requested.emit(*self._period.period)

    def _show_requests(self) -> None:
        self.session.show_unsent_changes([self.draft.id])
