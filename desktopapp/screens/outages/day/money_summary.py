"""This module shows what the open card means in money."""

from concurrent.futures import Future
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.costs.amount import Amount
from core.costs.explanation import result_text
from core.costs.holding import HOLD_SOURCE, hold_text, holds_for_card, tolerance_band
from core.model.errors import StagecardError
from core.model.outage import PLANNED
from core.model.trade_day import hours_text
from core.model.wording import MONTHS
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.session.session import Session
from desktopapp.widgets.derivation import AmountLink

_MAX_HOLDS_IN_TOOLTIP = 12
# The charge needs the whole month's cards, so it waits for a pause in the editing.
_CHARGE_DELAY_MS = 150


class MoneySummary(QWidget):
    """The summary has two lines: the output to hold, and what the card adds to the RA charge.

    The output to hold is the re-rated PMin. The tolerance band under it is given only as a fact.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._is_charge_postponed = False
        self._hold_link = AmountLink("Output to hold")
        self._charge_link = AmountLink("Availability charge")
        # The lines are placed by hand. In a layout, each new text would lay out the whole window.
        self._hold_link.setParent(self)
        self._charge_link.setParent(self)
        self.setFixedHeight(2 * self._hold_link.height())
        self._charge_timer = QTimer(self, singleShot=True, interval=_CHARGE_DELAY_MS)
        self._charge_timer.timeout.connect(self._request_charge)

    def present(self, open_card: OpenCard) -> None:
        """Show the output to hold at once, and any charge after a short delay."""
        self._show_holds(open_card)
        self._charge_link.present()
        if open_card.day.ra_obligation and open_card.card.segments:
            self._charge_timer.start()
        else:
            self._charge_timer.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for index, link in enumerate((self._hold_link, self._charge_link)):
            link.setGeometry(0, index * link.height(), self.width(), link.height())

    def hideEvent(self, event: QHideEvent) -> None:
        """Put off computing the charge until the summary is shown again."""
        if self._charge_timer.isActive():
            self._charge_timer.stop()
            self._is_charge_postponed = True

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_charge_postponed:
            self._charge_timer.start()

    def _show_holds(self, open_card: OpenCard) -> None:
        """Say what output the card's re-rates require. If it varies, the tooltip lists each."""
        day = open_card.day
        holds = holds_for_card(day, open_card.card)
        if not holds:
            self._hold_link.present()
            return
        texts = [hold_text(day, hold) for hold in holds[:_MAX_HOLDS_IN_TOOLTIP]]
        tip = " ".join(texts)
        if len(holds) > _MAX_HOLDS_IN_TOOLTIP:
            tip += " The sheet's PMin columns have the rest."
        tip += (
            " For information, settlement allows the meter a tolerance band of "
            f"{result_text(tolerance_band(day))} before minimum load cost is lost. "
            "The limit itself still holds."
        )
        text = texts[0]
        if len(holds) > 1:
            held_hours = {hour for hold in holds for hour in hold.hours}
            hours = hours_text([hour for hour in day.hours if hour in held_hours])
            text = f"Run at or above the raised PMin in {hours}."
        first = holds[0]
        name = f"Output to hold in {hours_text(first.hours)}"
        if first.config:
            name += f", in {day.resource.level_label(first.config)}"
        pmin = Amount(first.pmin, "PMin, as re-rated", "MW")
        self._hold_link.present(pmin.named(name, "MW", HOLD_SOURCE), text, tip)

    def _request_charge(self) -> None:
        """Start computing what the open card adds to the month's RA availability charge."""
        self._is_charge_postponed = False
        draft = self._session.draft
        if draft is None:
            return
        open_card = OpenCard.from_session(self._session)
        charges = self._session.workspace.charges
        read = partial(charges.charge_added_by, draft, open_card.card, open_card.day.day)
        self._session.read_later(read, partial(self._present_charge, open_card))

    def _present_charge(self, open_card: OpenCard, answer: Future[Amount]) -> None:
        """Show a card's charge, unless the day or the open card has changed since it was asked."""
        if open_card.day is not self._session.priced_day:
            return
        if open_card.card.key != OpenCard.from_session(self._session).card.key:
            return
        day = open_card.day.day
        try:
            added = answer.result()
        except StagecardError:
            self._charge_link.present(text="The RA charge could not be worked out.")
            return
        if open_card.card.outage_type == PLANNED:
            text = "It needs a substitute, and adds no RA charge."
        else:
            text = f"This card adds {result_text(added)} to {MONTHS[day.month - 1]}'s RA charge."
        self._charge_link.present(added, text, f"{text} This is an estimate, by unconfirmed rules.")
