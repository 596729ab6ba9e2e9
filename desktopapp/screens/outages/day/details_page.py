"""This module shows a whole card: its own fields, its segments to the minute, and its events.

The window calls a segment a span.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from PySide6.QtGui import QHideEvent

from core.exchange.reading.spans import with_default_date, with_time_in_full
from core.model.card import Card
from core.model.fields import Field, FieldKind, fields_of
from core.model.life_cycle import CardAction
from core.model.outage import Outage, PublishedOutage
from core.model.place import Place
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, SERVICE_FIELDS, Segment
from core.model.trade_day import DAY, midnight, today
from core.outages.spans import normalize_edited_segment
from desktopapp.outages.card_panel import CardPanel
from desktopapp.screens.outages.day.card_list import CardList
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.screens.outages.day.tasks import CardTasks
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import Cell, CellPosition, FixedSheet, Sheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column, make_splitter, panel, reveal, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.text import hint, title

_DETAIL_FIELDS = [
    field for field in fields_of(Card).values() if field.name not in ("first_day", "state")
]
_SEGMENT_FIELD_NAMES = (
    "start",
    "end",
    "pmax",
    "curtailment",
    "pmin",
    "reason",
    "unit",
    "unit_out",
    "resource_out",
    "ramp_rate",
    *SERVICE_FIELDS,
)
_PUBLISHED_FIELD_NAMES = ("start", "end", "pmax", "curtailment")
_LEVEL_COLUMN = 0
_END_COLUMN = 2
_TEXT_IF_BLANK = {_LEVEL_COLUMN: "Plant", _END_COLUMN: "open"}
_FORM_WIDTH_CHARS = 52  # This fits the longest label, and a date and time beside it.


class DetailsPage(Page):
    """This page edits the open card's details and segments, or shows a published outage's."""

    manual_page = "card-life.md"

    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__(session)
        self._tasks = tasks
        # While this is the key of one of the day's published outages, that is shown instead.
        self._published_key: str | None = None
        self._last_focus = session.focus

    def build(self) -> None:
        self._card_list = CardList(self.session, self._tasks)
        self._details_grid = Grid(self.session, "Card details")
        self._segments_grid = Grid(self.session, "Spans")
        self._card_list.published_chosen.connect(self.show_published)
        self._card_panel = CardPanel(self.session)
        cards = column(title("The day's cards"), self._card_list)
        char_width = self.fontMetrics().averageCharWidth()
        self._details_grid.setMinimumWidth(char_width * _FORM_WIDTH_CHARS)
        details = column(title("Details"), self._details_grid)
        top = row((details, 5), (cards, 3))
        advice = hint(
            "A time alone, such as 06:20, is on the trade date. A blank end is until further "
            "notice. Where two rows give a PMax for the same time, the later row wins."
        )
        left = panel(column((top, 1), title("Spans"), (self._segments_grid, 1), advice))
        splitter = make_splitter("details", (left, 790), (self._card_panel, 370))
        self.setLayout(column(splitter, margin=6))

    def refresh(self, draft: Resource) -> None:
        open_card = OpenCard.from_session(self.session)
        day = open_card.day
        if self.session.focus != self._last_focus:
            self._last_focus = self.session.focus
            self._published_key = None
        shown = (outage for outage in day.published if outage.key == self._published_key)
        published = next(shown, None)
        self._card_list.present(published)
        if published:
            self._details_grid.present(_published_details_sheet(published))
            self._segments_grid.present(_published_segments_sheet(published))
            self._card_panel.select([published])
            return
        self._details_grid.present(_DetailsSheet(open_card))
        self._segments_grid.present(_SegmentsSheet(open_card))
        self._card_panel.select([open_card.card] if open_card.card_status else [], day.day)

    def show_published(self, outage: PublishedOutage | None) -> None:
        """Bring this page into view with a published outage or, given None, the open card."""
        key = outage.key if outage else None
        if key != self._published_key and self.session.leave_cell():
            self._published_key = key
            self._last_focus = self.session.focus
            self.invalidate()
            reveal(self)

    def hideEvent(self, event: QHideEvent) -> None:
        """Go back to the open card, which is what the other pages show."""
        if self._published_key:
            self._published_key = None
            self._is_stale = True

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about a card but no particular hours of it."""
        return place.card is not None and not place.hours

    def prepare_to_show(self, place: Place) -> None:
        """Open the card that a finding is about."""
        self.show_published(None)
        self.session.change_focus(card_key=place.card)


class _DetailsSheet(FormSheet):
    """This sheet has a row for each of the open card's own fields, such as its name."""

    def __init__(self, open_card: OpenCard) -> None:
        card = open_card.card
        super().__init__(card, _DETAIL_FIELDS, open_card.save, lambda place: place.card == card.key)
        self.subject = open_card.card.key if open_card.card_status else None

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. The time of reporting is read-only, since only a submission sets it."""
        cell = super().cell(row, column)
        is_reported_time = cell.field is not None and cell.field.name == "reported"
        return replace(cell, field=None) if is_reported_time else cell

    def complete_entry(self, field: Field, text: str) -> str:
        """Return the typed text, with a time that has no date taken as the nearest such time."""
        return with_time_in_full(text, today()) if field.kind is FieldKind.INSTANT else text


class _SegmentsSheet(RecordsSheet):
    """This sheet has a row for each of the open card's segments."""

    def __init__(self, open_card: OpenCard) -> None:
        self._open_card = open_card
        has_energy = open_card.day.resource.is_storage or any(
            segment.max_energy is not None or segment.min_energy is not None
            for segment in open_card.card.segments
        )
        names = (*_SEGMENT_FIELD_NAMES, *(ENERGY_FIELDS if has_energy else ()))
        fields = [fields_of(Segment)[name] for name in names]
        super().__init__([level_field(open_card.day.resource), *fields], open_card.card.segments)
        self.subject = open_card.card.key if open_card.card_status else None

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell, which says what a blank level or end means and is locked with its card."""
        cell = super().cell(row, column)
        if row < len(self.records) and not cell.text and column in _TEXT_IF_BLANK:
            cell = replace(cell, display_text=_TEXT_IF_BLANK[column], tone=Tone.MUTED)
        return cell if self._open_card.card.allows(CardAction.EDIT) else replace(cell, field=None)

    def complete_entry(self, field: Field, text: str) -> str:
        """Return the typed text, with the trade date added to a time that has no date."""
        if field.kind is not FieldKind.INSTANT:
            return text
        day = self._open_card.day.day
        return with_time_in_full(with_default_date(text, day), day)

    def new_record(self, others: Sequence[Segment]) -> Segment:
        """Return a blank segment that covers the whole trade day."""
        day = self._open_card.day.day
        return Segment(midnight(day), midnight(day + DAY))

    def save(self, label: str, rewrites: Sequence[RecordChange]) -> None:
        """Save the card with its segments as they are after the edit, less those removed."""
        segments = tuple(
            normalize_edited_segment(before, after) for before, after in rewrites if after
        )
        self._open_card.save(label, replace(self._open_card.card, segments=segments))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cells that a finding on the open card points to.

        One that names no field points to an end that is not after its start, or an unknown level.
        """
        if place.card != self._open_card.card.key:
            return
        for index, segment in enumerate(self.records):
            if segment.config != place.config:
                continue
            if place.field:
                if any(segment.overlaps(hour.start, hour.end) for hour in place.hours):
                    yield self.position_of(index, place.field)
            elif not segment.has_duration:
                yield index, _END_COLUMN
            elif segment.config not in self._open_card.day.limits:
                yield index, _LEVEL_COLUMN


def _published_details_sheet(outage: PublishedOutage) -> Sheet:
    fields = fields_of(Outage).values()
    cells = [[Cell.read_only(field, getattr(outage, field.name))] for field in fields]
    sheet = FixedSheet([""], cells, [field.heading for field in fields])
    sheet.wrapped_columns = (0,)
    return _marked_as_published(sheet, outage)


def _published_segments_sheet(outage: PublishedOutage) -> Sheet:
    fields = [fields_of(Segment)[name] for name in _PUBLISHED_FIELD_NAMES]
    cells = [
        [Cell.read_only(field, getattr(segment, field.name)) for field in fields]
        for segment in outage.segments
    ]
    return _marked_as_published(FixedSheet([field.heading for field in fields], cells), outage)


def _marked_as_published(sheet: Sheet, outage: PublishedOutage) -> Sheet:
    sheet.subject = outage.key
    sheet.read_only_reason = f"{outage.label} is from CAISO's public report, and is read-only."
    return sheet
