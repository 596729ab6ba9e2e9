"""This module reads tables that give a level's PMin and PMax at each temperature."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from core.exchange.formats.references import (
    PendingStore,
    registered_config_id_of_row,
    resource_of_row,
)
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.ambient import AmbientPoint, AmbientTables, to_fahrenheit
from core.model.fields import fields_of

FAHRENHEIT, *_LIMIT_COLUMNS = fields_of(AmbientPoint).values()
CELSIUS = replace(FAHRENHEIT, code="TEMP_C", unit="°C", name="celsius")
# The code stands in for the label, because the label does not say which scale it is.
_TEMPERATURE_COLUMNS = [
    replace(column, label=column.code, aliases=(f"Temperature {column.code[-1]}",))
    for column in (FAHRENHEIT, CELSIUS)
]
AMBIENT_LAYOUT = Layout(
    "TEMPERATURE_TABLES",
    "a table of temperature against limits",
    [RES_ID, CONFIG_ID, *_TEMPERATURE_COLUMNS, *_LIMIT_COLUMNS],
    required_groups=[
        [RES_ID.code],
        [column.code for column in _TEMPERATURE_COLUMNS],
        [column.code for column in _LIMIT_COLUMNS],
    ],
    identifying_headings=[
        heading
        for column in _TEMPERATURE_COLUMNS
        for heading in (column.code, *column.aliases, "Temperature")
    ],
    sheet_wide_codes=[RES_ID.code],
)

_PointsByDegrees = dict[Decimal, AmbientPoint]  # in °F


def read_ambient_tables(tables: Sequence[Table], store: PendingStore) -> Iterable[AmbientTables]:
    """Yield each resource's temperature tables, replacing those of the levels in the files."""
    levels_by_resource: dict[str, dict[str | None, _PointsByDegrees]] = {}

    def add_row(row: Row) -> None:
        resource = resource_of_row(row, store)
        celsius = row[CELSIUS.code]
        degrees = row.required(FAHRENHEIT.code) if celsius is None else to_fahrenheit(celsius)
        config_id = registered_config_id_of_row(row, resource)
        points = levels_by_resource.setdefault(resource.id, {}).setdefault(config_id, {})
        limits = row.claim_values(("ambient", resource.id, config_id, degrees), _LIMIT_COLUMNS)
        if limits:
            points[degrees] = replace(points.get(degrees) or AmbientPoint(degrees), **limits)

    for table in tables:
        table.for_each_row(add_row)
    for resource_id, levels in levels_by_resource.items():
        ambient = store.current(AmbientTables(resource_id=resource_id))
        for config_id in sorted(levels, key=lambda config_id: config_id or ""):
            points = levels[config_id]
            coldest_first = tuple(points[degrees] for degrees in sorted(points))
            ambient = ambient.with_table(config_id, coldest_first)
        yield ambient
