"""The price list as a sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.prices import PriceRow
from core.model.trade_day import DAY
from desktopapp.session.grid.records import RecordsSheet, Rewrite
from desktopapp.session.grid.sheet import Cell, Spot, Tone
from desktopapp.session.session import Session


class PriceSheet(RecordsSheet):
    key_names = ("day", "region")

    def __init__(self, session: Session, rows: Sequence[PriceRow], region: str) -> None:
        super().__init__(fields_of(PriceRow).values(), rows)
        self._session, self._region = session, region

    def cell(self, row: int, column: int) -> Cell:
        cell = super().cell(row, column)
        if (row, column) == (len(self.records), 0):
            return replace(cell, shown=str(self.new_record(self.records).day), tone=Tone.MUTED)
        return cell

    def new_record(self, others: Sequence[PriceRow]) -> PriceRow:
        """Dated the trade date, or else the first later day that has no such row."""
        day, taken = (
            self._session.focus.day,
            {row.day for row in others if row.region == self._region},
        )
        while day in taken:
            day += DAY
        return PriceRow(day, self._region)

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        self._session.make(self._session.workspace.prices.rewritten(label, rewrites))

    def locate(self, place: Place) -> Iterable[Spot]:
        """The trade date's own row, or else the spare row that would become it."""
        if place.table == Area.PRICES:
            regions = ("", self._session.draft.fuel_region if self._session.draft else "")
            rows = enumerate(self.records)
            own = [n for n, row in rows if row.day == place.day and row.region in regions]
            yield self.spot(max(own, default=None), place.field)
