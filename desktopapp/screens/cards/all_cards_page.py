"""Every card of the day: how each stands with CAISO's record, and what each takes in each hour."""

from dataclasses import replace
from functools import partial

from core.costs.day_costs import PricedDay
from core.model.card import CANCELLED, Card
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import plain
from core.outages.hourly import hour_entry
from core.outages.provenance import account_of
from core.outages.reconciling import counterpart, discrepancies
from desktopapp.desk.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.desk.grid.view import Grid
from desktopapp.desk.page import Page
from desktopapp.desk.stage_bar import StageBar
from desktopapp.screens.cards.hour_columns import net_columns
from desktopapp.widgets.dialogs import choose
from desktopapp.widgets.layouts import STRETCH, column, panel, split
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import label, title

_SHOWN = [fields_of(Card)[name] for name in ("state", "oms_id")]


class AllCardsPage(Page):
    manual = "cards.md"

    def build(self) -> None:
        self._cards = Grid(self.desk, "The day's cards")
        self._hours = Grid(self.desk, "Hours by card")
        self._stages = StageBar(self.desk)
        self._hour = title()
        self._account = label(wrap=True)
        self._hours.moved.connect(self._explain)
        right = column(
            title("The day's cards"), (self._cards, 1), self._hour, self._account, STRETCH
        )
        parts = split(
            "all cards", (panel(column(self._stages, self._hours)), 480), (panel(right), 620)
        )
        self.setLayout(column(parts, margin=6))

    def refresh(self, draft: Resource) -> None:
        day = self.day
        self._stage = self._stages.present(day.resource, day.resource.levels, ())
        rows = map(self._cells, day.cards)
        self._cards.present(
            FixedSheet(("Card", *(f.label for f in _SHOWN), "Against CAISO's report"), rows)
        )
        self._hours.present(_by_card(day, self._stage))
        self._explain()

    def _cells(self, card: Card) -> list[Cell]:
        name = Cell(card.label, open=partial(self.desk.turn_to, card_key=card.key))
        return [
            name,
            *(Cell.locked(f, getattr(card, f.name)) for f in _SHOWN),
            self._standing(card),
        ]

    def _explain(self) -> None:
        day, position = self.day, self._hours.current_row or 0
        self._hour.setText(f"What makes {day.hours[position]}")
        self._account.setText(
            "\n".join(account_of(day.resource, day.cards, day.limits, self._stage, position))
        )

    def _standing(self, card: Card) -> Cell:
        day = self.day
        if other := counterpart(card, day.cards):
            if card.published:
                return Cell("Counted once, with your card", tone=Tone.MUTED)
            found = "; ".join(map(str, discrepancies(day.resource, card, other, day.day)))
            return Cell(found or "Agrees", level=Level.WARNING if found else Level.DONE)
        if card.published and (unlinked := self._unlinked()):
            text = "No card has its ID: open to link one"
            return Cell(text, level=Level.WARNING, open=partial(self._link, card, unlinked))
        return Cell(
            "None of yours has its ID" if card.published else "Not in a report imported",
            tone=Tone.MUTED,
        )

    def _unlinked(self) -> list[Card]:
        return [card for card in self.day.cards if not card.oms_id and card.state != CANCELLED]

    def _link(self, published: Card, candidates: list[Card]) -> None:
        question = f"Which of your cards is {published.label}?"
        effect = "It takes that OMS ID, and the outage is then counted once."
        if (
            chosen := choose(self, question, effect, *(each.label for each in candidates))
        ) is not None:
            before = candidates[chosen]
            after = replace(before, oms_id=published.oms_id)
            self.desk.make(self.desk.workspace.cards.alteration("Link a card", before, after))


def _by_card(day: PricedDay, stage: Stage) -> FixedSheet:
    def cell(card: Card, position: int) -> Cell:
        (cut, partly), (pmin, _) = (
            hour_entry(card, stage, day.hours[position], n) for n in ("curtailment", "pmin")
        )
        parts = [f"{'~' * partly}−{plain(cut)}"] if cut else []
        parts += [f"PMin {plain(pmin)}"] if pmin is not None else []
        return Cell(
            ", ".join(parts),
            is_number=True,
            tone=Tone.MUTED if card.state == CANCELLED else Tone.PLAIN,
        )

    net = net_columns(day, stage)
    headings = [
        *(each.heading.text for each in net),
        *(f"Card {n + 1}\n(MW)" for n in range(len(day.cards))),
    ]
    rows = (
        [*(each.cell(n) for each in net), *(cell(c, n) for c in day.cards)]
        for n in range(len(day.hours))
    )
    return FixedSheet(headings, rows, map(str, day.hours))
