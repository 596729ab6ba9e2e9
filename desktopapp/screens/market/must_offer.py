"""This module presents what an RA obligation requires a plant to offer through a day."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from core.model.place import Place, WindowTable
from core.model.trade_day import Hour, hours_text
from core.model.wording import number_text
from core.planning.adequacy import HourObligation
from desktopapp.session.grid.sheet import Cell, CellPosition, FixedSheet, Tone
from desktopapp.widgets.notes import NoteLevel

# Each column shows one attribute of an hour's obligation.
_LABELS = {
    "short": "Short",
    "scheduled": "Self-scheduled",
    "services": "Ancillary",
    "must_offer": "Must offer",
}


class MustOfferSheet(FixedSheet):
    """This sheet has a row for each run of hours that are alike, and no column of only zeros."""

    def __init__(self, hours: Sequence[Hour], obligations: Sequence[HourObligation]) -> None:
        names = [
            name
            for name in _LABELS
            if name == "must_offer" or any(getattr(owed, name) for owed in obligations)
        ]
        figures = {
            hour: [getattr(owed, name) for name in names]
            for hour, owed in zip(hours, obligations, strict=True)
        }
        self._runs = [list(run) for _, run in groupby(hours, key=lambda hour: figures[hour])]
        super().__init__(
            [f"{_LABELS[name]}\n(MW)" for name in names],
            [list(map(_figure_cell, names, figures[run[0]])) for run in self._runs],
            [hours_text(run) for run in self._runs],
        )

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the first cell of each row that has an hour in which the plant falls short."""
        if place.table == WindowTable.ADEQUACY:
            for row, run in enumerate(self._runs):
                if any(hour in place.hours for hour in run):
                    yield row, 0


def _figure_cell(name: str, mw: Decimal) -> Cell:
    """Return a cell of one figure of an obligation, with a warning if it is a shortfall."""
    if name == "must_offer":
        return Cell(number_text(mw), tone=Tone.STRONG, is_number=True)
    level = NoteLevel.WARNING if name == "short" and mw else None
    tone = Tone.PLAIN if mw else Tone.MUTED
    return Cell(number_text(mw), tone=tone, is_number=True, badge_level=level)
