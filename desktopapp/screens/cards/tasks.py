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
from core.model.wording import counted
from core.outages.reconciling import counterpart
from core.outages.statements import Status
from core.workspace.cards import NEW_CARD, Submission, opened_card
from core.workspace.unit_outages import Outage
from desktopapp.screens.cards.change_points import show_change_points
from desktopapp.screens.cards.copy_dialog import CopyDialog
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.range_dialog import ask_range
from desktopapp.screens.cards.units import UnitDialog, ask_which_unit
from desktopapp.session.exports import PDF, TABLES, export
from desktopapp.session.session import Session
from desktopapp.widgets.actions import Keys, action
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import choose
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import caption, tooltip

_KINDS = f"{TABLES};;{PDF}"


class CardTasks(QObject):
    """Each acts on what is highlighted, which on Today may be several plants."""

    details_wanted = Signal()

    def __init__(self, session: Session, screen: QWidget) -> None:
        super().__init__(screen)
        self._session, self._screen, self._cards = session, screen, session.workspace.cards
        self.quick = [
            self._bulk("&Copy a day…", lambda: CopyDialog(session, screen).ask(), "Ctrl+Shift+Y"),
            self._bulk("&Forecast…", self._forecast, "Ctrl+G"),
            self._task("Set a &range…", lambda: ask_range(session, screen), "Ctrl+R"),
        ]
        unit = self._task("&Unit out or back…", lambda: ask_which_unit(session, screen), "Ctrl+U")
        new = self._task(
            "&New card", lambda: session.turn_to(card_key=NEW_CARD), "Ctrl+Shift+A", picture="add"
        )
        self.send = self._bulk("", self._export_and_submit, "Ctrl+Shift+S", picture="export")
        self.export = self._bulk("This day's &cards…", self._export, "Ctrl+E")
        self.export.setIconText("Export…")
        self.points = self._task(
            "This card's c&hange points…", lambda: show_change_points(session, screen), "Ctrl+K"
        )
        self.submit = self._bulk("Mark &submitted", self._submit, picture="done")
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
        session.changed.connect(self.follow)
        session.pointed.connect(self.follow)
        self.follow()

    def open_details(self) -> None:
        """Of a unit outage, its times."""
        card = OpenCard.on(self._session).card
        if card.unit_outages and not card.is_locked:
            outage = Outage(card, card.unit_outages[-1])
            self._session.attempt(
                UnitDialog(self._session, self._screen, outage.row.unit, outage).ask
            )()
        else:
            self.details_wanted.emit()

    def follow(self) -> None:
        day, key, highlight = (
            self._session.priced,
            self._session.focus.card_key,
            self._session.highlight,
        )
        standing = day.standings.get(opened_card(day, key).value.key) if day else None
        unsent = sum(each.is_unsent for each in day.standings.values()) if day else 0
        if highlight:
            standing, unsent = None, -1 if highlight.unsent is None else highlight.unsent
            with suppress(StoreError):
                if highlight.key:
                    day = self._session.workspace.view(
                        highlight.resource_ids[0], highlight.day
                    ).priced
                    standing = day.standings.get(highlight.key) if day else None
        cards = f" {counted(unsent, 'card')}" if unsent > 0 else ""
        self.send.setText(f"&Export and submit{cards}…")
        status = standing.status if standing else None
        applies = {
            self.send: unsent,
            self.submit: standing.is_unsent if standing else highlight and unsent,
            self.cancel: standing and not standing.card.is_locked,
            self._reinstate: status is Status.CANCELLED,
            self._link: day and standing and _is_unlinked(day, standing.card),
            self.delete: standing,
        }
        for each in filter(None, self.all):
            each.setEnabled(bool(applies.get(each, day)))
        for each, name in self._names.items():
            subject = standing.card.label if standing else cards.strip() * (each is self.submit)
            each.setText(f"{name}: {caption(subject)}" if subject else name)
            each.setToolTip(tooltip(each.text().replace("&", "", 1).replace("&&", "&")))

    def _bulk(
        self, text: str, run: Callable[[], object], *keys: Keys, picture: str = ""
    ) -> QAction:
        def where_it_is() -> None:
            if not self._session.highlight:
                reveal(self._screen)
            run()

        return action(self, text, self._session.attempt(where_it_is), *keys, picture=picture)

    def _task(
        self, text: str, run: Callable[[], object], *keys: Keys, picture: str = ""
    ) -> QAction:
        def in_view() -> None:
            self._session.turn_to_highlighted()
            reveal(self._screen)
            run()

        return action(self, text, self._session.attempt(in_view), *keys, picture=picture)

    @property
    def _draft(self) -> Resource:
        assert self._session.draft is not None
        return self._session.draft

    def _act(self, done: str, compute: Callable[[Card], Edit]) -> None:
        card = OpenCard.on(self._session).card
        self._session.make(compute(card), card_key=card.key)
        self._session.announce(f"{done} {card.label}, of {self._draft.label}.")

    def _submit(self) -> None:
        session, highlight = self._session, self._session.highlight
        if highlight is None:
            self._act("Submitted", lambda card: self._submission(card.key).edit)
            return
        session.make((submission := self._submission(highlight.key)).edit)
        session.announce(submission.summary, Level.WARNING if submission.held else Level.DONE)

    def _submission(self, key: str | None = None) -> Submission:
        """One plant's errors stop it. Among several, only that plant waits."""
        ids, day, *_ = self._session.scope
        workspace = self._session.workspace
        submission = in_background(
            "Checking cards",
            lambda _: self._cards.submission(workspace.carded(ids, day, True), day, key),
            can_cancel=False,
        )
        if submission.held and (len(ids) == 1 or not submission.cards):
            raise InputError(
                f"{submission.held_text}: mend {counted(len(submission.findings), 'error')} first."
            )
        return submission

    def _export_and_submit(self) -> None:
        submission = self._submission().of_whole_plants()
        ids = self._session.scope.resource_ids
        sent = [*dict.fromkeys(card.resource_id for card in submission.cards)]
        if not sent:
            raise InputError(submission.summary)
        if path := self._export(submission.cards, ids if ids and not submission.held else sent):
            self._session.make(submission.edit)
            level = Level.WARNING if submission.held else Level.DONE
            self._session.announce(f"Wrote {path}. {submission.summary}", level)

    def _export(self, submitted: Sequence[Card] = (), only: Sequence[str] = ()) -> Path | None:
        from core.workspace.exports import ExportReport
        from desktopapp import printing

        session, (ids, day, *_) = self._session, self._session.scope
        drafts = session.workspace.carded(only or ids, day, own_only=True)

        def write(path: Path, force: bool) -> ExportReport:
            cards = session.workspace.exports.cards
            return cards(path, drafts, day, force, printing.outage_cards, submitted)

        name = drafts[0].id if len(drafts) == 1 else "Cards"
        done = export(session, self._screen.window(), f"{name} {day}.xlsx", _KINDS, write)
        return done[0] if done else None

    def _forecast(self) -> None:
        from desktopapp.screens.cards.forecast_dialog import ForecastDialog

        ForecastDialog(self._session, self._screen).ask()

    def _ask_link(self) -> None:
        opened = OpenCard.on(self._session)
        own = [card for card in opened.day.cards if not (card.oms_id or card.is_locked)]
        question = f"Which of your cards is {opened.card.label}?"
        effect = "It takes that OMS ID, and the outage is then counted once."
        if (chosen := choose(self._screen, question, effect, *(c.label for c in own))) is not None:
            after = replace(own[chosen], oms_id=opened.card.oms_id)
            self._session.make(self._cards.alteration("Link a card", own[chosen], after))


def _is_unlinked(day: PricedDay, card: Card) -> bool:
    has_candidate = any(not (each.oms_id or each.is_locked) for each in day.cards)
    return card.published and has_candidate and not counterpart(card, day.cards)
