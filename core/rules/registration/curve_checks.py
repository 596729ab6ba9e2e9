"""This module holds the checks that the rules on ramp, heat, start and other curves share."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from core.model.edit import Edit
from core.model.fields import fields_of, tables_of
from core.model.place import place_in_table
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import mw_text, number_text, uncapitalize
from core.rules.finding import remedy_edit
from core.rules.rule import Breach, Breaches


class ColumnStep(NamedTuple):
    """A column step is one row's value in a column, with the nearest value above it."""

    row: int
    previous: Decimal
    value: Decimal


class StageCurve(NamedTuple):
    """A stage curve is one table of the plant or of one configuration, such as its ramp rates."""

    resource: Resource
    stage: Stage
    table: str  # the stage's attribute that holds the rows
    rows: tuple[Any, ...]

    @property
    def title(self) -> str:
        """Return the table's name as it reads in the middle of a sentence."""
        return uncapitalize(tables_of(Stage)[self.table].label)

    def breach_at(self, row: int, column: str, message: str, fix: Edit | None = None) -> Breach:
        """Return a breach that points to one cell of this table."""
        return Breach(
            place_in_table(self.resource, self.stage, self.table, row, column), message, fix
        )

    def edit_to_set(self, label: str, row: int, **values: Any) -> Edit:
        """Return an edit that sets these columns of one row."""
        return self.edit_to_replace_rows(label, {row: replace(self.rows[row], **values)})

    def edit_to_replace_rows(self, label: str, new_rows: Mapping[int, Any]) -> Edit:
        """Return an edit that replaces the rows at these positions."""
        rows = tuple(new_rows.get(row, record) for row, record in enumerate(self.rows))
        changed = self.resource.with_stage(self.stage.config_id, **{self.table: rows})
        return remedy_edit(label, self.resource, changed)

    def steps_in(self, column: str) -> Iterator[ColumnStep]:
        """Yield each value in a column but the first, with the one before. Blanks are skipped."""
        previous = None
        for row, record in enumerate(self.rows):
            value = getattr(record, column)
            if value is None:
                continue
            if previous is not None:
                yield ColumnStep(row, previous, value)
            previous = value

    def check_rises(self, column: str) -> Breaches:
        """Yield a breach for each value in a column that is not above the one before."""
        for row, previous, value in self.steps_in(column):
            if value <= previous:
                field = fields_of(type(self.rows[row]))[column]
                yield self.breach_at(
                    row,
                    column,
                    f"In the {self.title} table, {uncapitalize(field.label)} goes from "
                    f"{number_text(previous)} to {number_text(value)} {field.unit}. It must rise "
                    "on each row.",
                )

    def edit_to_move_point(self, row: int, output: Decimal) -> Edit:
        """Return an edit that changes one row's MW, and nothing else."""
        return self.edit_to_set(f"Move the point to {mw_text(output)}", row, mw=output)

    def check_spans_limits(self, move: "MovePoint" = edit_to_move_point) -> Breaches:
        """Yield a breach if the first row's MW is not PMin, and one if the last's is not PMax.

        `move` returns the remedy, given the curve, the row and the MW that it should have.
        """
        yield from self._check_endpoint(0, "starts", "PMin", self.stage.pmin, move)
        yield from self._check_endpoint(len(self.rows) - 1, "ends", "PMax", self.stage.pmax, move)

    def _check_endpoint(
        self, row: int, verb: str, limit_name: str, limit: Decimal | None, move: "MovePoint"
    ) -> Breaches:
        """Yield a breach if a row's MW differs from the limit, with a fix where that is safe."""
        output = self.rows[row].mw
        if output is None or limit is None or output == limit:
            return
        fix = move(self, row, limit) if self._rises_after_moving(row, limit) else None
        yield self.breach_at(
            row,
            "mw",
            f"The {self.title} curve {verb} at {mw_text(output)}, but {limit_name} is "
            f"{mw_text(limit)}. Make them equal.",
            fix,
        )

    def _rises_after_moving(self, row: int, new_output: Decimal) -> bool:
        """Return whether the MW would rise on every row if one row's were changed to this."""
        outputs = [point.mw for point in self.rows]
        outputs[row] = new_output
        return None not in outputs and outputs == sorted(set(outputs))


MovePoint = Callable[[StageCurve, int, Decimal], Edit | None]


def stage_curves(resource: Resource, table: str) -> Iterator[StageCurve]:
    """Yield the named table of each stage that has rows in it.

    A battery's heat and start tables are left out, because nothing uses them.
    """
    if resource.is_storage and table in ("heat", "starts"):
        return
    for stage in resource.stages:
        if rows := getattr(stage, table):
            yield StageCurve(resource, stage, table, rows)


def is_fixed_output(stage: Stage) -> bool:
    return stage.pmin is not None and stage.pmin == stage.pmax
