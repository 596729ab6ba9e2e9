"""This module declares a time series' optional columns, and says which ones give its times."""

from dataclasses import dataclass
from datetime import date, tzinfo

from core.exchange.reading.headings import Edge
from core.model.fields import Field, FieldKind
from core.model.trade_day import PACIFIC

# A row that may lack a date is put on this day. It has an HE25, and no file can give it.
UNDATED = date(1989, 10, 29)
LENGTH = Field(
    "INTERVAL_LENGTH",
    "Interval length",
    "min",
    "If this is blank, the length is found from the rows around it.",
    aliases=("Duration", "Interval minutes"),
    name="length",
    kind=FieldKind.NUMBER,
)
QUALITY = Field(
    "QUALITY",
    "Quality",
    help="A reading is left out unless this is blank, or says Good, Actual or Estimated.",
    aliases=("Data quality", "MSMT_QUALITY"),
    name="quality",
    kind=FieldKind.TEXT,
    blank_value="",
)


@dataclass(frozen=True)
class TimeColumns:
    """These are the codes of the columns that may say when a row is. A table needs only some."""

    start: str = ""
    end: str = ""
    stamp: str = ""  # a time whose name does not say which end of the interval it is
    date: str = ""  # beside an hour, an interval's number or a time of day
    hour: str = ""
    number: str = ""  # of the interval, within its hour or its day
    # This is the zone of a time that names none. None leaves it open, and needs timestamps.
    zone: tzinfo | None = PACIFIC
    usual_edge: Edge | None = None  # of a stamp, if nothing says; None asks the user
    are_days: bool = False  # whether each row is for the whole of its date
    may_lack_date: bool = False  # whether an hour or a time with no date is put on `UNDATED`
    skips_missing_times: bool = False  # whether a row for HE3 in spring is skipped, and not refused
    are_exact: bool = False  # whether the stamps are observations, and none is moved or merged

    @property
    def codes(self) -> tuple[str, ...]:
        return self.start, self.end, self.stamp, self.date, self.hour, self.number, LENGTH.code
