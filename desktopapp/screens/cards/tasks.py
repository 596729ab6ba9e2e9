"""What can be done to a day's cards, for the menu and the buttons alike."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError, StoreError
from core.model.resource import Resource
from core.model.wording import counted, listed
from core.outages.reconciling import counterpart
from core.outages.statements import Status
from core.workspace.cards import NEW_CARD, Submission, opened_card
from core.workspace.exports import ExportReport
from core.workspace.unit_outages import Outage
from desktopapp import printing
from desktopapp.desk.desk import Desk
from desktopapp.desk.exports import PDF, TABLES, export
from desktopapp.screens.cards.change_points import show_change_points
from desktopapp.screens.cards.copy_dialog import CopyDialog
from desktopapp.screens.cards.forecast_dialog import ForecastDialog
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.range_dialog import ask_range
from desktopapp.screens.cards.units import UnitDialog, ask_which_unit
from desktopapp.widgets.actions import Keys, action
from desktopapp.widgets.dialogs import choose
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.text import caption, tooltip

_KINDS = f"{TABLES};;{PDF}"


class CardTasks(QObject):
    """Each acts on what is highlighted, which may be another plant's card in the overview."""

    details_wanted = Signal()

    def __init__(self, desk: Desk, screen: QWidget) -> None:
        super().__init__(screen)
        self._desk, self._screen, self._cards = desk, screen, desk.workspace.cards
        self.quick = [
            self._task("&Copy a day…", lambda: CopyDialog(desk, screen).ask(), "Ctrl+Shift+Y"),
            self._task("&Forecast…", lambda: ForecastDialog(desk, screen).ask(), "Ctrl+G"),
            self._task("Set a &range…", lambda: ask_range(desk, screen), "Ctrl+R"),
        ]
        unit = self._task("&Unit out or back…", lambda: ask_which_unit(desk, screen), "Ctrl+U")
        new = self._task(
            "&New card", lambda: desk.turn_to(card_key=NEW_CARD), "Ctrl+Shift+A", picture="add"
        )
        self.send = self._task("", self._export_and_submit, "Ctrl+Shift+S", picture="export")
        self.export = self._task("This day's &cards…", self._export, "Ctrl+E")
        self.points = self._task(
            "This card's c&hange points…", lambda: show_change_points(desk, screen), "Ctrl+K"
        )
        self.submit = self._task("Mark &submitted", self._submit, picture="done")
        self.cancel = self._task(
            "Cance&l card",
            partial(self._act, "Cancelled", self._cards.cancellation),
            picture="close",
        )
        self._reinstate = self._task(
            "Re&instate",
            partial(self._act, "Reinstated", self._cards.reinstatement),
            picture="undo",
        )
        self._link = self._task("Lin&k to my card…", self._ask_link)
        self.delete = self._task(
            "&Delete card", partial(self._act, "Deleted", self._cards.deletion), picture="delete"
        )
        self.on_card = [self.submit, self.cancel, self._reinstate, self._link, self.delete]
        self.all = [*self.quick, unit, None, new, *self.on_card, None, self.send]
        self._names = {each: each.text() for each in self.on_card}
        for each in self.on_card:
            each.setIconText(each.iconText())  # a button keeps the short name
        desk.changed.connect(self.follow)
        desk.pointed.connect(self.follow)
        self.follow()

    def open_details(self) -> None:
        """Of a unit outage, its times."""
        card = OpenCard.on(self._desk).card
        if card.unit_outages and not card.is_locked:
            outage = Outage(card, card.unit_outages[-1])
            self._desk.attempt(UnitDialog(self._desk, self._screen, outage.row.unit, outage).ask)()
        else:
            self.details_wanted.emit()

    def follow(self) -> None:
        day, key = self._desk.priced, self._desk.focus.card_key
        if highlight := self._desk.highlight:
            with suppress(StoreError):
                view = self._desk.workspace.view(highlight.resource_id, highlight.day)
                day, key = view.priced, highlight.key
        standing = day.standings.get(opened_card(day, key).value.key) if day else None
        for each in filter(None, self.all):
            each.setEnabled(day is not None)
        unsent = sum(each.is_unsent for each in day.standings.values()) if day else 0
        self.send.setText(
            f"&Export and submit {counted(unsent, 'card')}…" if unsent else "&Export and submit…"
        )
        status = standing.status if standing else None
        for each, applies in (
            (self.send, unsent),
            (self.submit, standing and standing.is_unsent),
            (self.cancel, standing and not standing.card.is_locked),
            (self._reinstate, status is Status.CANCELLED),
            (self._link, day and standing and _is_unlinked(day, standing.card)),
            (self.delete, standing),
        ):
            each.setEnabled(bool(applies))
        for each, name in self._names.items():
            each.setText(f"{name}: {caption(standing.card.label)}" if standing else name)
            each.setToolTip(tooltip(each.text().replace("&", "", 1).replace("&&", "&")))

    def _task(
        self, text: str, run: Callable[[], object], *keys: Keys, picture: str = ""
    ) -> QAction:
        def in_view() -> None:
            self._desk.turn_to_highlighted()
            reveal(self._screen)
            run()

        return action(self, text, self._desk.attempt(in_view), *keys, picture=picture)

    @property
    def _draft(self) -> Resource:
        assert self._desk.draft is not None
        return self._desk.draft

    def _act(self, done: str, work_out: Callable[[Card], Edit]) -> None:
        card = OpenCard.on(self._desk).card
        self._desk.make(work_out(card), card_key=card.key)
        self._desk.announce(f"{done} {card.label}, of {self._draft.label}.")

    def _submit(self) -> None:
        self._act("Submitted", lambda card: self._submission(card.key).edit)

    def _submission(self, key: str | None = None) -> Submission:
        submission = self._cards.submission([self._draft], self._desk.focus.day, key)
        if submission.held:
            names = listed(card.label for card in submission.held)
            raise InputError(f"{names}: mend {counted(len(submission.findings), 'error')} first.")
        return submission

    def _export_and_submit(self) -> None:
        submission = self._submission()
        if path := self._export(submission.cards):
            self._desk.make(submission.edit)
            self._desk.announce(f"Wrote {path}. {submission.summary}")

    def _export(self, submitted: Sequence[Card] = ()) -> Path | None:
        desk, draft, day = self._desk, self._draft, self._desk.focus.day

        def write(path: Path, force: bool) -> ExportReport:
            cards = desk.workspace.exports.cards
            return cards(path, [draft], day, force, printing.outage_cards, submitted)

        done = export(desk, self._screen, f"{draft.id} {day}.xlsx", _KINDS, write)
        return done[0] if done else None

    def _ask_link(self) -> None:
        opened = OpenCard.on(self._desk)
        own = [card for card in opened.day.cards if not (card.oms_id or card.is_locked)]
        question = f"Which of your cards is {opened.card.label}?"
        effect = "It takes that OMS ID, and the outage is then counted once."
        if (chosen := choose(self._screen, question, effect, *(c.label for c in own))) is not None:
            after = replace(own[chosen], oms_id=opened.card.oms_id)
            self._desk.make(self._cards.alteration("Link a card", own[chosen], after))


def _is_unlinked(day: PricedDay, card: Card) -> bool:
    has_candidate = any(not (each.oms_id or each.is_locked) for each in day.cards)
    return card.published and has_candidate and not counterpart(card, day.cards)
