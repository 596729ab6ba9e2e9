"""This module recognises the names of time zones, and places a clock time in one."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from core.model.trade_day import PACIFIC

# Each region has its clock, and the hours by which its standard time is ahead of UTC.
_REGIONS = {
    "pacific": ("America/Los_Angeles", -8),
    "mountain": ("America/Denver", -7),
    "central": ("America/Chicago", -6),
    "eastern": ("America/New_York", -5),
}
_REGION_BY_INITIAL = {region[0]: region for region in _REGIONS}
_ABBREVIATION = re.compile(r"([pmce])([sdp]?)t")
_REGION_IN_WORDS = re.compile(
    rf"(?:us )?({'|'.join(_REGIONS)})(?: (standard|daylight|prevailing))?(?: savings?)?"
)
_LOCAL_NAMES = ("local", "prevailing", "local prevailing", "pst/pdt", "pdt/pst", "pst8pdt")
_UTC_NAMES = ("utc", "gmt", "z", "zulu", "universal", "coordinated universal", "greenwich mean")
_OFFSET = re.compile(r"(?:utc|gmt) ?([-+]) ?(\d\d?)(?::?([0-5]\d))?|([-+])(\d\d):?([0-5]\d)")
_DATABASE_NAME = re.compile(r"(Africa|America|Asia|Australia|Etc|Europe|Pacific|US)/[\w/+-]{2,30}")
_MAX_OFFSET_HOURS = 14


@dataclass(frozen=True)
class Zone:
    """A zone is a time zone as a file names it."""

    name: str
    tz: tzinfo
    # People write PST all year for the Pacific clock. For such a name, this is that clock.
    wall_clock: tzinfo | None = None

    @property
    def is_pacific(self) -> bool:
        """Return whether this is the Pacific clock, which a time with no zone is taken to be on."""
        return str(self.tz) in (str(PACIFIC), "US/Pacific")

    def is_out_of_season(self, clock: datetime) -> bool:
        """Return whether the name is such as PST, and its region is on the other time just then."""
        if self.wall_clock is None:
            return False
        instant = clock.replace(tzinfo=self.tz)
        return instant.astimezone(self.wall_clock).utcoffset() != instant.utcoffset()

    def as_wall_clock(self) -> "Zone":
        """Return the zone that a name such as PST stands for when it is used loosely."""
        return Zone(self.name, self.wall_clock or self.tz)

    def place(self, clock: datetime) -> datetime:
        """Return a clock time with this zone, or raise ValueError if a clock change obscures it.

        A Pacific time is returned with no zone, so that the rows around it can say which of
        autumn's two it is.
        """
        if self.is_pacific:
            return clock
        placed = clock.replace(tzinfo=self.tz)
        if placed.utcoffset() != placed.replace(fold=1).utcoffset():
            raise ValueError(
                f"{self.name} clocks skip or repeat {clock:%Y-%m-%d %H:%M}; give the time in UTC"
            )
        return placed


def parse_zone(text: str) -> Zone | None:
    """Return the zone named by such as UTC, PST, Eastern time, UTC-8 or US/Pacific, or None."""
    name = " ".join(text.replace("−", "-").replace("–", "-").split())
    key = name.lower().removesuffix(" time")
    if key in _UTC_NAMES:
        return Zone(name, UTC)
    if key in _LOCAL_NAMES:
        return Zone(name, PACIFIC)
    if match := _ABBREVIATION.fullmatch(key):
        return _regional_zone(name, _REGION_BY_INITIAL[match[1]], match[2])
    if match := _REGION_IN_WORDS.fullmatch(key):
        return _regional_zone(name, match[1], match[2] or "")
    if match := _OFFSET.fullmatch(key):
        sign, hours, minutes = match.groups()[:3] if match[1] else match.groups()[3:]
        offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
        if int(hours) <= _MAX_OFFSET_HOURS:
            return Zone(name, timezone(-offset if sign == "-" else offset))
    if _DATABASE_NAME.fullmatch(name):
        try:
            return Zone(name, ZoneInfo(name))
        except (ZoneInfoNotFoundError, ValueError, OSError):
            return None
    return None


def _regional_zone(name: str, region: str, season: str) -> Zone:
    """Return a region's clock, or its standard or daylight time if `season` begins with s or d."""
    database_name, standard_hours = _REGIONS[region]
    wall_clock = ZoneInfo(database_name)
    if not season.startswith(("s", "d")):
        return Zone(name, wall_clock)
    hours = standard_hours + 1 if season.startswith("d") else standard_hours
    return Zone(name, timezone(timedelta(hours=hours)), wall_clock)
