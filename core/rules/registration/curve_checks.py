"""Checks that several curves' rules share."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from core.model.edit import Edit
from core.model.fields import fields_of, tables_of
from core.model.place import in_table
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import mid_sentence, mw, plain
from core.rules.finding import remedy
from core.rules.rule import Breach, Breaches


class Curve(NamedTuple):
    """One table of one stage."""

    resource: Resource
    stage: Stage
    table: str
    rows: tuple[Any, ...]

    @property
    def title(self) -> str:
        return mid_sentence(tables_of(Stage)[self.table].label)

    def breach(self, row: int | None, name: str, message: str, fix: Edit | None = None) -> Breach:
        return Breach(in_table(self.resource, self.stage, self.table, row, name), message, fix)

    def setting(self, label: str, row: int, **values: Any) -> Edit:
        """A remedy that changes one row."""
        return self.replacing(label, {row: replace(self.rows[row], **values)})

    def replacing(self, label: str, new_rows: Mapping[int, Any]) -> Edit:
        rows = tuple(new_rows.get(n, row) for n, row in enumerate(self.rows))
        changed = self.resource.with_stage(self.stage.config_id, **{self.table: rows})
        return remedy(label, self.resource, changed)

    def neighbours(self, name: str) -> Iterator[tuple[int, Decimal, Decimal]]:
        """Each row that has a value here, with the last value before it and its own."""
        before = None
        for row, record in enumerate(self.rows):
            if (value := getattr(record, name)) is not None:
                if before is not None:
                    yield row, before, value
                before = value

    def must_rise(self, name: str) -> Breaches:
        for row, before, value in self.neighbours(name):
            if value <= before:
                field = fields_of(type(self.rows[row]))[name]
                yield self.breach(
                    row,
                    name,
                    f"In the {self.title} table, {mid_sentence(field.label)} goes from "
                    f"{plain(before)} to {plain(value)} {field.unit}. It must rise on each row.",
                )

    def must_span_limits(self, low_name: str, high_name: str) -> Breaches:
        for row, name, verb, label, limit in (
            (0, low_name, "starts", "PMin", self.stage.pmin),
            (len(self.rows) - 1, high_name, "ends", "PMax", self.stage.pmax),
        ):
            value = getattr(self.rows[row], name)
            if value is not None and limit is not None and value != limit:
                fix = self.setting(f"Move the point to {mw(limit)}", row, **{name: limit})
                yield self.breach(
                    row,
                    name,
                    f"The {self.title} curve {verb} at {mw(value)}, but {label} is {mw(limit)}. "
                    "Make them equal.",
                    fix if self._stays_in_order(row, name, limit) else None,
                )

    def _stays_in_order(self, row: int, name: str, moved_to: Decimal) -> bool:
        levels = [moved_to if n == row else getattr(r, name) for n, r in enumerate(self.rows)]
        return None not in levels and levels == sorted(set(levels))


def curves(resource: Resource, table: str) -> Iterator[Curve]:
    """That table of each stage that has filled it in. A battery's heat and starts go unused."""
    for stage in () if resource.is_storage and table in ("heat", "starts") else resource.stages:
        if rows := getattr(stage, table):
            yield Curve(resource, stage, table, rows)


def is_fixed_output(stage: Stage) -> bool:
    return stage.pmin is not None and stage.pmin == stage.pmax
