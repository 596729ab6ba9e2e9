"""A whole card: what it says of itself, its spans to the minute, and its history."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.exchange.reading.spans import on_day
from core.model.card import SERVICES, Card, CardVersion, Segment
from core.model.fields import Field, Kind, fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.trade_day import DAY, clock_text, midnight, today
from core.model.wording import counted, listed, mid_sentence
from core.outages.spans import settled_span
from desktopapp.screens.cards.card_list import CardList
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.records import RecordsSheet, Rewrite
from desktopapp.session.grid.sheet import Cell, FixedSheet, Spot, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.text import hint, title

_DETAILS = [each for each in fields_of(Card).values() if each.name not in ("day", "state")]
_SPAN = ("start", "end", "pmax", "curtailment", "pmin", "reason", "unit", "unit_out", "ramp_rate")
_FORM_LETTERS = 52  # its longest label, and a date and time beside it


class DetailsPage(Page):
    manual = "cards.md"

    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__(session)
        self._tasks = tasks

    def build(self) -> None:
        self._cards = CardList(self.session, self._tasks)
        self._form, self._spans, self._history = (
            Grid(self.session, n) for n in ("Card details", "Spans", "Card history")
        )
        history = column(title("Earlier versions (open one to restore it)"), self._history)
        cards = column(title("The day's cards"), self._cards)
        self._form.setMinimumWidth(self.fontMetrics().averageCharWidth() * _FORM_LETTERS)
        above = row((column(title("Details"), self._form), 5), (history, 4), (cards, 3))
        advice = hint(
            "A time alone, such as 06:20, is on the trade date. A blank end is until further "
            "notice. Where two rows give a PMax for the same time, the later row wins."
        )
        self.setLayout(column((above, 2), title("Spans"), (self._spans, 3), advice, margin=6))

    def refresh(self, draft: Resource) -> None:
        opened = OpenCard.on(self.session)
        self._cards.present()
        self._form.present(_DetailsSheet(opened))
        self._spans.present(_SpansSheet(opened))
        self._history.present(_history(opened))

    def holds(self, place: Place) -> bool:
        return place.card is not None and not place.hours

    def turn_to(self, place: Place) -> None:
        self.session.turn_to(card_key=place.card)


class _DetailsSheet(FormSheet):
    def __init__(self, opened: OpenCard) -> None:
        super().__init__(
            opened.card, _DETAILS, opened.save, lambda place: place.card == opened.card.key
        )

    def completed(self, field: Field, text: str) -> str:
        return on_day(text, today()) if field.kind is Kind.INSTANT else text


class _SpansSheet(RecordsSheet):
    def __init__(self, opened: OpenCard) -> None:
        self._opened = opened
        fields = (fields_of(Segment)[name] for name in (*_SPAN, *SERVICES))
        super().__init__([level_field(opened.day.resource), *fields], opened.card.segments)

    def cell(self, row: int, column: int) -> Cell:
        cell = super().cell(row, column)
        if row < len(self.records) and not cell.text and column in (0, 2):
            cell = replace(cell, shown="open" if column else "Plant", tone=Tone.MUTED)
        return replace(cell, field=None) if self._opened.card.is_locked else cell

    def completed(self, field: Field, text: str) -> str:
        return on_day(text, self._opened.day.day) if field.kind is Kind.INSTANT else text

    def new_record(self, others: Sequence[Segment]) -> Segment:
        day = self._opened.day.day
        return Segment(midnight(day), midnight(day + DAY))

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        segments = tuple(settled_span(before, after) for before, after in rewrites if after)
        self._opened.save(label, replace(self._opened.card, segments=segments))

    def locate(self, place: Place) -> Iterable[Spot]:
        for position, each in enumerate(
            self.records if place.card == self._opened.card.key else ()
        ):
            if each.config != place.config:
                continue
            if place.field and any(each.overlaps(hour.start, hour.end) for hour in place.hours):
                yield self.spot(position, place.field)
            elif place.field is None and not each.runs_forward:
                yield self.spot(position, fields_of(Segment)["end"])
            elif place.field is None and each.config not in self._opened.day.limits:
                yield position, 0


def _history(opened: OpenCard) -> FixedSheet:
    earlier = opened.session.workspace.cards.history(opened.card)
    later = [*(each.card for each in earlier[1:]), opened.card]

    def cells(version: CardVersion, after: Card) -> list[Cell]:
        def restore() -> None:
            session = opened.session
            session.make(
                session.workspace.cards.restoration(opened.card, version, opened.day.resource)
            )

        state = fields_of(Card)["state"].text(version.card.state)
        texts = (
            state,
            clock_text(version.replaced),
            version.author,
            _what_changed(version.card, after),
        )
        return [Cell(text, open=restore) for text in texts]

    return FixedSheet(
        ("It was", "Until (Pacific)", "Changed by", "What changed"), map(cells, earlier, later)
    )


def _what_changed(before: Card, after: Card) -> str:
    parts = [
        f"{mid_sentence(f.label)} ({f.text(getattr(after, name)) or 'blank'})"
        for name, f in fields_of(Card).items()
        if getattr(before, name) != getattr(after, name)
    ]
    old, new = set(before.segments), set(after.segments)
    spans = max(len(old - new), len(new - old))
    return listed(([counted(spans, "span")] if spans else []) + parts)
