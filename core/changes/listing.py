"""This module puts a whole plant, configuration or transition into words, value by value."""

from typing import Any, NamedTuple

from core.changes.field_changes import Record
from core.model.configuration import Transition
from core.model.field_change import WHOLE_REGISTRATION, FieldPath
from core.model.fields import fields_of, tables_of
from core.model.other_columns import field_named, other_fields_of, value_of
from core.model.resource import Resource
from core.model.wording import number_text


class ListedValue(NamedTuple):
    """This holds one value of a record as text, under the name that users know it by."""

    subject: str
    text: str


def list_values(record: Record) -> list[ListedValue]:
    """Return every value that a record holds. A plant's include those of all its rows."""
    values = []
    for field in (*fields_of(type(record)).values(), *other_fields_of(record)):
        if text := field.format_value(value_of(record, field.name)):
            values.append(ListedValue(field.heading, text))
    for name, table in tables_of(type(record)).items():
        if name in ("configurations", "transitions"):
            continue
        for number, row in enumerate(getattr(record, name), start=1):
            values.append(ListedValue(f"{table.label}, row {number}", _labelled_row(row)))
    if isinstance(record, Resource):
        for config in record.configurations:
            values += _under(config.label, list_values(config))
        for transition in record.transitions:
            name = " → ".join(record.level_label(config_id) for config_id in transition.endpoints)
            values += _under(name, list_values(transition))
    return values


def path_text(registration: Resource, path: FieldPath) -> str:
    """Return what users call the place of a change, such as "2x1 › Heat rate"."""
    if path == WHOLE_REGISTRATION:
        return "the first registration"
    if path.move:
        noun = "transition"
        name = " → ".join(registration.level_label(config_id) for config_id in path.move)
    else:
        noun = "configuration"
        name = registration.level_label(path.config)
    if not path.field:
        return f"{noun} {name}"
    table = tables_of(path.record_type).get(path.field)
    return f"{name} › {(table or field_named(path.record_type, path.field)).label}"


def summarize_record(record: Record) -> str:
    """Return a few words on a record, such as "CC_C, 500 to 560 MW"."""
    if isinstance(record, Transition):
        return "no time given" if record.time is None else f"{number_text(record.time)} min"
    pmin = "?" if record.pmin is None else number_text(record.pmin)
    pmax = "?" if record.pmax is None else number_text(record.pmax)
    return f"{record.id}, {pmin} to {pmax} MW"


def summarize_row(row: Any) -> str:
    """Return a table row's values with their units, such as "200 MW, 13000 Btu/kWh"."""
    texts = []
    for name, field in fields_of(type(row)).items():
        if text := field.format_value(getattr(row, name)):
            texts.append(f"{text} {field.unit}".strip())
    return ", ".join(texts) or "a blank row"


def _labelled_row(row: Any) -> str:
    """Return a table row's values with their names, such as "Output 200 MW; Fuel 90 MMBtu"."""
    texts = []
    for name, field in fields_of(type(row)).items():
        if text := field.format_value(getattr(row, name)):
            texts.append(f"{field.label} {text} {field.unit}".strip())
    return "; ".join(texts) or "a blank row"


def _under(title: str, values: list[ListedValue]) -> list[ListedValue]:
    return [ListedValue(f"{title} › {value.subject}", value.text) for value in values]
