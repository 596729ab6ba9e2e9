"""This module holds the sheet of the default energy bids that are entered for one day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from core.costs.priced_day import PricedDay
from core.model.bids import DayBids
from core.model.dated_bids import CurveKey, DatedBidSegment, with_usual_codes
from core.model.place import WindowTable
from core.model.stage import Stage
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, CellPosition
from desktopapp.session.price_cells import with_cents
from desktopapp.session.session import Session
from desktopapp.widgets.level_field import level_field


class DatedBidSheet(ListSheet):
    """This sheet has a row for each step of the day's entered curves, of every stage.

    A new row that names no configuration is for `stage`, which is the one on screen.
    """

    def __init__(self, session: Session, day: PricedDay, stage: Stage) -> None:
        bids = day.bids or DayBids(resource_id=day.resource.id, day=day.day)

        def save(undo_label: str, rows: tuple[DatedBidSegment, ...]) -> None:
            segments = tuple(with_usual_codes(segment) for segment in rows)
            session.save_document(undo_label, bids, replace(bids, energy_bids=segments))

        names_configs = day.resource.msg or any(segment.config for segment in bids.energy_bids)
        super().__init__(
            DatedBidSegment,
            bids.energy_bids,
            save,
            lambda place: place.table == WindowTable.ENERGY_BIDS,
            [level_field(day.resource, "Configuration", "")] if names_configs else [],
        )
        self._stage = stage
        self._names_configs = names_configs

    def cell(self, row: int, column: int) -> Cell:
        return with_cents(super().cell(row, column))

    def new_record(self, others: Sequence[DatedBidSegment]) -> DatedBidSegment:
        return DatedBidSegment(config=self._stage.config_id if self._names_configs else None)

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the values. New rows that give only MW and prices may continue the last curve."""
        columns = {field.name: column for column, field in enumerate(self.fields)}
        key_columns = {name: columns[name] for name in CurveKey._fields if name in columns}
        first_new_row = len(self.records)
        new_rows = {row for (row, _), value in values.items() if row >= first_new_row and value}
        completed = dict(values)
        if self._continues_last_row(values.get((first_new_row, columns["from_mw"]))) and not any(
            column in key_columns.values() for _, column in values
        ):
            for row in new_rows:
                for name, column in key_columns.items():
                    completed[row, column] = getattr(self.records[-1], name)
        super().enter_values(label, completed)

    def _continues_last_row(self, from_mw: Decimal | None) -> bool:
        """Return whether a step from this output is the next one of the last row's curve.

        One configuration may begin where another ends, and then the one on screen is meant.
        """
        if from_mw is None or not self.records or self.records[-1].to_mw != from_mw:
            return False
        stage = self._stage
        fits_stage = (stage.pmin or 0) <= from_mw < (stage.pmax or 0)
        return self.records[-1].config == stage.config_id or not fits_stage
