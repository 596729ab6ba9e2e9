"""This module defines a series: one plant's or one node's rows, in time order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from core.exchange.reading.headings import Edge
from core.exchange.reading.raw_table import RawTable


@dataclass(slots=True)
class Reading:
    """A reading is one value over one interval, with the cell that it came from."""

    start: int
    end: int
    value: Decimal | None
    table: RawTable
    row: int
    code: str


@dataclass
class Series:
    """A series holds intervals in time order, as a list for each of their parts."""

    table: RawTable
    rows: Sequence[int]  # in the sheet
    starts: Sequence[int]
    ends: Sequence[int]
    # Each measure's values are by its column's code. None is no reading.
    values: dict[str, list[Decimal | None]]
    # These rows repeat another's interval, and so are not in the lists. Each has its start here.
    repeats: dict[int, int] = field(default_factory=dict)
    # Where the zone is left open, `starts` and `ends` give only the order and the lengths, and
    # these are the timestamps. Each is on its mark, and has a zone only if its row does.
    clocks: Sequence[datetime] = ()
    edge: Edge | None = None  # which end of its interval a timestamp is, if the rows have them

    def start_by_row(self) -> dict[int, int]:
        """Return when the interval of each row starts, by the row's index in the sheet."""
        return dict(zip(self.rows, self.starts, strict=True)) | self.repeats

    def readings(self) -> Iterator[Reading]:
        """Yield a reading for each interval, from the first of the columns that has one."""
        for position, row in enumerate(self.rows):
            for code, values in self.values.items():  # noqa: B007 - the last one is used
                if (value := values[position]) is not None:
                    break
            yield Reading(self.starts[position], self.ends[position], value, self.table, row, code)
