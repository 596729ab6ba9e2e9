"""This module holds the rows that a table gives for one curve, and what became of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.reading.headings import FileHeading
from core.exchange.reading.qualifying import split_unit
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.row_qualifiers import said_by_row
from core.exchange.reading.table import Table
from core.model.errors import InputError
from core.model.fields import Field
from core.model.stage import Stage
from core.model.wording import number_text


class ConvertedRow(NamedTuple):
    """A converted row shows what a table gave for one point or start, and what is registered."""

    resource: str
    curve: str  # such as "2x1 heat rate"
    given: str
    result: str


class CurveRow(NamedTuple):
    """A curve row is one unparsed row of a table."""

    position: int  # in the sheet, from 0
    cells: Sequence[Any]


@dataclass
class CurveRows:
    """These are a table's rows for one plant or configuration."""

    table: Table
    stage: Stage
    rows: list[CurveRow] = field(default_factory=list)
    no_load_rows: list[CurveRow] = field(default_factory=list)  # Each is labelled as no-load fuel.

    def has(self, column: Field) -> bool:
        return column.code in self.table.columns

    def cell(self, row: CurveRow, column: Field) -> Any:
        """Return a row's unparsed cell, which is blank if the table lacks the column."""
        return row.cells[self.table.columns[column.code][0]] if self.has(column) else ""

    def number(self, row: CurveRow, column: Field, raw: Any = None) -> Decimal | None:
        """Return a row's cell, or else `raw`, in the field's unit, or raise InputError."""
        if not self.has(column):
            return None
        raw = self.cell(row, column) if raw is None else raw
        if isinstance(raw, str) and raw.strip().upper() in ("-", "–", "—", "NA", "N/A"):
            return None
        try:
            value: Decimal | None = self.table.parse_cell(
                column.code, column, raw, self._said_by_row(row, column)
            )
        except ValueError as cause:
            raise self.error_at(row, column, str(cause)) from cause
        if value is not None and value < 0:
            raise self.error_at(row, column, "it is negative")
        return value

    def states_unit(self, row: CurveRow, column: Field, raw: Any = None) -> bool:
        """Return whether a cell, its row or its column says what unit the cell is in."""
        _, own_unit = split_unit(self.cell(row, column) if raw is None else raw)
        said = self._said_by_row(row, column)
        return bool(own_unit or self.table.heading_for(column.code, column, said).unit)

    def heading(self, column: Field) -> str:
        """Return a column's heading as it is written."""
        return self.table.qualifiers[column.code].text if self.has(column) else ""

    def other_texts(self) -> list[str]:
        """Return the sheet's name, titles, notes and other texts, without the headings."""
        sheet = self.table.sheet
        rows = (row for index, row in enumerate(sheet.rows()) if index != self.table.header.row)
        return [sheet.name, *(cell for row in rows for cell in row if isinstance(cell, str))]

    def error_at(self, row: CurveRow, column: Field, cause: str) -> InputError:
        """Return the error for a cell that cannot be used, which names it."""
        sheet = self.table.sheet
        if not self.has(column):
            return InputError(f"{sheet}, row {row.position + 1}: {cause}.")
        cell_name = sheet.cell_name(row.position, self.table.columns[column.code][0])
        return InputError(f"{cell_name} ({self.heading(column) or column.label}): {cause}.")

    def error(self, sentence: str) -> InputError:
        return InputError(f"{self.table.sheet}: {sentence}")

    def note(self, sentence: str) -> None:
        self.table.ledger.add_note(sentence)

    def warn(self, sentence: str) -> None:
        """Say what was assumed, in the sheet's summary and as a finding."""
        self.table.reading.warn_about_sheet(self.table.sheet, "file.assumed", sentence)

    def ask(self, topic: str, text: str, choices: Mapping[str, str], default: str | None) -> str:
        """Return the answer to a question on the table, or raise UnansweredError if it has none."""
        question = ImportQuestion(topic, str(self.table.sheet), text, choices, default)
        answer = self.table.reading.ask(question)
        if answer is None:
            raise UnansweredError
        return answer

    def _said_by_row(self, row: CurveRow, column: Field) -> FileHeading:
        return said_by_row(self.table, row.cells, column.code)


class UnansweredError(Exception):
    """A curve cannot be converted until the user answers a question, which has been recorded."""


def amount_text(value: Decimal, unit: str) -> str:
    """Return text such as "7,450.5 Btu/kWh"."""
    digits = f"{Decimal(number_text(value)):,f}"
    return f"${digits}" if unit == "$" else f"{digits} {unit}"


def conversion_texts(conversions: Sequence[ConvertedRow]) -> list[str]:
    """Return a text for each curve, with its name and then a line for each of its rows."""
    lines: dict[tuple[str, str], list[str]] = {}
    for row in conversions:
        curve_lines = lines.setdefault((row.resource, row.curve), [f"{row.curve}:"])
        curve_lines.append(f"    {row.given}  →  {row.result}")
    return ["\n".join(curve_lines) for curve_lines in lines.values()]
