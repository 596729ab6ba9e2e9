"""This module declares a time series' optional columns, and says which ones give its times."""

from dataclasses import dataclass
from datetime import tzinfo

from core.model.fields import Field, FieldKind
from core.model.trade_day import PACIFIC

LENGTH = Field(
    "INTERVAL_LENGTH",
    "Interval length",
    "min",
    "Blank is found from the rows around it.",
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
    zone: tzinfo | None = PACIFIC  # of a time that names none; None leaves it to be asked

    @property
    def codes(self) -> tuple[str, ...]:
        return self.start, self.end, self.stamp, self.date, self.hour, self.number, LENGTH.code
