"""What the open card means in money: the output to hold, and its share of the month's charge."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.costs.explanation import result_text
from core.costs.holding import hold_text, holds_for, output_to_hold
from core.model.card import PLANNED
from core.model.errors import StagecardError
from core.model.wording import MONTHS
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.session.session import Session
from desktopapp.widgets.derivation import AmountLink

_HOLDS_NAMED = 12
_PAUSE = 150  # ms after the last edit, since the charge needs the whole month's cards


class Stakes(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._is_owed = session, False
        self._hold, self._charge = AmountLink("Output to hold"), AmountLink("Availability charge")
        for each in (self._hold, self._charge):
            each.setParent(self)  # in a layout, each new text would have the whole window laid out
        self.setFixedHeight(2 * self._hold.height())
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE)
        self._timer.timeout.connect(self._show_charge)

    def present(self, opened: OpenCard) -> None:
        holds = holds_for(opened.day, opened.card)
        texts = [hold_text(opened.day, each) for each in holds[:_HOLDS_NAMED]]
        tip = f"To earn its minimum load cost, hold at least {'; '.join(texts)}"
        tip += "; and more." if holds[_HOLDS_NAMED:] else "."
        if holds:
            more = f", +{len(holds) - 1}" if holds[1:] else ""
            self._hold.present(
                output_to_hold(opened.day, holds[0].pmin),
                f"To earn its cost, hold {texts[0]}{more}",
                tip,
            )
        else:
            self._hold.present()
        self._charge.present()
        if opened.day.obligation and opened.card.segments:
            self._timer.start()
        else:
            self._timer.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for n, each in enumerate((self._hold, self._charge)):
            each.setGeometry(0, n * each.height(), self.width(), each.height())

    def hideEvent(self, event: QHideEvent) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._is_owed = True

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_owed:
            self._timer.start()

    def _show_charge(self) -> None:
        self._is_owed = False
        opened, draft = OpenCard.on(self._session), self._session.draft
        if draft is None:
            return
        day, card = opened.day.day, opened.card
        try:
            added = self._session.workspace.charges.added_by(draft, card, day)
        except StagecardError:
            self._charge.present(text="The RA charge could not be worked out.")
            return
        text = f"Adds {result_text(added)} to {MONTHS[day.month - 1]}'s RA charge"
        if card.outage_type == PLANNED:
            text = "Planned: no RA charge, but it needs a substitute"
        self._charge.present(added, text, f"{text}. An estimate, by unconfirmed rules.")
