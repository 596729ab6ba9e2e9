"""This module tabulates a fit: each stage's limits and starts, and the moves that were seen."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from core.fitting.results import Fit, FittedStage, SeenMove
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.wording import pluralize
from desktopapp.screens.history.adjusted_fit import Limits
from desktopapp.session.grid.sheet import Cell, CellPosition, FixedSheet, Heading, Sheet, Tone

_LIMIT_FIELDS = [fields_of(Resource)[name] for name in ("pmin", "pmax")]
_START_NAMES = ("Hot", "Warm", "Cold")
_START_HELP = "The fuel burned from first fire until PMin, and how many starts it rests on."
_HOURS_HELP = "An hour is steady if the same units are on from three hours before to one after."


class FittedStagesSheet(Sheet):
    """This sheet takes each fitted stage's limits, and shows its hours and its start-up fuel."""

    is_stored = False

    def __init__(self, fit: Fit, set_limits: Callable[[Limits], None]) -> None:
        self._stages = fit.stages
        self._set_limits = set_limits
        self.rows = [Heading(stage.name) for stage in fit.stages]
        self.columns = [
            *(Heading(f"{field.label}\n({field.unit})", field.help) for field in _LIMIT_FIELDS),
            Heading("Steady\nhours", _HOURS_HELP),
            *(Heading(f"{name} start\n(MMBtu)", _START_HELP) for name in _START_NAMES),
        ]

    def cell(self, row: int, column: int) -> Cell:
        stage = self._stages[row]
        cells = [
            *(Cell.for_field(field, getattr(stage, field.name)) for field in _LIMIT_FIELDS),
            Cell(f"{stage.hours:,}", is_number=True),
            *(_start_cell(stage, name) for name in _START_NAMES),
        ]
        return cells[column]

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        if None in values.values():
            raise InputError("A limit cannot be blank. Untick it to leave it out.")
        self._set_limits(
            {
                row: (
                    values.get((row, 0), self._stages[row].pmin),
                    values.get((row, 1), self._stages[row].pmax),
                )
                for row, _ in values
            }
        )


def _start_cell(stage: FittedStage, name: str) -> Cell:
    for start in stage.starts:
        if start.name == name:
            cell = Cell(f"{start.fuel:,}", is_number=True)
            return replace(cell, display_text=f"{cell.text} ({pluralize(start.count, 'start')})")
    return Cell(display_text="Too few", tone=Tone.MUTED, is_number=True)


def moves_sheet(fit: Fit) -> FixedSheet:
    """Return how often the plant went from each row's stage to each column's in one hour."""
    names: dict[int | None, str] = {None: "Off"}
    names.update((position, stage.name) for position, stage in enumerate(fit.stages))
    moves = {(move.source, move.target): move for move in fit.moves}
    cells = [[_move_cell(moves.get((source, target))) for target in names] for source in names]
    headings = [f"To\n{name}" for name in names.values()]
    return FixedSheet(headings, cells, names.values())


def _move_cell(move: SeenMove | None) -> Cell:
    if move is None:
        return Cell()
    text = f"{move.count:,}"
    if move.is_rare:
        return Cell(text, display_text=f"{text} (rare)", tone=Tone.MUTED, is_number=True)
    return Cell(text, is_number=True)
