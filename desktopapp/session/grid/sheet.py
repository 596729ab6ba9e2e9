"""What a grid shows and what entering values does. A sheet is a snapshot: an edit makes another."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from core.costs.amount import Amount
from core.exchange.reading.values import match_key
from core.model.fields import Field, Kind
from core.model.place import Place
from desktopapp.widgets.decimal_mark import decimal_mark, localised
from desktopapp.widgets.notes import Level

Spot = tuple[int, int]  # row, column
Block = list[list[str]]
_NUMERIC = (Kind.NUMBER, Kind.WHOLE, Kind.HOUR)


class Tone(Enum):
    PLAIN = auto()
    MUTED = auto()
    STRONG = auto()
    ALERT = auto()
    LINK = auto()  # one click opens it


class Heading(NamedTuple):
    text: str
    tip: str = ""
    code: str = ""
    is_section: bool = False  # a row that heads the ones below it
    room: str = ""  # text that a column is always wide enough for, so that typing moves nothing

    @classmethod
    def of(cls, field: Field) -> "Heading":
        code = field.code and f"Workbook column: {field.code}"
        return cls(field.heading, "\n".join(filter(None, (field.help, code))), field.code)

    def is_named(self, text: str) -> bool:
        names = (self.text, self.text.partition("(")[0], self.code)
        return bool(match_key(text)) and match_key(text) in map(match_key, names)


class Owner(NamedTuple):
    """Something that a cell's value comes from, such as a card."""

    mark: str
    colour: str


@dataclass(slots=True)  # and not frozen, which would make a sheet of them twice as slow
class Cell:
    text: str = ""  # in full, as it is edited and copied
    field: Field | None = None  # how to read what is typed; with none, the cell is locked
    shown: str = ""  # in place of the text
    tone: Tone = Tone.PLAIN
    is_number: bool = False
    tip: Callable[[], str] = str
    bars: Sequence[float] = ()  # shares of a whole, side by side: the smaller, the deeper its tint
    amount: Amount | None = None
    level: Level | None = None  # a mark of its own, besides any finding's
    open: Callable[[], object] | None = None  # what a double click does, and Enter if it is locked
    aside: str = ""  # in small type at its left, such as a typed value that others override
    owners: Sequence[Owner] = ()  # the first gives it its tint

    @classmethod
    def of(cls, field: Field, value: Any, if_blank: str = "") -> "Cell":
        text = field.text(value)
        shown, tone = ("", Tone.PLAIN) if text else (if_blank, Tone.MUTED)
        return cls(text, field, shown, tone, field.kind in _NUMERIC)

    @classmethod
    def locked(cls, field: Field, value: Any) -> "Cell":
        return cls(field.text(value), is_number=field.kind in _NUMERIC)

    @property
    def choices(self) -> list[str]:
        if self.field is None:
            return []
        return ["Yes", "No"] if self.field.kind is Kind.FLAG else [*self.field.choices.values()]


@dataclass
class Placed:
    """Pasted text by cell, and what the user should know of how it was laid."""

    texts: dict[Spot, str]
    remarks: list[str]


class Sheet:
    rows: Sequence[Heading] = ()
    columns: Sequence[Heading] = ()
    width: int | None = None  # of every column, where the cells are too costly to measure
    wrapping: Sequence[int] = ()  # columns that share the room that is left, and make rows grow
    grows = False  # its last row is a spare one, and rows can be pasted past it, added or removed

    identity: object = None  # where a new sheet can be the same as the last, what tells that
    # What all its cells follow from, and each row's besides. A row with the same looks the same.
    basis: object = None
    row_bases: Sequence[object] = ()
    why_locked = ""  # where none of it can be typed in just now
    key_columns: Sequence[int] = ()  # those that say which record a row is

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def seen(self, row: int, column: int) -> Cell:
        """The cell as it is shown, edited and copied."""
        cell = self.cell(row, column)
        if cell.is_number and self._has_decimal_comma:
            text, shown, aside = map(localised, (cell.text, cell.shown, cell.aside))
            return replace(cell, text=text, shown=shown, aside=aside)
        return cell

    @cached_property
    def _has_decimal_comma(self) -> bool:
        return decimal_mark() != "."

    @property
    def height(self) -> float:
        """How many rows a paste may fill."""
        return inf if self.grows else len(self.rows)

    def field(self, row: int, column: int) -> Field | None:
        return self.cell(row, column).field

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        """Makes one edit of all these values, or raises StagecardError."""
        raise NotImplementedError

    def locate(self, place: Place) -> Iterable[Spot]:
        return ()

    def name(self, row: int, column: int) -> str:
        """Names a cell in a message."""
        row_name = self.rows[row].text if row < len(self.rows) - self.grows else f"row {row + 1}"
        column_name = self.columns[column].text.replace("\n", " ")
        return f"{column_name}, {'row ' * row_name.isdigit()}{row_name}"

    def arrange(self, block: Block, top: int, left: int) -> Placed | None:
        """Where each pasted cell goes, on a sheet that has its own way."""
        return None

    def column_named(self, text: str, near: int) -> int | None:
        """`near` is the column of the cursor, for a heading that leaves something unsaid."""
        return next((n for n, each in enumerate(self.columns) if each.is_named(text)), None)

    def completed(self, field: Field, text: str) -> str:
        """What was typed, with anything that goes without saying on this sheet."""
        return text

    def toggle(self, spots: Sequence[Spot]) -> bool:
        """What Space does. False where it has no meaning of its own."""
        cells = [self.cell(*spot) for spot in spots]
        if not all(cell.field and cell.field.kind is Kind.FLAG for cell in cells):
            return False
        self.enter(f"Switch {self.name(*spots[0])}", dict.fromkeys(spots, cells[0].text != "Yes"))
        return True

    def insert_row(self, before: int) -> None:
        raise NotImplementedError

    def remove_rows(self, rows: Collection[int]) -> None:
        raise NotImplementedError


class FixedSheet(Sheet):
    """Cells to read and copy."""

    def __init__(
        self,
        columns: Iterable[str],
        cells: Iterable[Sequence[Cell | str]],
        rows: Iterable[str] = (),
    ) -> None:
        self._cells = [[c if isinstance(c, Cell) else Cell(c) for c in each] for each in cells]
        self.columns = [Heading(each) for each in columns]
        numbers = (str(number + 1) for number in range(len(self._cells)))
        self.rows = [Heading(each) for each in list(rows) or numbers]

    def cell(self, row: int, column: int) -> Cell:
        return self._cells[row][column]
