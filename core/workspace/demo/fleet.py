"""This module gives the demo's plants, and what CAISO is supposed to have been told of them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from core.changes.field_changes import changes_between, row_order_of
from core.model.ambient import AmbientPoint, AmbientTables
from core.model.request import RequestDetails, RequestPart, RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from core.model.trade_day import DAY
from resources import load_toml

AUTHOR = "Demo"  # This stands where a person's login name would.
FILL_LABEL = "Make up the demo's records"  # The journal's last such entry dates the demo.

Table = dict[str, Any]  # This is one table of a TOML file.


@cache
def demo_plants() -> dict[str, Resource]:
    """Return the drafts that a new demo has, by resource ID."""
    plants = TypeAdapter(list[Resource]).validate_python(load_toml("demo_fleet")["plants"])
    return {plant.id: plant for plant in plants}


def temperature_tables(resource_id: str) -> AmbientTables:
    """Return a plant's temperature tables, which are blank if the demo gives it none."""
    points = tuple(
        AmbientPoint(Decimal(degrees), Decimal(pmin), Decimal(pmax), config)
        for config, rows in load_toml("demo_fleet")["ambient"].get(resource_id, {}).items()
        for degrees, pmin, pmax in rows
    )
    return AmbientTables(resource_id=resource_id, points=points)


def master_file_records(
    draft: Resource, first_day: date, opened: date, numbers: Iterator[int]
) -> list[CaisoCopy | RequestPart]:
    """Return CAISO's copy of a plant as of the first day, and the requests sent since.

    They are worked out backwards from the draft, by taking back each change in turn.
    """
    changes = [table for table in load_toml("demo_year")["changes"] if table["of"] == draft.id]
    versions = [draft]
    for table in reversed(changes):
        versions.insert(0, _with_earlier_values(versions[0], table["earlier"]))
    records: list[CaisoCopy | RequestPart] = [
        CaisoCopy(
            resource_id=draft.id,
            revision=1,
            effective=first_day,
            registration=versions[0],
            author=AUTHOR,
        )
    ]
    for table, before, after in zip(changes, versions, versions[1:], strict=False):
        if "request" in table:
            records.append(
                RequestPart(
                    resource_id=draft.id,
                    details=_request_details(table["request"], next(numbers), opened),
                    revision=len(records) + 1,
                    changes=tuple(changes_between(before, after)),
                    row_order=row_order_of(after),
                )
            )
    return records


def _with_earlier_values(plant: Resource, rows: list[Table]) -> Resource:
    """Return the plant with each row's values set on it, a configuration or a transition."""
    for row in rows:
        values = {name: Decimal(value) for name, value in row["values"].items()}
        if "transition" in row:
            changed = plant.transition(*row["transition"])
            transitions = (
                replace(move, **values) if move is changed else move  # type: ignore[arg-type]
                for move in plant.transitions
            )
            plant = replace(plant, transitions=tuple(transitions))
        else:
            plant = plant.with_stage(row.get("config"), **values)
    # This gives each value its field's own type, which for some is a whole number.
    adapter = TypeAdapter(Resource)
    return adapter.validate_python(adapter.dump_python(plant, warnings=False))


def _request_details(table: Table, number: int, opened: date) -> RequestDetails:
    state = RequestState(table["state"])
    submitted, wanted = (_midweek_by(opened + days * DAY) for days in table["days"])
    return RequestDetails(
        number=number,
        state=state,
        reason=table["reason"],
        author=AUTHOR,
        reference=table.get("reference", ""),
        submitted=submitted,
        wanted=wanted,
        effective=wanted if state is RequestState.ACCEPTED else None,
    )


def _midweek_by(day: date) -> date:
    """Return the last Wednesday on or before a day, so that no request is dated on a weekend."""
    return day - (day.weekday() - 2) % 7 * DAY
