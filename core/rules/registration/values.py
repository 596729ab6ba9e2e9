"""Rules on single values, wherever in a registration they stand."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from core.model.fields import Field, Kind, fields_of, per_record, tables_of
from core.model.memory import by_identity
from core.model.parameters import Parameters
from core.model.place import Place, at
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import listed, mid_sentence, mw, plain
from core.rules.rule import ERROR, OUR_READING, Breach, Breaches, rule

_ZERO = Decimal(0)
_NEGATIVE_WHEN_CHARGING = {
    *("MIN_GEN", "RAMP_MW_OUTPUT", "HEAT_MW_OUTPUT", "FROM_MW", "TO_MW", "PRICE"),
    *("FORBID_LOW_MW", "FORBID_HIGH_MW", "REG_LOW_MW", "REG_HIGH_MW"),
}


@rule("field.required", ERROR, OUR_READING, "IDs, PMin, PMax and each table row's key are given.")
def required(resource: Resource, _: Parameters) -> Breaches:
    for stage, table, records in _tables(resource):
        fields = _required_fields(type(records[0]))
        for row, record in enumerate(records):
            for field in fields:
                if not (value := getattr(record, field.name)) and value == field.blank:
                    message = f"{field.label} is blank. Enter the {mid_sentence(field.heading)}."
                    yield Breach(_place(resource, stage, table, row, field), message)


@rule(
    "field.range",
    ERROR,
    OUR_READING,
    "Values are not negative, but for a battery's MW, and codes are on their lists.",
)
def in_range(resource: Resource, _: Parameters) -> Breaches:
    for stage, table, records in _tables(resource):
        for row, field, message in out_of_range(*records):
            if not (resource.is_storage and field.code in _NEGATIVE_WHEN_CHARGING):
                yield Breach(_place(resource, stage, table, row, field), message)


@rule("limits.order", ERROR, OUR_READING, "PMin is at most PMax.")
def limits_order(resource: Resource, _: Parameters) -> Breaches:
    for stage in (resource, *resource.configurations):
        if stage.pmin is not None and stage.pmax is not None and stage.pmin > stage.pmax:
            yield Breach(
                at(resource, stage, "pmin"),
                f"PMin {mw(stage.pmin)} is above PMax {mw(stage.pmax)}. Lower PMin or raise PMax.",
            )


def out_of_range(*records: Any) -> Iterator[tuple[int, Field, str]]:
    """Of records of one kind: the position of each that has such a value, and what to say."""
    fields = _bounded_fields(type(records[0]))
    for row, record in enumerate(records):
        for field, is_code in fields:
            if not (value := getattr(record, field.name)):
                continue
            if not is_code:
                if value < _ZERO:
                    yield row, field, f"{field.label} is {plain(value)}. It cannot be negative."
            elif value not in field.choices:
                valid = listed(field.choices.values(), "or")
                yield row, field, f"{field.label} '{value}' is not on the list. Choose {valid}."


@by_identity(1)
def _tables(resource: Resource) -> list[tuple[Stage, str | None, Sequence[Any]]]:
    """Each stage as a table of one, with no name, and then each of its tables that has rows."""
    found: list[tuple[Stage, str | None, Sequence[Any]]] = []
    for stage in (resource, *resource.configurations):
        found.append((stage, None, [stage]))
        for table in tables_of(type(stage)):
            if table != "configurations" and (rows := getattr(stage, table)):
                found.append((stage, table, rows))
    return found


def _place(resource: Resource, stage: Stage, table: str | None, row: int, field: Field) -> Place:
    return Place(resource.id, stage.config_id, table, row if table else None, field)


@per_record
def _required_fields(record: type) -> list[Field]:
    return [field for field in fields_of(record).values() if field.required]


@per_record
def _bounded_fields(record: type) -> list[tuple[Field, bool]]:
    return [
        (field, field.kind is Kind.CODE)
        for field in fields_of(record).values()
        if (field.kind in (Kind.NUMBER, Kind.WHOLE) and not field.signed)
        or (field.kind is Kind.CODE and not field.other_codes)
    ]
