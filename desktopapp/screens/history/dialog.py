"""This module shows what a history proposes for a plant, and applies what the user ticks."""

from datetime import timedelta
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from core.fitting.history import History
from core.fitting.proposal import Proposal
from core.fitting.results import Fit
from core.model.errors import InputError
from core.model.wording import list_text, pluralize
from desktopapp.charts.history import LimitFlag
from desktopapp.screens.history.adjusted_fit import AdjustedFit, Limits
from desktopapp.screens.history.details import FitDetails
from desktopapp.screens.history.plot import HistoryPlot
from desktopapp.screens.history.settings_row import SettingsRow
from desktopapp.screens.history.value_table import ValueTable
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.layouts import column, make_splitter, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import ElidedLabel, hint, label, title

_CAUTION = (
    "The method is our reading, and not CAISO's. The result is a proposal for an engineer to "
    "confirm. The history itself is not stored."
)
_MAX_WARNINGS_IN_BANNER = 2  # Any more would squeeze the plot, so they lead the notes.


class HistoryDialog(TaskDialog):
    """This dialog shows a fit over its hours, beside the values that can be taken from it."""

    def __init__(self, session: Session, parent: QWidget, history: History, fit: Fit) -> None:
        super().__init__(parent, "Fit a plant to its history", "Apply", self._apply)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(1400, 820)
        self._session = session
        self._fitting = session.workspace.fitting
        self._history = history
        self._fit = AdjustedFit(fit, fit)
        self._proposal: Proposal | None = None  # It is None while the chosen resource is refused.

        new_id = self._fitting.suggested_id(history.plant_name)
        self._settings = SettingsRow(session.workspace.fleet(), history, new_id, fit.net_ratio)
        self._warnings = Banner()
        self._warnings.setParent(self)  # Without a parent, it would show as a window of its own.
        self._plot = HistoryPlot(fit)
        self._details = FitDetails(session, self._set_limits)
        self._values_title = title()
        self._firing_box = QCheckBox("Separate &duct firing")
        self._firing_box.setChecked(True)
        self._firing_box.setToolTip("Untick it to keep fired hours in the stage of their units.")
        if not any(stage.is_duct_fired for stage in fit.stages):
            self._firing_box.hide()
        self._values = ValueTable()
        self._explanation = label(wrap=True)
        self._explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._explanation.setMinimumHeight(self.fontMetrics().lineSpacing() * 3)

        self._settings.resource_chosen.connect(self._values.forget_ticks)
        self._settings.resource_chosen.connect(self.preview_handler(self._refresh))
        self._settings.id_edited.connect(self.preview_handler(self._propose))
        self._settings.ratio_entered.connect(self._change_ratio)
        self._firing_box.clicked.connect(self.preview_handler(self._change_firing))
        self._plot.canvas.limit_dragged.connect(self._drag_limit)
        self._plot.restore_button.clicked.connect(self.preview_handler(self._restore_limits))
        self._values.ticks_changed.connect(self._name_apply_button)
        self._values.ticks_changed.connect(self._explain_current_value)
        self._values.currentCellChanged.connect(self._explain_current_value)

    def ask(self) -> Proposal | None:
        """Show the dialog, and return the proposal that was applied, or None if none was."""
        self.preview_handler(self._refresh)()
        name = ElidedLabel()
        name.setFont(title(scale=1.3).font())
        name.setText(self._history.plant_name or "The plant's history")
        heading = row((column(name, hint(_period_text(self._history))), 1), self._settings)
        values = column(
            row((self._values_title, 1), self._firing_box), (self._values, 1), self._explanation
        )
        values.setContentsMargins(8, 0, 0, 0)
        halves = make_splitter("history", (self._plot, 790), (panel(values), 540))
        heading.setContentsMargins(0, 0, 0, 4)
        id_box = self._settings.id_box
        is_applied = False
        # A grid gives its refusals to the session, whose banner this dialog covers.
        self._session.announced.connect(self.banner.show_message)
        try:
            is_applied = self.run(
                heading,
                self._warnings,
                (halves, 1),
                self._details,
                initial_focus=id_box if id_box.isEnabled() else self._values,
                footnote=panel(row(self._details.notes_button, (hint(_CAUTION), 1))),
            )
        finally:
            self._session.announced.disconnect(self.banner.show_message)
            if not is_applied:
                self._session.announce("")  # A refusal in here means nothing once it is closed.
        return self._proposal if is_applied else None

    def _refresh(self) -> None:
        """Show the fit as it now is. Raise StagecardError if the chosen resource is refused."""
        fit = self._fit.current
        self._details.show_fit(fit)
        self._plot.restore_button.setEnabled(self._fit.has_moved_limits)
        try:
            self._propose()
        finally:
            proposal = self._proposal
            self._plot.present(fit, proposal.draft if proposal and proposal.is_comparison else None)

    def _propose(self) -> None:
        """List what the fit offers for the chosen resource, or raise StagecardError."""
        self._proposal = None
        try:
            self._proposal = self._fitting.propose(
                self._settings.resource_id(), self._fit.current, self._history.plant_name
            )
        finally:
            is_comparison = self._proposal is not None and self._proposal.is_comparison
            self._values_title.setText(
                "Differences from the draft, largest in dollars first"
                if is_comparison
                else "Proposed registration"
            )
            self._values.present(self._proposal)
            self._show_warnings_and_notes()

    def _show_warnings_and_notes(self) -> None:
        fit, proposal = self._fit.current, self._proposal
        warnings = [*(proposal.warnings if proposal else ()), *fit.warnings]
        shown, others = warnings[:_MAX_WARNINGS_IN_BANNER], warnings[_MAX_WARNINGS_IN_BANNER:]
        if others:
            shown[-1] += f" See {pluralize(len(others), 'more warning')} under Notes."
        self._warnings.show_message("\n".join(shown), NoteLevel.WARNING)
        self._details.show_notes(others, [*fit.notes, *(proposal.notes if proposal else ())])

    def _explain_current_value(self) -> None:
        value = self._values.current_value
        if value is None:
            text = "The history shows no difference that matters." if self._proposal else ""
        elif self._values.ticked_keys.issuperset(value.needs):
            text = value.message
        else:
            text = f"{value.message} To take it, tick its configuration first."
        self._explanation.setText(text)

    def _name_apply_button(self) -> None:
        proposal = self._proposal
        count = len(proposal.taken(self._values.ticked_keys)) if proposal else 0
        noun = "difference" if proposal and proposal.is_comparison else "value"
        self.ok_button.setText(f"&Apply {pluralize(count, noun)}" if count else "&Apply")
        self.ok_button.setEnabled(count > 0)

    def _drag_limit(self, flag: LimitFlag, mw: Decimal) -> None:
        stage = self._fit.current.stages[flag.position]
        limits = (stage.pmin, mw) if flag.is_pmax else (mw, stage.pmax)
        self.preview_handler(partial(self._set_limits, {flag.position: limits}))()

    def _set_limits(self, limits: Limits) -> None:
        self._fit = self._fit.moved(limits)
        self._refresh()

    def _restore_limits(self) -> None:
        self._fit = AdjustedFit(self._fit.found, self._fit.found)
        self._refresh()

    def _change_ratio(self) -> None:
        self.preview_handler(self._fit_again)()
        if self._fit.has_moved_limits and not self.banner.text:
            self.banner.show_message("The limits that you set were not scaled.", NoteLevel.WARNING)

    def _fit_again(self) -> None:
        """Fit the history at the ratio that is typed, or raise StagecardError."""
        ratio = self._settings.ratio_box.number()
        if ratio != self._fit.current.net_ratio:
            firing = self._firing_box.isChecked()
            fit = partial(self._fitting.fit, self._history, ratio, duct_firing=firing)
            self._fit = run_in_background(
                "Fitting", lambda progress: self._fit.carried_to(fit(progress=progress))
            )
            self._refresh()

    def _change_firing(self) -> None:
        """Fit again with or without fired stages. The stages change, so limits and ticks reset."""
        ratio = self._fit.current.net_ratio
        firing = self._firing_box.isChecked()
        self._firing_box.setChecked(
            not firing
        )  # It must stay true to the fit if that is cancelled.
        fit = run_in_background(
            "Fitting",
            lambda progress: self._fitting.fit(self._history, ratio, progress, duct_firing=firing),
        )
        self._firing_box.setChecked(firing)
        self._fit = AdjustedFit(fit, fit)
        self._values.forget_ticks()
        self._refresh()

    def _apply(self) -> None:
        """Save what is ticked as one undo step, or raise StagecardError."""
        if not self._session.leave_cell():
            raise InputError(self.banner.text)
        if self._settings.ratio_box.number() != self._fit.current.net_ratio:
            self._fit_again()
            raise InputError("The values have changed with the net ratio. Check them, and apply.")
        proposal = self._proposal
        assert proposal is not None  # Without one, the button is disabled.
        edit = self._fitting.edit_to_apply(proposal, self._values.ticked_keys)
        self._session.save_edit(edit, resource_id=proposal.resource_id, config=None, card_key=None)


def _period_text(history: History) -> str:
    """Return a sentence that gives a history's dates and units."""
    last_hour = history.first_hour + timedelta(hours=history.hour_count - 1)
    subject = f"unit {history.units[0]}" if history.units else "the plant's total"
    if len(history.units) > 1:
        subject = f"units {list_text(history.units)}"
    return f"Output and fuel of {subject}, from {history.first_hour.date()} to {last_hour.date()}."
