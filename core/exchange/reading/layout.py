"""What a kind of table looks like, and finding one by its headings wherever it sits."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from itertools import islice
from typing import Any

from core.exchange.reading.sheet import Sheet
from core.exchange.reading.units import without_unit
from core.exchange.reading.values import as_text, match_key
from core.model.fields import Field
from core.model.mapping import IGNORE, ColumnMapping, MappingEntry

ROWS_SEARCHED = 200
_NO_MAPPING = ColumnMapping()


class Repeats(Enum):
    """What happens when two rows of one table give different values for the same thing."""

    LATER_WINS = auto()
    REFUSED = auto()
    BOTH_KEPT = auto()  # for a rule to judge


@dataclass(frozen=True, eq=False)
class Layout:
    name: str  # in a mapping
    title: str
    fields: Sequence[Field]
    needs: Sequence[Sequence[str]]  # at least one code of each of these groups
    telltales: Sequence[str]  # headings of which any one marks the table as this kind
    sheet_names: Sequence[str] = ()
    ignored: Sequence[str] = ()  # headings that are known, and of no use
    has_extras: bool = False  # its publisher adds many columns, and none is worth a warning
    said_once: Sequence[str] = ()  # codes that a sheet may give above its table, or leave open
    repeats: Repeats = Repeats.LATER_WINS

    def field_for(self, heading: Any) -> Field | None:
        return self._by_key.get(match_key(heading)) or self._by_key.get(_bare_key(heading))

    def lacking(self, codes: Iterable[str]) -> list[Sequence[str]]:
        present = set(codes)
        return [group for group in self.needs if present.isdisjoint(group)]

    @cached_property
    def telltale_keys(self) -> set[str]:
        return set(map(match_key, self.telltales))

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        by_name = {match_key(name): f for f in self.fields for name in (f.label, *f.aliases)}
        return by_name | {match_key(field.code): field for field in self.fields}


@dataclass(frozen=True)
class Header:
    layout: Layout
    row: int
    cells: Sequence[Any]
    mapping: ColumnMapping = _NO_MAPPING

    def field_for(self, heading: Any) -> Field | None:
        """The user's mapping comes before the layout's own names."""
        return self.layout.field_for(self._mapped.get(match_key(heading), heading))

    def columns(self) -> Iterator[tuple[int, str, Field | None]]:
        """Each heading with its field, if it has one. Those known to be of no use are left out."""
        ignored = {*map(match_key, self.layout.ignored)}
        ignored |= {key for key, code in self._mapped.items() if code == IGNORE}
        for column, cell in enumerate(self.cells):
            if (text := as_text(cell).strip()) and match_key(text) not in ignored:
                yield column, text, self.field_for(text)

    def unrecognised(self) -> list[tuple[int, str]]:
        return [(column, text) for column, text, field in self.columns() if field is None]

    def unknown(self) -> list[tuple[int, str]]:
        """Those that the user should hear of."""
        return [] if self.layout.has_extras else self.unrecognised()

    @cached_property
    def codes(self) -> dict[str, int]:
        return {field.code: column for column, _, field in self.columns() if field}

    @property
    def lacking(self) -> list[Sequence[str]]:
        """The key columns without which this is not such a table."""
        return self.layout.lacking([*self.codes, *self.layout.said_once])

    def renamed(self, headings: Mapping[int, str]) -> "Header":
        """With these columns headed otherwise. A blank heading hides its column."""
        width = max([len(self.cells), *(column + 1 for column in headings)])
        cells = [*self.cells, *[""] * (width - len(self.cells))]
        return replace(self, cells=[headings.get(n, cell) for n, cell in enumerate(cells)])

    @cached_property
    def score(self) -> tuple[int, bool, int]:
        """Columns matched, whether they suffice, and how many by code, which wins over labels."""
        found = {
            field.code: text for _, text, field in self.columns() if field and not text.isdigit()
        }
        by_code = sum(match_key(text) == match_key(code) for code, text in found.items())
        return len(found), not self.layout.lacking(found), by_code

    def is_marked(self, keys: set[str]) -> bool:
        mapped = (code for key, code in self._mapped.items() if key in keys)
        return not self.layout.telltale_keys.isdisjoint({*keys, *map(match_key, mapped)})

    @cached_property
    def _mapped(self) -> dict[str, str]:
        own = (each for each in self.mapping.entries if each.table == self.layout.name)
        return {match_key(each.heading): each.column for each in own if each.heading}


def sheet_entry(sheet: Sheet, mapping: ColumnMapping) -> MappingEntry | None:
    entries = (each for each in mapping.entries if each.sheet and not each.heading)
    return next((each for each in entries if match_key(each.sheet) == match_key(sheet.name)), None)


def find_header(
    sheet: Sheet, layouts: Sequence[Layout], mapping: ColumnMapping = _NO_MAPPING
) -> Header | None:
    """The row and layout that match best. Where two layouts match as well, neither is guessed."""
    entry, name = sheet_entry(sheet, mapping), match_key(sheet.name)
    if entry:
        named = [each for each in layouts if each.name == entry.table]
    else:
        named = [each for each in layouts if name in map(match_key, each.sheet_names)]
    best: list[Header] = []
    for row, covered in enumerate(islice(sheet.rows(), ROWS_SEARCHED)):
        cells = sheet.as_written(row, covered)
        if entry and named and entry.row == row + 1:
            return Header(named[0], row, cells, mapping)
        headers = [Header(layout, row, cells, mapping) for layout in named or layouts]
        found = _best_of(headers, needs_mark=not named)
        if found and (not best or _rank(found[0]) > _rank(best[0])):
            best = found
        if best and not best[0].lacking and row > max(best[0].row + 3, (entry and entry.row) or 0):
            break
    return best[0] if len(best) == 1 or (best and not best[1].score[1]) else None


def _best_of(headers: Sequence[Header], needs_mark: bool) -> list[Header]:
    """Of one row, taken for each layout in turn."""
    texts = (cell for cell in headers[0].cells if isinstance(cell, str) and cell)
    keys = {key for text in texts for key in (match_key(text), _bare_key(text))}
    marked = (each for each in headers if keys and (not needs_mark or each.is_marked(keys)))
    likely = [each for each in marked if each.score[0] >= 2]
    top = max((each.score for each in likely), default=None)
    return sorted((each for each in likely if each.score == top), key=_rank, reverse=True)


def _rank(header: Header) -> tuple[object, ...]:
    return not header.lacking, header.score


def _bare_key(heading: Any) -> str:
    return match_key(without_unit(as_text(heading)))
