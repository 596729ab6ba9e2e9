"""This module shows a card's segments, which the window calls its start and end times."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from core.exchange.formats.pasted.labels import is_named
from core.exchange.reading.spans import with_default_date, with_time_in_full
from core.model.fields import Field, FieldKind, fields_of
from core.model.life_cycle import CardAction
from core.model.place import Place
from core.model.segment import ENERGY_FIELDS, SERVICE_FIELDS, Segment
from core.model.trade_day import DAY, midnight
from core.outages.spans import normalize_edited_segment
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.session.grid.pasting import place_pasted_block
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, PlacedTexts, TextBlock, Tone
from desktopapp.widgets.level_field import level_field

_USUAL_COLUMNS = ("start", "end", "pmax", "curtailment", "pmin", "reason")
_RARE_COLUMNS = ("unit", "unit_out", "resource_out", "ramp_rate", *SERVICE_FIELDS)
_ALL_COLUMNS = ("config", *_USUAL_COLUMNS, *_RARE_COLUMNS, *ENERGY_FIELDS)
_TEXT_IF_BLANK = {"config": "Plant", "end": "No end"}


def columns_to_show(open_card: OpenCard, *, with_rare: bool) -> list[str]:
    """Return the names of the fields that apply to the plant, or hold a value on the card."""
    resource = open_card.day.resource
    names = {*_USUAL_COLUMNS, *(_RARE_COLUMNS if with_rare else ())}
    if resource.configurations:
        names.add("config")
    if resource.is_storage:
        names.update(ENERGY_FIELDS)
    segments = open_card.card.segments
    return [
        name
        for name in _ALL_COLUMNS
        if name in names or any(getattr(segment, name) not in (None, "") for segment in segments)
    ]


class SegmentsSheet(RecordsSheet):
    """This sheet has a row for each of the open card's segments, and a column for each name.

    `present` puts another sheet in its place, when a paste needs more columns.
    """

    def __init__(
        self, open_card: OpenCard, names: Sequence[str], present: Callable[["SegmentsSheet"], None]
    ) -> None:
        self._open_card = open_card
        self.names = names
        self._present = present
        super().__init__(map(self._field_named, names), open_card.card.segments)
        self.subject = open_card.card.key if open_card.card_status else None

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell, which says what a blank means and is locked with its card."""
        cell = super().cell(row, column)
        if row < len(self.records) and not cell.text and self.names[column] in _TEXT_IF_BLANK:
            cell = replace(cell, display_text=_TEXT_IF_BLANK[self.names[column]], tone=Tone.MUTED)
        return cell if self._open_card.card.allows(CardAction.EDIT) else replace(cell, field=None)

    def complete_entry(self, field: Field, text: str) -> str:
        """Return the typed text, with the trade date added to a time that has no date."""
        if field.kind is not FieldKind.INSTANT:
            return text
        day = self._open_card.day.day
        return with_time_in_full(with_default_date(text, day), day)

    def place_by_id(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        """Show any hidden column that a block has a heading for, and then place the block."""
        added = [
            name
            for name in _ALL_COLUMNS
            if name not in self.names
            and any(
                is_named(text, Heading.for_field(self._field_named(name)).matches)
                for text in block[0]
            )
        ]
        if not added:
            return None
        wider = SegmentsSheet(self._open_card, [*self.names, *added], self._present)
        self._present(wider)
        return place_pasted_block(wider, block, [(top, left)])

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

        One that names no field points to an end that is not after its start, or to an
        unknown configuration.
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
                yield index, self.names.index("end")
            elif segment.config not in self._open_card.day.limits:
                yield index, self.names.index("config")

    def _field_named(self, name: str) -> Field:
        if name == "config":
            return level_field(self._open_card.day.resource, "Plant or configuration")
        return fields_of(Segment)[name]
