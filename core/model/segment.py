"""This module defines a segment, which is one row of an outage: some limits over a span of time."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import Annotated

from core.model.curves import Number
from core.model.fields import Column, FieldKind
from core.model.indexed_spans import indexed
from core.model.trade_day import FOREVER, Span

_MAX_SCANNED = 100  # More segments than this are searched through their index.

# A segment's field for an ancillary service is named by the service's code, in lower case.
SERVICE_FIELDS = ("reg_up", "reg_down", "spin", "non_spin")
ENERGY_FIELDS = ("max_energy", "min_energy")


def _service_column(code: str, label: str) -> Column:
    return Column(code, label, "MW", "What is left of this ancillary service.")


@dataclass(frozen=True, slots=True)
class Segment:
    """A segment sets limits for the plant, or for one configuration, over a span of time.

    It is one row of a card. A blank value leaves that limit alone.
    """

    start: Annotated[
        datetime, Column("START", "Start", help="When the limit begins, in Pacific time.")
    ]
    end: Annotated[
        datetime | None,
        Column(
            "END",
            "End",
            help="When the limit ends, in Pacific time. Leave it blank for until further notice.",
        ),
    ]
    config: str | None = None  # None is the plant as a whole.
    pmin: Annotated[Number, Column("PMIN", "PMin", "MW", "The raised minimum output.")] = None
    pmax: Annotated[Number, Column("PMAX", "PMax", "MW", "The output still available.")] = None
    reason: Annotated[
        str, Column("REASON", "Reason", help="Why PMin is raised.", codes="reason")
    ] = ""
    curtailment: Annotated[
        Number,
        Column(
            "CURTAILMENT", "Curtailment", "MW", "The MW that are lost. Give either this or a PMax."
        ),
    ] = None
    # This is an imported hour that its day lacks. The span is then empty, and a rule reports it.
    stray_hour: Annotated[
        int | None, Column("HE", "Hour ending", aliases=("Hour", "OPR_HR"), kind=FieldKind.HOUR)
    ] = None
    unit: Annotated[str, Column("UNIT", "Unit", help="The physical unit concerned.")] = ""
    unit_out: Annotated[
        bool | None,
        Column("UNIT_OUT_YN", "Unit out", help="On a plant row: that unit cannot run at all."),
    ] = None
    ramp_rate: Annotated[
        Number, Column("RAMP_RATE", "Ramp rate", "MW/min", "The ramp rate that is still available.")
    ] = None
    reg_up: Annotated[Number, _service_column("REG_UP", "Regulation up")] = None
    reg_down: Annotated[Number, _service_column("REG_DOWN", "Regulation down")] = None
    spin: Annotated[Number, _service_column("SPIN", "Spin")] = None
    non_spin: Annotated[Number, _service_column("NON_SPIN", "Non-spin")] = None
    resource_out: Annotated[
        bool | None,
        Column("RESOURCE_OUT_YN", "Whole resource out", help="Nothing can run, or charge."),
    ] = None
    max_energy: Annotated[
        Number,
        Column("MAX_ENERGY", "Max. energy", "MWh", "The most that a battery can still hold."),
    ] = None
    min_energy: Annotated[
        Number,
        Column("MIN_ENERGY", "Min. energy", "MWh", "The least that a battery must now hold."),
    ] = None
    # On a row of CAISO's public report, this is when the report came out, if that is known.
    as_of: datetime | None = None

    @property
    def has_duration(self) -> bool:
        """Return whether the segment ends after it starts, or has no end."""
        return self.end is None or self.start < self.end

    @property
    def is_blank(self) -> bool:
        """Return whether nothing is filled in besides the span and the configuration."""
        return all(getattr(self, name) == default for name, default in _VALUE_DEFAULTS.items())

    @property
    def is_unit_outage(self) -> bool:
        """Return whether this is a plant row which says that a named physical unit is out.

        The MW that the outage takes are computed when needed, and never stored.
        """
        return bool(self.unit_out and self.unit) and self.config is None

    @property
    def is_resource_outage(self) -> bool:
        """Return whether this is a plant row which says that the whole resource is out."""
        return bool(self.resource_out) and self.config is None

    def covers(self, instant: datetime) -> bool:
        """Return whether the instant is in the span, which includes its start but not its end."""
        return self.start <= instant and (self.end is None or instant < self.end)

    def clipped(self, start: datetime, end: datetime) -> "Segment":
        """Return a copy whose span is cut to lie between `start` and `end`."""
        return replace(self, start=max(self.start, start), end=min(self.end or end, end))

    def overlaps(self, start: datetime, end: datetime) -> bool:
        """Return whether the segment overlaps that span. An empty segment overlaps nothing."""
        if self.end is None:
            return self.start < end
        return self.start < end and start < self.end and self.start < self.end


_VALUE_DEFAULTS = {
    field.name: field.default
    for field in fields(Segment)
    if field.name not in ("start", "end", "config")
}


def unit_outages_among(segments: Sequence[Segment]) -> list[Segment]:
    """Return the segments that take a physical unit out for some length of time."""
    return indexed(segments).gather(_unit_outages)


def _unit_outages(segments: Sequence[Segment]) -> list[Segment]:
    return [segment for segment in segments if segment.is_unit_outage and segment.has_duration]


def span_of(segments: Sequence[Segment]) -> Span:
    """Return the first start and the last end of one or more segments. An open end is None."""
    if len(segments) <= _MAX_SCANNED:
        return scan_for_span(segments)
    return _span_of_times(indexed(segments).gather(_bounds))


def scan_for_span(segments: Sequence[Segment]) -> Span:
    """Return what `span_of` does, but build no index, which pays only if it is used again."""
    return _span_of_times(_bounds(segments))


def _span_of_times(times: Sequence[datetime]) -> Span:
    last = max(times)
    return min(times), None if last == FOREVER else last


def _bounds(segments: Sequence[Segment]) -> Sequence[datetime]:
    """Return the segments' first start and their last time, which is FOREVER if one has no end."""
    starts = [segment.start for segment in segments]
    ends = [segment.end or FOREVER for segment in segments]
    return min(starts), max(starts + ends)  # A segment may run backwards.
