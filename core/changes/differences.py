"""This module lists the differences between two registrations.

Each difference is either fundamental or ordinary (Tariff 27.8.3).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple, TypeVar

from core.model.configuration import Configuration, Transition
from core.model.fields import Field, FieldKind, fields_of, tables_of
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import number_text, rounded

T = TypeVar("T")

# These kinds of difference are always fundamental for an MSG, for the reason given.
_FUNDAMENTAL_REASONS = {
    "msg-registered": "It registers the plant as an MSG.",
    "config-added": "It adds a configuration.",
    "config-removed": "It removes a configuration.",
    "config-units": "It changes a configuration's physical units.",
    "config-flags": "It changes a start-up or shut-down flag.",
    "transition-added": "It adds a transition.",
    "transition-removed": "It removes a transition.",
}
_ORDINARY_REASON = "It is not among the changes that Tariff 27.8.3 lists."
_KIND_BY_FIELD_NAME = {
    "unit_sets": "config-units",
    "can_start": "config-flags",
    "can_stop": "config-flags",
}
# In these code lists, a blank means the same as the code given.
_DEFAULT_CODES = {"cost_basis": "PRXC", "category": "GENERATING_UNIT"}


@dataclass(frozen=True, slots=True)
class Difference:
    """A difference is one value that changed, or one thing that was added or removed."""

    kind: str
    place: Place  # This is in the newer registration, where a removed row has no row number.
    subject: str
    old: Any
    new: Any
    fundamental: bool = False
    why: str = _ORDINARY_REASON

    @property
    def old_and_new_text(self) -> tuple[str, str]:
        """Return the old and new values as users read them."""
        field = self.place.field
        assert field is not None
        if self.kind.endswith(("-added", "-removed")):
            # A thing that was added or removed is already described as text.
            return self.old or "", self.new or ""
        return field.format_value(self.old), field.format_value(self.new)

    @property
    def classification(self) -> str:
        return "Fundamental" if self.fundamental else "Ordinary"


class _ChangedField(NamedTuple):
    """This holds one field's value in an older record and in a newer one."""

    field: Field
    old: Any
    new: Any


class _ChangedRow(NamedTuple):
    """This pairs a table's old row (None if added) with its new row (None if removed)."""

    new_index: int | None
    old: Any
    new: Any


class _RampRate(NamedTuple):
    """This holds a ramp rate, and says which cell of the ramp table it is in."""

    rate: Decimal
    row: int
    field_name: str


def find_differences(
    old: Resource | None, new: Resource, parameters: Parameters
) -> list[Difference]:
    """Return every difference from `old` to `new`, each marked as fundamental or ordinary.

    If `old` is None, the only difference is the first registration itself.
    """
    if old == new:
        return []
    if old is None:
        unclassified = [_first_registration(new)]
    else:
        unclassified = list(_Comparison(old, new, parameters.material_factor).all_differences())
    return [_classify(difference, new) for difference in unclassified]


def _first_registration(resource: Resource) -> Difference:
    """Return the difference that stands for registering a resource for the first time."""
    subject = "First registration"
    if resource.msg:
        place = place_of_field(resource, resource, "msg")
        return Difference("msg-registered", place, subject, None, resource.msg)
    return Difference(
        "registered", place_of_field(resource, resource, "id"), subject, None, resource.id
    )


def _classify(difference: Difference, new: Resource) -> Difference:
    """Return the difference marked as fundamental if its kind always is for this resource."""
    if not new.msg:
        # Leaving MSG status is ordinary, and so is all that goes with it.
        return replace(difference, fundamental=False, why=_ORDINARY_REASON)
    if difference.kind in _FUNDAMENTAL_REASONS:
        return replace(difference, fundamental=True, why=_FUNDAMENTAL_REASONS[difference.kind])
    return difference


class _Comparison(NamedTuple):
    """A comparison walks two registrations side by side, and yields their differences."""

    old: Resource
    new: Resource
    # A transition time or ramp rate that changes by more than this factor is fundamental.
    material_factor: Decimal

    def all_differences(self) -> Iterator[Difference]:
        """Yield the differences in the plant, then its configurations, then its transitions."""
        yield from self._compare_stage(self.old, self.new)
        pairs = _pair_by_key(
            self.old.configurations, self.new.configurations, key=lambda config: config.id
        )
        for before, after in pairs:
            if before and after:
                yield from self._compare_stage(before, after)
            else:
                configuration = before or after
                place = place_of_field(self.new, configuration, "id")
                subject = f"Configuration {configuration.label}"
                yield _added_or_removed(
                    "config", place, subject, before, after, _describe_configuration
                )
        yield from self._compare_transitions()

    def _compare_stage(self, old: Stage, new: Stage) -> Iterator[Difference]:
        """Yield the differences in the fields and tables of the plant, or of one configuration."""
        if old == new:
            return
        level_label = self.new.level_label(new.config_id)
        for field, before, after in _changed_fields(old, new):
            if field.name == "msg":
                kind = "msg-registered" if after else "msg-left"
            else:
                kind = _KIND_BY_FIELD_NAME.get(field.name, "value")
            place = place_of_field(self.new, new, field.name)
            yield Difference(kind, place, f"{level_label} › {field.heading}", before, after)
        for table in tables_of(type(new)):
            if table == "ramp" and isinstance(new, Configuration):
                yield from self._compare_ramp_rates(old, new)
            elif table not in ("configurations", "transitions"):
                yield from self._compare_table(old, new, table)

    def _compare_table(self, old: Stage, new: Stage, table: str) -> Iterator[Difference]:
        """Yield a difference for each changed cell, and each added or removed row, of a table."""
        table_field = tables_of(type(new))[table]
        title = f"{self.new.level_label(new.config_id)} › {table_field.label}"
        for row, before, after in _changed_rows(getattr(old, table), getattr(new, table)):
            if before and after:
                for field, old_value, new_value in _changed_fields(before, after):
                    place = place_in_table(self.new, new, table, row, field.name)
                    subject = f"{title}, row {(row or 0) + 1} › {field.heading}"
                    yield Difference("value", place, subject, old_value, new_value)
            else:
                first_column = next(iter(fields_of(table_field.record_type)))
                place = place_in_table(self.new, new, table, row, first_column)
                yield _added_or_removed("row", place, title, before, after, _describe_row)

    def _compare_ramp_rates(self, old: Stage, new: Stage) -> Iterator[Difference]:
        """Yield the differences in a configuration's ramp table.

        A change in the highest rate comes first, in place of the change to the cell that holds it.
        """
        in_cells = list(self._compare_table(old, new, "ramp"))
        before = _highest_ramp_rate(old)
        after = _highest_ramp_rate(new)
        if before is None or after is None or before.rate == after.rate:
            yield from in_cells
            return
        place = place_in_table(self.new, new, "ramp", after.row, after.field_name)
        subject = f"{new.label} › Highest ramp rate (MW/min)"
        yield self._classify_by_size(
            Difference("ramp-rate", place, subject, before.rate, after.rate)
        )
        for difference in in_cells:
            if difference.place != place or difference.kind != "value":
                yield difference

    def _compare_transitions(self) -> Iterator[Difference]:
        """Yield a difference for each added or removed transition, and each changed value."""
        pairs = _pair_by_key(
            self.old.transitions, self.new.transitions, key=lambda transition: transition.endpoints
        )
        for before, after in pairs:
            transition = after or before
            resource = self.new if after else self.old
            name = " → ".join(resource.level_label(config_id) for config_id in transition.endpoints)
            row = self.new.transitions.index(after) if after else None
            if not (before and after):
                place = place_in_table(self.new, self.new, "transitions", row, "target")
                place = replace(place, move=transition.endpoints)
                yield _added_or_removed(
                    "transition", place, f"Transition {name}", before, after, _describe_transition
                )
                continue
            for field, old_value, new_value in _changed_fields(before, after):
                place = place_in_table(self.new, self.new, "transitions", row, field.name)
                subject = f"{name} › {field.heading}"
                if field.name == "time":
                    yield self._classify_by_size(
                        Difference("transition-time", place, subject, old_value, new_value)
                    )
                else:
                    yield Difference("value", place, subject, old_value, new_value)

    def _classify_by_size(self, difference: Difference) -> Difference:
        """Return the difference marked as fundamental if it exceeds the material factor.

        With a factor of 2, exactly double or exactly half is still ordinary.
        """
        if difference.old is None or difference.new is None:
            return difference
        low = difference.old / (self.material_factor or 1)
        high = difference.old * self.material_factor
        ordinary_range = f"{number_text(rounded(low))} to {number_text(high)}"
        if low <= difference.new <= high:
            return replace(difference, why=f"It stays within {ordinary_range}.")
        why = f"Only {ordinary_range} would be ordinary."
        return replace(difference, fundamental=True, why=why)


def _changed_fields(old: Any, new: Any) -> Iterator[_ChangedField]:
    """Yield each single-valued field whose meaning differs between two records."""
    for name, field in fields_of(type(new)).items():
        before = getattr(old, name)
        after = getattr(new, name)
        if before != after and _normalize(field, before) != _normalize(field, after):
            yield _ChangedField(field, before, after)


def _normalize(field: Field, value: Any) -> object:
    """Return the value in a form that ignores order, and equates a blank with what it means."""
    match field.kind:
        case FieldKind.FLAG:
            return bool(value)
        case FieldKind.UNIT_SETS:
            return {frozenset(units) for units in value}
        case FieldKind.NAMES:
            return set(value)
    return value or _DEFAULT_CODES.get(field.codes, value)


def _pair_by_key(
    old: Sequence[T], new: Sequence[T], key: Callable[[T], object]
) -> Iterator[tuple[Any, Any]]:
    """Yield (old, new) pairs of records that have the same key.

    A record with no partner is paired with None, and the removed ones come last.
    """
    unpaired = list(old)
    for after in new:
        matches = (record for record in unpaired if key(record) == key(after))
        before = next(matches, None)
        if before:
            unpaired.remove(before)
        yield before, after
    for before in unpaired:
        yield before, None


def _changed_rows(old: Sequence[Any], new: Sequence[Any]) -> Iterator[_ChangedRow]:
    """Yield the rows that differ between two tables. An inserted row does not shift the rest."""
    if old == new:
        return
    matcher = SequenceMatcher(None, old, new, autojunk=False)
    for tag, old_start, old_stop, new_start, new_stop in matcher.get_opcodes():
        if tag == "equal":
            continue
        for before, index in zip_longest(old[old_start:old_stop], range(new_start, new_stop)):
            after = None if index is None else new[index]
            yield _ChangedRow(index, before, after)


def _added_or_removed(
    noun: str, place: Place, subject: str, before: Any, after: Any, describe: Callable[[Any], str]
) -> Difference:
    """Return the difference for a record that was added, or removed if `after` is None."""
    if after:
        return Difference(f"{noun}-added", place, subject, None, describe(after))
    return Difference(f"{noun}-removed", place, subject, describe(before), None)


def _highest_ramp_rate(stage: Stage) -> _RampRate | None:
    """Return the highest of a stage's best and worst rates. Of equal ones, take the first."""
    highest = None
    for row, point in enumerate(stage.ramp):
        for field_name in ("best", "worst"):
            rate = getattr(point, field_name)
            if rate is not None and (highest is None or rate > highest.rate):
                highest = _RampRate(rate, row, field_name)
    return highest


def _describe_configuration(configuration: Configuration) -> str:
    pmin = "?" if configuration.pmin is None else number_text(configuration.pmin)
    pmax = "?" if configuration.pmax is None else number_text(configuration.pmax)
    return f"{configuration.id}, {pmin} to {pmax} MW"


def _describe_transition(transition: Transition) -> str:
    return "no time given" if transition.time is None else f"{number_text(transition.time)} min"


def _describe_row(record: Any) -> str:
    """Return a table row's values with their units, such as "200 MW, 13000 Btu/kWh"."""
    value_texts = []
    for name, field in fields_of(type(record)).items():
        text = field.format_value(getattr(record, name))
        if text:
            value_texts.append(f"{text} {field.unit}".strip())
    return ", ".join(value_texts) or "a blank row"
