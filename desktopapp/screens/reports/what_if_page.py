"""This module holds the page that works out what a change to a registration is worth."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QStackedWidget

from core.changes.field_changes import changes_between
from core.changes.master_file import MasterFile
from core.model.errors import InputError, StagecardError
from core.model.field_change import FieldPath
from core.model.place import Place
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import FIRST_DAY, LAST_DAY, today
from core.model.wording import pluralize
from desktopapp.screens.reports.job import ReportJob
from desktopapp.screens.reports.period import PeriodPicker, ReportPeriod, quick_periods
from desktopapp.screens.reports.status_panel import StatusPanel
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, panel, row
from desktopapp.widgets.text import label
from desktopapp.widgets.wrapping_row import WrappingRow

if TYPE_CHECKING:
    from core.planning.what_if_results import WhatIf
    from core.workspace.what_if import ComparedChanges

_DOWNLOAD = "Download prices…"
_CANCEL = "Cancel"
_LATEST = "Latest two weeks"
_LATEST_YEAR = "Latest year of LMPs"
_DAYS_BY_PERIOD = {_LATEST: 14, _LATEST_YEAR: 366}
_EDIT = "Edit the registration"
_RECORD = "Go to Change requests"


class _Question(NamedTuple):
    """A question is all that the user chooses for one run."""

    resource_id: str
    changes: "ComparedChanges"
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
        self._ticked: frozenset[FieldPath] = frozenset()  # These are of the plant that is shown.
        self._job = ReportJob(session, self)
        self._last_run: _Question | None = None
        self._failure: StagecardError | None = None  # It is kept until it has been shown.

    def build(self) -> None:
        # This loads the solver, which a start must not wait for.
        from desktopapp.screens.reports.what_if_preview import PreviewView
        from desktopapp.screens.reports.what_if_view import WhatIfView

        handler_for = self.session.handler_for
        self._changes = DropDown("Changes to compare", width=15)
        self._node = DropDown("LMP node", width=12)
        self._period = PeriodPicker({_LATEST: quick_periods(today())["Last month"]})
        self._run_button = button("R&un", handler_for(self._run))
        self._view = WhatIfView(self.session)
        self._preview = PreviewView(self.session)
        self._status = StatusPanel(
            {
                _CANCEL: self._cancel,
                _DOWNLOAD: handler_for(self._download),
                _EDIT: handler_for(lambda: self.session.go_to_place(Place(self.draft.id))),
                _RECORD: handler_for(self._show_requests),
            }
        )
        self._stack = QStackedWidget()
        node = panel(row(label("at"), self._node, self._run_button))
        controls = WrappingRow((self._changes, self._period, node))
        self.setLayout(column(panel(controls), (self._stack, 1), margin=6))
        for view in (self._status, self._preview, self._view):
            self._stack.addWidget(view)
        self._job.progressed.connect(self._show_progress)
        self._job.finished.connect(self._keep_answer)
        self._job.failed.connect(self._keep_failure)
        for signal in (self._changes.activated, self._period.changed, self._node.activated):
            signal.connect(self.invalidate)

    def refresh(self, draft: Resource) -> None:
        """Show the last result if it still holds, and otherwise what to do next."""
        workspace = self.session.workspace
        master_file = workspace.revisions.master_file(draft.id)
        if draft.id != self._plant_shown:
            self._ticked = frozenset()
        self._offer_changes(draft, master_file)
        self._offer_nodes(draft)
        self._period.offer(self._named_periods())
        self._plant_shown = draft.id
        obstacle = self._obstacle(draft, master_file)
        question = self._question
        is_running = self._job.is_running and question == self._last_run
        self._run_button.setEnabled(obstacle is None and not is_running)
        answer = self._answer
        if is_running:
            self._show_status(f"Planning each day of {draft.label} twice", "", _CANCEL)
        elif obstacle:
            self._show_status(*obstacle)
        elif self._failure and question == self._last_run:
            self._show_failure(self._failure)
        elif answer is None or answer.question != question:
            self._show_preview(
                f"What would the change have been worth to {draft.label}?",
                "To find out, press Run. Each day of the period is planned twice at that day's "
                "prices: with the registration in effect, and with the change.",
            )
        elif not self._still_holds(answer):
            self._show_preview(
                "The last result may be out of date",
                "The registration, prices, LMPs or settings that it used have changed. Press Run "
                "to work it out again.",
            )
        else:
            self._view.present(answer.what_if)
            self._stack.setCurrentWidget(self._view)

    def choose_changes(self, changes: "ComparedChanges") -> None:
        """Choose what the next run compares. The page must be showing their plant."""
        self._ticked = changes if isinstance(changes, frozenset) else frozenset()
        self._offer_changes(self.draft, self.session.workspace.revisions.master_file(self.draft.id))
        self._changes.value = changes
        self.invalidate()
        self._run_button.setFocus()

    @property
    def _question(self) -> _Question:
        return _Question(self.draft.id, self._changes.value, self._period.period, self._node.value)

    def _inputs(self, question: _Question) -> tuple[object, ...]:
        resource_id, changes, (first, last), node = question
        return self.session.workspace.what_ifs.inputs(resource_id, first, last, node, changes)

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
        """Return the usual periods, after the node's latest LMPs. A forecast is left out."""
        periods = quick_periods(today())
        stored = self.session.workspace.prices.lmp_days().get(self._node.value, [])
        days = [day for day in stored if day <= today()] or stored
        if not days:
            return periods
        last = max(days)
        latest = {
            name: ReportPeriod(min(day for day in days if (last - day).days < count), last)
            for name, count in _DAYS_BY_PERIOD.items()
        }
        return latest | periods

    def _offer_changes(self, draft: Resource, master_file: MasterFile) -> None:
        """List the draft, any ticked part of it, and each request that may yet take effect."""
        options: list[tuple[ComparedChanges, str]] = [(None, "The whole draft")]
        if self._ticked:
            in_effect = master_file.registration_on(today())
            if self._ticked != {change.path for change in changes_between(in_effect, draft)}:
                options.append((self._ticked, pluralize(len(self._ticked), "ticked change")))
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
        _, changes, (first, last), node = self._question
        in_effect = master_file.registration_on(today())
        if refusal := workspace.plans.why_cannot_plan(draft):
            return f"{draft.label} cannot be planned", refusal
        if in_effect is None:
            advice = (
                "Under Change requests, record what CAISO already has. Then change the draft, "
                "and come back here."
            )
            return f"{draft.label} has no registration in effect to compare with", advice, _RECORD
        if changes is None and not changes_between(in_effect, draft):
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

    def _show_preview(self, headline: str, advice: str) -> None:
        what_ifs = self.session.workspace.what_ifs
        resource_id, changes, (first, last), node = self._question
        try:
            preview = what_ifs.preview(resource_id, changes, last)
        except InputError as error:
            self._run_button.setEnabled(False)
            self._show_status("These changes cannot be compared", str(error))
            return
        self._preview.present(headline, advice, preview, last, what_ifs.lmps(node, first, last))
        self._stack.setCurrentWidget(self._preview)

    def _run(self) -> None:
        """Start a run, which goes on while the user works elsewhere in the window."""
        self._period.read_typed_dates()
        if not self._run_button.isEnabled():
            return
        question, latest_entry = self._question, self.session.latest_entry
        resource_id, changes, (first, last), node = question
        inputs = self._inputs(question)
        compare = self.session.workspace.what_ifs.compare

        def answer(progress: Progress) -> _Answer:
            what_if = compare(resource_id, first, last, node, changes, progress)
            return _Answer(question, latest_entry, inputs, what_if)

        self._last_run, self._failure = question, None
        self._job.start(answer)
        self.session.announce("")
        self.invalidate()

    def _show_progress(self, task: str, share_done: float) -> None:
        if self.session.draft and self._question == self._last_run:
            self._status.show_progress(task, share_done)

    def _keep_answer(self, answer: _Answer) -> None:
        self._answer = answer
        self.invalidate()

    def _keep_failure(self, error: StagecardError) -> None:
        self._failure = error
        self.invalidate()

    def _show_failure(self, error: StagecardError) -> None:
        from core.planning.what_if_results import NoLmpsError

        steps = [_DOWNLOAD] if isinstance(error, NoLmpsError) else []
        self._show_status("The comparison could not be run", str(error), *steps)
        self._failure = None

    def _cancel(self) -> None:
        self._job.cancel()
        self.session.announce("The comparison was cancelled.")
        self.invalidate()

    def _show_status(self, headline: str, advice: str, *steps: str) -> None:
        self._status.present(headline, advice, *steps)
        self._stack.setCurrentWidget(self._status)

    def _download(self) -> None:
        self.session.price_download_requested.emit(*self._period.period)

    def _show_requests(self) -> None:
        self.session.show_unsent_changes([self.draft.id])
