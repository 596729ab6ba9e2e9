"""This module defines a sheet: the cells that a grid shows, and what entering values in them does.

A sheet is a snapshot. After an edit, the page builds a new one and presents it to the grid.
"""

import dataclasses
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from core.costs.amount import Amount
from core.exchange.reading.values import match_key
from core.model.fields import Field, FieldKind
from core.model.place import Place
from desktopapp.widgets.decimal_mark import decimal_mark, localised
from desktopapp.widgets.notes import NoteLevel

CellPosition = tuple[int, int]  # A row and a column, each counted from 0.
TextBlock = list[list[str]]  # A rectangle of text, such as the clipboard holds, as a list of rows.
_NUMERIC_KINDS = (FieldKind.NUMBER, FieldKind.INTEGER, FieldKind.HOUR)


class Tone(Enum):
    """A tone sets the colour and weight of a cell's text."""

    PLAIN = auto()
    MUTED = auto()
    STRONG = auto()
    TITLE = auto()  # The text heads a section, and its cell spans the row.
    ALERT = auto()
    UNSAVED = auto()  # The text was entered, and is not in the store yet.
    LINK = auto()  # A single click opens the cell.


class Heading(NamedTuple):
    """A heading labels one row or column."""

    text: str
    tooltip: str = ""
    code: str = ""  # Another name that a pasted heading may use, such as the workbook's code.
    is_section: bool = False  # The row is a title for the rows below it.
    # The column is always wide enough for this text, so that typing moves nothing.
    sizing_text: str = ""

    @classmethod
    def for_field(cls, field: Field) -> "Heading":
        """Return a field's heading, with its help and workbook code as the tooltip."""
        tooltip_lines = [field.help] if field.help else []
        if field.code:
            tooltip_lines.append(f"Workbook column: {field.code}")
        return cls(field.heading, "\n".join(tooltip_lines), field.code)

    def matches(self, text: str) -> bool:
        """Return whether `text` is this heading, with or without its unit, or is its code.

        Case, spacing and punctuation are ignored.
        """
        key = match_key(text)
        without_unit = self.text.partition("(")[0]
        names = (self.text, without_unit, self.code)
        return bool(key) and any(key == match_key(name) for name in names)


class ValueSource(NamedTuple):
    """A value source marks a cell with where its value comes from, such as a card."""

    mark: str
    colour: str


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell holds one value's text, and says how it is drawn and whether it can be edited.

    Two cells are equal if they look the same, so a grid can tell which ones it must redraw.
    """

    text: str = ""  # The full text, as it is edited and copied.
    field: Field | None = None  # It parses what is typed. Without one, the cell is read-only.
    display_text: str = ""  # If given, it is drawn in place of `text`.
    tone: Tone = Tone.PLAIN
    is_number: bool = False
    # It is called only when the tooltip is wanted.
    get_tooltip: Callable[[], str] = dataclasses.field(default=lambda: "", compare=False)
    bars: Sequence[float] = ()  # Shares of a whole, drawn side by side. A smaller one is darker.
    amount: Amount | None = dataclasses.field(default=None, compare=False)
    badge_level: NoteLevel | None = None  # The cell's own badge, shown unless it has a note.
    # A double click runs it, as does Enter if read-only.
    on_open: Callable[[], object] | None = dataclasses.field(default=None, compare=False)
    side_text: str = ""  # Small text at the left, such as a typed value that other cards override.
    sources: Sequence[ValueSource] = ()  # The first one gives the cell its tint.
    # If given, these are drawn centred in place of `text`. All but the first are muted.
    lines: Sequence[str] = ()

    @classmethod
    def for_field(cls, field: Field, value: Any, if_blank: str = "") -> "Cell":
        """Return an editable cell for a field's value. A blank one shows `if_blank`, muted."""
        text = field.format_value(value)
        is_number = field.kind in _NUMERIC_KINDS
        if text:
            return cls(text, field, is_number=is_number)
        return cls("", field, display_text=if_blank, tone=Tone.MUTED, is_number=is_number)

    @classmethod
    def read_only(cls, field: Field, value: Any) -> "Cell":
        """Return a read-only cell for a field's value."""
        return cls(field.format_value(value), is_number=field.kind in _NUMERIC_KINDS)

    @property
    def choices(self) -> list[str]:
        """Return the entries of the cell's drop-down list, which most cells do not have."""
        if self.field is None:
            return []
        if self.field.kind is FieldKind.FLAG:
            return ["Yes", "No"]
        return list(self.field.choices.values())


@dataclass
class PlacedTexts:
    """Placed texts say which cell gets each pasted text, with remarks to show the user."""

    texts: dict[CellPosition, str]
    remarks: list[str]


class Sheet:
    """A sheet supplies a grid's headings and cells, and saves what is entered in them.

    A subclass sets `rows` and `columns` and defines `cell`. An editable one also defines `enter`.
    """

    rows: Sequence[Heading] = ()
    columns: Sequence[Heading] = ()
    key_columns: Sequence[int] = ()  # These columns identify the record in a row.
    read_only_reason = ""  # If nothing can be edited just now, this is shown to a user who types.

    # If this is set, every column has this width and no cell is measured.
    column_width: int | None = None
    # These columns share the spare width, and their rows grow to fit the text.
    wrapped_columns: Sequence[int] = ()
    # The last row is a spare one, and rows can be pasted past it, inserted or removed.
    has_spare_row = False
    # If this is set and equals the previous sheet's, the two sheets show the same data, so a cut
    # that has not been pasted yet stays in force.
    content_key: object = None
    # Where one grid shows different things for a resource and day, this says which: a card's key,
    # for example. An entry stays with its subject. None is a card that is not stored yet.
    subject: object = ""
    # If this is False, entries only change a dialog, so they are made at once and never queued.
    is_stored = True
    # If this is set, the sheet is the same whichever resource and day are in view, and a pasted
    # block finds its rows only through `place_by_id`.
    lists_fleet = False

    def cell(self, row: int, column: int) -> Cell:
        """Build one cell, writing any number with a decimal point."""
        raise NotImplementedError

    def localised_cell(self, row: int, column: int) -> Cell:
        """Return a cell as it is shown, edited and copied: with this computer's decimal mark."""
        cell = self.cell(row, column)
        if cell.is_number and self._has_decimal_comma:
            return replace(
                cell,
                text=localised(cell.text),
                display_text=localised(cell.display_text),
                side_text=localised(cell.side_text),
                lines=tuple(localised(line) for line in cell.lines),
            )
        return cell

    @cached_property
    def _has_decimal_comma(self) -> bool:
        return decimal_mark() != "."

    @property
    def rows_before_spare(self) -> int:
        """Return the number of rows, not counting the spare row if there is one."""
        return len(self.rows) - 1 if self.has_spare_row else len(self.rows)

    @property
    def max_pasted_rows(self) -> float:
        """Return how many rows a paste may fill, which is unlimited if rows can be added."""
        return inf if self.has_spare_row else len(self.rows)

    def field(self, row: int, column: int) -> Field | None:
        """Return the field that parses a cell's entry, or None if the cell is read-only."""
        return self.cell(row, column).field

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the parsed values as one undo step called `label`, or raise StagecardError.

        For an entry this runs on a worker thread, so it must touch no widget.
        """
        raise NotImplementedError

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Return the cells that show the place which a finding or a change points to."""
        return ()

    def cell_name(self, row: int, column: int) -> str:
        """Return what a message calls a cell, such as "PMax, HE3" or "PMax, row 3"."""
        row_name = self.rows[row].text if row < self.rows_before_spare else str(row + 1)
        if row_name.isdigit():
            row_name = f"row {row_name}"
        column_name = self.columns[column].text
        return f"{column_name}, {row_name}".replace("\n", " ")

    def save_block(self, block: TextBlock) -> str | None:
        """Save a pasted block that is about more than this sheet's cells, and return remarks on it.

        Return None, and change nothing, to have the block placed in cells.
        """
        return None

    def row_key(self, row: int) -> Hashable:
        """Return what tells a row from the others, so that it can be found in the next sheet."""
        return self.rows[row].text, self.rows[row].code

    def place_by_id(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        """Place a block that names its own rows or columns, whatever is selected, or return None.

        The sheet's page may first show further rows and columns after its own, for the block.
        """
        return None

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        """Place a block pasted at (top, left), or return None to have it placed the usual way."""
        return None

    def complete_entry(self, field: Field, text: str) -> str:
        """Return typed text with whatever this sheet lets the user leave out, such as the date."""
        return text

    def toggle(self, positions: Sequence[CellPosition]) -> bool:
        """Handle Space by setting Yes/No cells to the opposite of the first one.

        Return False, and change nothing, if Space means nothing for these cells.
        """
        cells = [self.cell(*position) for position in positions]
        if not all(cell.field and cell.field.kind is FieldKind.FLAG for cell in cells):
            return False
        new_value = cells[0].text != "Yes"
        self.enter_values(
            f"Switch {self.cell_name(*positions[0])}", dict.fromkeys(positions, new_value)
        )
        return True

    def insert_row(self, before: int) -> None:
        """Insert a new record above a row. Only a sheet with a spare row defines this."""
        raise NotImplementedError

    def remove_rows(self, rows: Collection[int]) -> None:
        """Remove the records in these rows. Only a sheet with a spare row defines this."""
        raise NotImplementedError


class FixedSheet(Sheet):
    """A fixed sheet shows ready-made cells to read and copy. Rows are numbered unless named."""

    def __init__(
        self,
        columns: Iterable[str],
        cells: Iterable[Sequence[Cell | str]],
        rows: Iterable[str] = (),
    ) -> None:
        self._cells = [
            [cell if isinstance(cell, Cell) else Cell(cell) for cell in row_cells]
            for row_cells in cells
        ]
        self.columns = [Heading(name) for name in columns]
        row_names = list(rows) or [str(row + 1) for row in range(len(self._cells))]
        self.rows = [Heading(name) for name in row_names]

    def cell(self, row: int, column: int) -> Cell:
        return self._cells[row][column]


def rows_in(positions: Iterable[CellPosition]) -> list[int]:
    """Return the distinct rows of some cells, in order."""
    return sorted({row for row, _ in positions})


def columns_in(positions: Iterable[CellPosition]) -> list[int]:
    """Return the distinct columns of some cells, in order."""
    return sorted({column for _, column in positions})
