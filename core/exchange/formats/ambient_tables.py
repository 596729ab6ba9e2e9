"""Tables of temperature against PMin and PMax."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from core.exchange.formats.references import Known, registered_config_in, resource_in
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.ambient import AmbientPoint, AmbientTables, to_fahrenheit
from core.model.fields import fields_of

FAHRENHEIT, *_LIMITS = fields_of(AmbientPoint).values()
CELSIUS = replace(FAHRENHEIT, code="TEMP_C", unit="°C", name="celsius")
# Headed by code alone, as the label does not say which scale it is.
_SCALES = [
    replace(each, label=each.code, aliases=(f"Temperature {each.code[-1]}",))
    for each in (FAHRENHEIT, CELSIUS)
]
AMBIENT_LAYOUT = Layout(
    "TEMPERATURE_TABLES",
    "a table of temperature against limits",
    [RES_ID, CONFIG_ID, *_SCALES, *_LIMITS],
    needs=[[RES_ID.code], [each.code for each in _SCALES], [each.code for each in _LIMITS]],
    telltales=[name for each in _SCALES for name in (each.code, *each.aliases, "Temperature")],
    said_once=[RES_ID.code],
)


def read_ambient_tables(tables: Sequence[Table], known: Known) -> Iterable[AmbientTables]:
    """Each level in the files has its table replaced."""
    points: dict[str, dict[str | None, dict[Decimal, AmbientPoint]]] = {}

    def add(row: Row) -> None:
        resource, celsius = resource_in(row, known), row[CELSIUS.code]
        degrees = row.needed(FAHRENHEIT.code) if celsius is None else to_fahrenheit(celsius)
        config = registered_config_in(row, resource)
        level = points.setdefault(resource.id, {}).setdefault(config, {})
        values = row.claim_values(("ambient", resource.id, config, degrees), _LIMITS)
        if values:
            level[degrees] = replace(level.get(degrees) or AmbientPoint(degrees), **values)

    for table in tables:
        table.for_each_row(add)
    for resource_id, levels in points.items():
        own = known.current(AmbientTables(resource_id=resource_id))
        for config, level in sorted(levels.items(), key=lambda each: each[0] or ""):
            own = own.with_table(config, tuple(level[each] for each in sorted(level)))
        yield own
