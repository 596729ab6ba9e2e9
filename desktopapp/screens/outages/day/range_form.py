"""This module opens the outage form for a range of the day sheet, to the minute."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from core.model.edit import Edit
from core.model.trade_day import Span, trade_day_of
from core.workspace.cards import range_belongs_on
from core.workspace.unit_outages import default_outage_day
from desktopapp.outages.form import OutageForm
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.session.session import Session
from desktopapp.widgets.text import escape_ampersands


class RangeForm(OutageForm):
    """This form puts limits on the open card if they belong there, and otherwise on a new card.

    A check box shows which it will be, and lets the user choose.
    """

    brings_day_into_view = True

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(session, parent)
        self.setWindowTitle("Set a range")
        self.plant.setEnabled(False)
        self.limits.level.value = session.focus.config
        self.times.use_days(default_outage_day(session.focus.day), session.focus.day)
        self.times.start_box.clear()
        open_card = OpenCard.from_session(session)
        self._open_card = open_card.card
        self._can_join = open_card.card_status is not None and open_card.accepts_hourly_values
        card_text = escape_ampersands(f"{open_card.card.title} ({open_card.card.state.lower()})")
        self._joins = QCheckBox(f"Put it on {card_text}, and not on a card of its own", self)
        self._joins.setVisible(self._can_join)
        self._has_user_chosen = False
        self._joins.clicked.connect(self._keep_choice)

    def extra_parts(self) -> list[QWidget]:
        return [self._joins]

    def edit_builder(self) -> Callable[[], Edit]:
        span = self.times.span()
        day = self.session.focus.day
        can_join = self._can_join and self.limits.subject.value is None
        self._joins.setEnabled(can_join)
        if not (can_join and self._has_user_chosen):
            self._joins.setChecked(can_join and range_belongs_on(self._open_card, day, span))
        for box in self.details.inputs:
            self.inputs.set_enabled(box, not self._joins.isChecked())

        # The day sheet asks for the cause of a derate that it shows, and may then fill in levels.
        is_asked_later = trade_day_of(span[0]) == day and self.limits.subject.value is None
        (entry,) = self.entries(suggests_nature=not is_asked_later)
        use_cases = self.session.workspace.outage_entries
        if self._joins.isChecked():
            return partial(use_cases.edit_to_set_range, self._open_card, entry)
        return partial(use_cases.edit_to_add, self.plant.value, entry)

    def part_of_card(self) -> Span | None:
        return self.times.span() if self._joins.isChecked() else None

    def reread_card(self) -> None:
        stored = self.session.workspace.cards.with_key(self._open_card.key)
        self._open_card = stored or self._open_card

    def _keep_choice(self) -> None:
        self._has_user_chosen = True
        self.preview()
