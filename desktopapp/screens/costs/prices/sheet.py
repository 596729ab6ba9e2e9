"""This module shows the price list as an editable sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.prices import PriceRow
from core.model.trade_day import DAY
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import Cell, CellPosition, Tone
from desktopapp.session.price_cells import with_cents
from desktopapp.session.session import Session


class PriceSheet(RecordsSheet):
    """A price sheet has a row for each date and region. A new row starts in `new_row_region`."""

    key_field_names = ("day", "region")

    def __init__(
        self, session: Session, price_rows: Sequence[PriceRow], new_row_region: str
    ) -> None:
        super().__init__(fields_of(PriceRow).values(), price_rows)
        self._session = session
        # Short lines keep the columns narrow enough for a small window.
        self.columns = [
            heading._replace(text=heading.text.replace(" (", "\n(").replace(" ", "\n", 1))
            for heading in self.columns
        ]
        self._new_row_region = new_row_region

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. The spare row shows, muted, the date that a new row would get."""
        cell = super().cell(row, column)
        if row == len(self.records) and column == 0:
            return replace(
                cell, display_text=str(self.new_record(self.records).day), tone=Tone.MUTED
            )
        return with_cents(cell)

    def new_record(self, others: Sequence[PriceRow]) -> PriceRow:
        """Return an empty row for the first day, from the trade day on, that the region lacks."""
        taken_days = {other.day for other in others if other.region == self._new_row_region}
        day = self._session.focus.day
        while day in taken_days:
            day += DAY
        return PriceRow(day, self._new_row_region)

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        self._session.save_edit(self._session.workspace.prices.edit_to_rewrite(label, changes))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield a price's cell in the plant's row for the place's day, or else in the spare row."""
        if place.table != WindowTable.PRICES:
            return
        draft = self._session.draft
        plant_region = draft.fuel_region if draft else ""
        matching_rows = [
            row
            for row, price_row in enumerate(self.records)
            if price_row.day == place.day and price_row.region in ("", plant_region)
        ]
        yield self.position_of(max(matching_rows, default=None), place.field)
