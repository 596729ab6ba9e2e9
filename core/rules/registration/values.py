"""This module checks single values, wherever they are in a registration."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from core.model.fields import Field, FieldKind, cache_by_class, fields_of, tables_of
from core.model.parameters import Parameters
from core.model.place import Place, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import list_text, mw_text, mwh_text, number_text, uncapitalize
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule

_CODES_NEGATIVE_FOR_A_BATTERY = {
    "MIN_GEN",
    "RAMP_MW_OUTPUT",
    "HEAT_MW_OUTPUT",
    "FROM_MW",
    "TO_MW",
    "PRICE",
    "FORBID_LOW_MW",
    "FORBID_HIGH_MW",
    "REG_LOW_MW",
    "REG_HIGH_MW",
}


class OutOfRangeValue(NamedTuple):
    """An out-of-range value is a negative number, or a code that is not on its field's list."""

    row: int
    field: Field
    message: str


class _RecordGroup(NamedTuple):
    """A record group holds the rows of one of a stage's tables, or just the stage itself."""

    stage: Stage
    table: str | None  # None where the only record is the stage
    records: Sequence[Any]

    def place(self, resource: Resource, row: int, field: Field) -> Place:
        """Return the cell that holds one field of one of these records."""
        table_row = row if self.table else None
        return Place(resource.id, self.stage.config_id, self.table, table_row, field)


@rule("field.required", ERROR, OUR_READING, "IDs, PMin, PMax and each table row's key are given.")
def required(resource: Resource, _: Parameters) -> Breaches:
    for group in _record_groups(resource):
        fields = _required_fields(type(group.records[0]))
        for row, record in enumerate(group.records):
            for field in fields:
                if getattr(record, field.name) == field.blank_value:
                    message = f"{field.label} is blank. Enter the {uncapitalize(field.heading)}."
                    yield Breach(group.place(resource, row, field), message)


@rule(
    "field.range",
    ERROR,
    OUR_READING,
    "Values are not negative, but for a battery's MW, and codes are on their lists.",
)
def in_range(resource: Resource, _: Parameters) -> Breaches:
    for group in _record_groups(resource):
        for row, field, message in out_of_range_values(*group.records):
            if not (resource.is_storage and field.code in _CODES_NEGATIVE_FOR_A_BATTERY):
                yield Breach(group.place(resource, row, field), message)


@rule("limits.order", ERROR, OUR_READING, "PMin is at most PMax.")
def limits_order(resource: Resource, _: Parameters) -> Breaches:
    for stage in (resource, *resource.configurations):
        if stage.pmin is not None and stage.pmax is not None and stage.pmin > stage.pmax:
            yield Breach(
                place_of_field(resource, stage, "pmin"),
                f"PMin {mw_text(stage.pmin)} is above PMax {mw_text(stage.pmax)}. Lower PMin or "
                "raise PMax.",
            )


@rule(
    "limits.energy",
    ERROR,
    OUR_READING,
    "Only a battery has energy limits, and its least energy is at most its most.",
)
def energy_limits(resource: Resource, _: Parameters) -> Breaches:
    least = resource.min_energy
    most = resource.max_energy
    if not resource.is_storage and (least or most):
        yield Breach(
            place_of_field(resource, resource, "max_energy" if most else "min_energy"),
            "Energy limits count only for a battery. Clear them, or set the category to storage.",
            severity=WARNING,
        )
    elif least is not None and most is not None and least > most:
        yield Breach(
            place_of_field(resource, resource, "min_energy"),
            f"Min. energy {mwh_text(least)} is above max. energy {mwh_text(most)}. Change one.",
        )


def out_of_range_values(*records: Any) -> Iterator[OutOfRangeValue]:
    """Yield each negative number and unlisted code in one or more records of the same class."""
    fields = _bounded_fields(type(records[0]))
    for row, record in enumerate(records):
        for field in fields:
            value = getattr(record, field.name)
            if not value:
                continue
            if field.kind is FieldKind.CODE:
                if value not in field.choices:
                    choices = list_text(field.choices.values(), "or")
                    message = f"{field.label} '{value}' is not on the list. Choose {choices}."
                    yield OutOfRangeValue(row, field, message)
            elif value < 0:
                message = f"{field.label} is {number_text(value)}. It cannot be negative."
                yield OutOfRangeValue(row, field, message)


def _record_groups(resource: Resource) -> Iterator[_RecordGroup]:
    """Yield the plant and each configuration, each followed by its tables that have rows."""
    for stage in (resource, *resource.configurations):
        yield _RecordGroup(stage, None, [stage])
        for table in tables_of(type(stage)):
            rows = getattr(stage, table)
            if rows and table != "configurations":
                yield _RecordGroup(stage, table, rows)


@cache_by_class
def _required_fields(record_class: type) -> list[Field]:
    return [field for field in fields_of(record_class).values() if field.required]


@cache_by_class
def _bounded_fields(record_class: type) -> list[Field]:
    """Return the number fields that may not be negative, and the code fields with a closed list."""
    return [
        field
        for field in fields_of(record_class).values()
        if (field.kind in (FieldKind.NUMBER, FieldKind.INTEGER) and not field.signed)
        or (field.kind is FieldKind.CODE and not field.allows_other_codes)
    ]
