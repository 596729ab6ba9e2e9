"""This module defines what all outages share, and the outages that CAISO publishes."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated

from core.model.fields import Column, fields_of
from core.model.indexed_spans import indexed
from core.model.segment import Segment, span_of, unit_outages_among
from core.model.trade_day import DAY, Span, midnight

# These are the outage types.
FORCED = "FORCED"
PLANNED = "PLANNED"

# These are the natures of work that the code refers to.
AMBIENT_NATURE = "AMBIENT_DUE_TO_TEMP"
PLANT_TROUBLE = "PLANT_TROUBLE"
PLANT_MAINTENANCE = "PLANT_MAINTENANCE"


@dataclass(frozen=True, slots=True, kw_only=True)
class Outage:
    """An outage limits a resource over spans of time. It is a `Card` or a `PublishedOutage`."""

    key: str
    resource_id: str
    nature: Annotated[
        str, Column("NATURE_OF_WORK", "Nature of work", codes="nature", allows_other_codes=True)
    ] = ""
    outage_type: Annotated[str, Column("OUTAGE_TYPE", "Outage type", codes="outage_type")] = ""
    oms_id: Annotated[
        str, Column("OMS_ID", "OMS ID", help="The outage's number in CAISO's system.")
    ] = ""
    description: Annotated[str, Column("DESCRIPTION", "Description", multiline=True)] = ""
    segments: tuple[Segment, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "segments", indexed(self.segments))

    @property
    def label(self) -> str:
        """Return the name that users see."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        """Return the name by which the window and messages tell it from the others."""
        return self.label

    @property
    def nature_text(self) -> str:
        return fields_of(Outage)["nature"].format_value(self.nature)

    @property
    def limits_plant(self) -> bool:
        """Return whether the outage counts towards the resource's net limits."""
        return True

    @property
    def span(self) -> Span:
        """Return the outage's first start and last end. The end is None if it has none."""
        return span_of(self.segments)

    @property
    def unit_outages(self) -> list[Segment]:
        """Return the segments that take a physical unit out for some length of time."""
        return unit_outages_among(self.segments)

    def segments_between(self, start: datetime, end: datetime) -> list[Segment]:
        """Return the segments that overlap a span, without looking at all the others."""
        return indexed(self.segments).overlapping(start, end)

    def segments_on(self, day: date) -> list[Segment]:
        """Return the segments that overlap a trade day."""
        return self.segments_between(midnight(day), midnight(day + DAY))

    def concerns_day(self, day: date) -> bool:
        """Return whether the outage is one of those that a trade day shows."""
        return bool(self.segments_on(day))


@dataclass(frozen=True, slots=True, kw_only=True)
class PublishedOutage(Outage):
    """A published outage is one in CAISO's public report. It is read-only, and has no life cycle.

    It has at least one segment, and its key is what `published_key` gives.
    """

    @property
    def label(self) -> str:
        """Return the OMS ID and the nature of work."""
        return ": ".join(part for part in (f"CAISO {self.oms_id}", self.nature_text) if part)


def published_key(resource_id: str, oms_id: str) -> str:
    """Return the key of an outage in CAISO's public report."""
    return f"caiso:{oms_id}:{resource_id}"
