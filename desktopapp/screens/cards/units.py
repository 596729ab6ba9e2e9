"""The plant's units, a button each, and the dialog that takes one out or brings it back."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QPushButton, QSizePolicy, QWidget

from core.costs.day_costs import PricedDay
from core.exchange.reading.spans import MOMENTS, parse_moment
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.trade_day import clock_text, now, this_minute, today
from core.model.wording import weekday_and_date
from core.workspace.unit_outages import Outage, day_at_hand
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import TaskDialog, choose, form
from desktopapp.widgets.entries import text_box
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import caption, hint, label, title, tooltip
from desktopapp.widgets.theme import colours

_MOST_BUTTONS = 4


class UnitBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._buttons: dict[str, QPushButton] = {}
        self._places, self._none = QGridLayout(), hint("None are listed under Configurations.")
        self._places.setSpacing(4)
        layout = row(title("Units"), self._none)
        layout.addLayout(self._places, 1)
        self.setLayout(layout)
        self._shown: object = None  # what the buttons follow from, but for the unit outages
        session.saved.connect(self._absorb)
        session.outdated.connect(self._forget)

    def present(self, day: PricedDay) -> None:
        if (shown := (day.resource, day.day, this_minute(), colours())) != self._shown:
            self._show(self._session.workspace.units.in_view(day))
            self._shown = shown

    def _absorb(self, edit: Edit) -> None:
        values = (value for each in edit.changes for value in (each.before, each.after))
        if any(isinstance(each, Card) and each.unit_outages for each in values):
            self._forget()

    def _forget(self) -> None:
        self._shown = None

    def _show(self, outages: Mapping[str, Outage | None]) -> None:
        self._none.setVisible(not outages)
        if [*outages] != [*self._buttons]:
            self._make_buttons([*outages])
        for unit, each in self._buttons.items():
            is_out = outages[unit] is not None
            each.setText(caption(f"{unit} out" if is_out else unit))
            task = "Bring it back, or change its times" if is_out else "Take it out"
            each.setToolTip(tooltip(f"{unit}: {task} (Ctrl+U)"))
            style = f"color: {colours().error}; font-weight: bold" if is_out else ""
            if each.styleSheet() != style:
                each.setStyleSheet(style)
                each.setMinimumWidth(each.fontMetrics().horizontalAdvance(f" {unit} out ") * is_out)

    def _make_buttons(self, units: Sequence[str]) -> None:
        for each in self._buttons.values():
            each.hide()
            each.deleteLater()
        self._buttons = {}
        for n in range(_MOST_BUTTONS):  # with no stretch, a column ignores its button's minimum
            self._places.setColumnStretch(n, int(n < len(units)))
        for n, unit in enumerate(units):
            made = button(unit, self._session.attempt(partial(ask_unit, self._session, self, unit)))
            made.setAccessibleName(f"Unit {unit}")
            made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._places.addWidget(made, *divmod(n, _MOST_BUTTONS))
            self._buttons[unit] = made


def ask_which_unit(session: Session, parent: QWidget) -> None:
    assert session.priced is not None
    if not (outages := session.workspace.units.in_view(session.priced)):
        raise InputError("This resource lists no physical units. Enter them under Configurations.")
    names = [f"{unit} (out)" if outage else unit for unit, outage in outages.items()]
    first = next((n for n, each in enumerate(outages.values()) if each), 0)
    chosen = choose(parent, "Which unit?", "It goes out, or comes back.", *names, first=first)
    if chosen is not None:
        ask_unit(session, parent, [*outages][chosen])


def ask_unit(session: Session, parent: QWidget, unit: str) -> None:
    assert session.priced is not None
    UnitDialog(session, parent, unit, session.workspace.units.in_view(session.priced)[unit]).ask()


class UnitDialog(TaskDialog):
    def __init__(self, session: Session, parent: QWidget, unit: str, outage: Outage | None) -> None:
        heading = f"{unit} is out" if outage else f"Take {unit} out"
        super().__init__(
            parent, heading, "OK" if outage else f"Take {caption(unit)} out", self._save
        )
        self.setMinimumWidth(520)
        self._session, self._unit, self._outage = session, unit, outage
        self._day = day_at_hand(session.focus.day)
        start, end = _first_texts(session.focus.day, outage)
        self._start = text_box("Out from", start)
        self._end = text_box("Back at", end, "Until further notice")
        self._planned, self._effect = QCheckBox("Planned maintenance"), label(wrap=True)
        self._effect.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self._effect.setAlignment(Qt.AlignmentFlag.AlignTop)
        for signal in (self._start.textEdited, self._end.textEdited, self._planned.toggled):
            signal.connect(self.previewing(self._preview))

    def ask(self) -> None:
        self.previewing(self._preview)()
        advice = hint(f"Pacific time: {MOMENTS}. A time alone is on {weekday_and_date(self._day)}.")
        if self._outage:
            other = row(button("Another outage…", self._start_another), STRETCH)
            self.run(form(self._start, self._end), advice, self._effect, other, first=self._end)
        else:
            self.run(form(self._start, self._end), self._planned, advice, self._effect)

    def _edit(self) -> Edit:
        units, draft, outage = self._session.workspace.units, self._session.draft, self._outage
        assert draft is not None
        start = parse_moment(self._start.text(), self._day)
        written = self._end.text().strip()
        end = parse_moment(written, self._day, start) if written else None
        if outage is None:
            return units.out(draft, self._unit, (start, end), self._planned.isChecked())
        is_unmoved = start == outage.row.start
        if end and is_unmoved and written.lower() == "now" and outage.row.holds_at(end):
            return units.back(draft, self._unit, end)  # which ends any overlapping outage too
        return units.move(outage, (start, end))

    def _preview(self) -> None:
        assert self._session.draft is not None
        self._effect.clear()
        self._effect.setText(
            "\n".join(self._session.workspace.units.account(self._session.draft, self._edit()))
        )

    def _save(self) -> None:
        edit, session = self._edit(), self._session
        cards = [card for each in edit.changes if isinstance(card := each.after, Card)]
        # A trip is reported from the day that it is on.
        is_new = cards and not self._outage
        day = cards[0].day if is_new else session.focus.day
        turned = [f"The trade date is now {day}."] * (day != session.focus.day)
        session.make(edit, day=day)
        session.announce(" ".join([*self._effect.text().splitlines(), *turned]))

    def _start_another(self) -> None:
        self.reject()
        UnitDialog(self._session, self.parentWidget() or self, self._unit, None).ask()


def _first_texts(in_view: date, outage: Outage | None) -> tuple[str, str]:
    """On the day at hand, a unit goes out now, and one that is out comes back now."""
    is_at_hand = day_at_hand(in_view) == today()
    if outage is None:
        return "now" if is_at_hand else "00:00", ""
    fact = outage.row
    end = clock_text(fact.end) if fact.end else ""
    return clock_text(fact.start), "now" if is_at_hand and fact.holds_at(now()) else end
