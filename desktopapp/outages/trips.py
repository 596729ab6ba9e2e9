"""This module opens the outage form for a trip or a return, so that Enter is all that is left."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from core.model.edit import Edit
from core.model.trade_day import clock_text, midnight, now, today
from core.outages.whole_card import WHOLE_RESOURCE, equipment_of
from core.workspace.unit_outages import UnitOutage, default_outage_day
from desktopapp.outages.form import OutageForm
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import ask_choice
from desktopapp.widgets.layouts import STRETCH, WeightedPart, row
from desktopapp.widgets.text import escape_ampersands


def ask_what_trips(session: Session, parent: QWidget) -> None:
    """Open a trip or a return, now, of the resource in view. If it has units, first ask which."""
    assert session.draft is not None
    workspace = session.workspace
    shown = workspace.units.outages_to_show(workspace.priced_day(session.draft, today()))
    outages = {
        unit: outage if outage and outage.segment.covers(now()) else None
        for unit, outage in shown.items()
    }
    choice: int | None = 0
    if len(outages) > 1:
        names = [
            f"{unit or 'Whole resource'} (out)" if outage else unit or "Whole resource"
            for unit, outage in outages.items()
        ]
        default = next((index for index, outage in enumerate(outages.values()) if outage), 0)
        headline = f"Which unit of {session.draft.label}?"
        choice = ask_choice(
            parent,
            headline,
            "Choose the one that has tripped, or that has come back.",
            *names,
            default_index=default,
        )
    if choice is not None:
        unit = list(outages)[choice]
        if outage := outages[unit]:
            ReturnForm(session, parent, outage, today()).ask()
        else:
            _ask_trip(session, parent, unit, today())


def ask_trip_or_return(session: Session, parent: QWidget, unit: str) -> None:
    """Open the form that takes a unit or WHOLE_RESOURCE out on the day in view, or back."""
    assert session.priced_day is not None
    if outage := session.workspace.units.outages_to_show(session.priced_day)[unit]:
        ReturnForm(session, parent, outage, session.focus.day).ask()
    else:
        _ask_trip(session, parent, unit, session.focus.day)


def _ask_trip(session: Session, parent: QWidget, unit: str, day_in_view: date) -> None:
    """Open the form with a unit out from now, or from the start of a distant day in view."""
    form = OutageForm(session, parent)
    name = form.plant.currentText() if unit == WHOLE_RESOURCE else unit
    form.setWindowTitle(f"Take {name} out")
    form.ok_button.setText(f"Take {escape_ampersands(name)} out")
    form.brings_day_into_view = True  # A trip is reported from the day that it is on.
    form.plant.setEnabled(False)
    form.limits.subject.value = unit
    day = default_outage_day(day_in_view)
    form.times.use_days(today(), day)
    if day != today():
        form.times.start_box.setText(clock_text(midnight(day)))
    form.ask()


class ReturnForm(OutageForm):
    """This is the form of one outage of a unit. One that is in force begins as ending now."""

    def __init__(
        self, session: Session, parent: QWidget, outage: UnitOutage, day_in_view: date
    ) -> None:
        card, segment = outage
        super().__init__(session, parent, card, span=(segment.start, segment.end))
        self._outage = outage
        self._day_in_view = day_in_view
        self.setWindowTitle(f"{equipment_of(segment) or self.plant.currentText()} is out")
        self.initial_focus = self.times.end_box
        if default_outage_day(day_in_view) == today() and segment.covers(now()):
            self.times.end_box.setText("now")

    def extra_parts(self) -> list[WeightedPart]:
        return [row(button("Another outage…", self._start_another), STRETCH)]

    def edit_builder(self) -> Callable[[], Edit]:
        return partial(self.session.workspace.units.edit_to_change, self._outage, *self.entries())

    def _start_another(self) -> None:
        self.reject()
        unit = equipment_of(self._outage.segment)
        _ask_trip(self.session, self.parentWidget() or self, unit, self._day_in_view)
