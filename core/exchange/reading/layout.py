"""What a kind of table looks like, and finding one by its headings wherever it sits."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from core.exchange.reading.sheet import Sheet
from core.exchange.reading.values import as_text, match_key
from core.model.fields import Field

_ROWS_SEARCHED = 100


@dataclass(frozen=True, eq=False)
class Layout:
    title: str
    fields: Sequence[Field]
    needs: Sequence[Sequence[str]]  # at least one code of each of these groups
    telltales: Sequence[str]  # headings of which any one marks the table as this kind
    sheet_names: Sequence[str] = ()
    ignored: Sequence[str] = ()  # headings that are known, and of no use
    has_extras: bool = False  # its publisher adds many columns, and none is worth a warning

    def field_for(self, heading: Any) -> Field | None:
        without_unit = re.sub(r"\s*[(\[].*[)\]]\s*$", "", as_text(heading))
        return self._by_key.get(match_key(heading)) or self._by_key.get(match_key(without_unit))

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        by_name = {match_key(name): f for f in self.fields for name in (f.label, *f.aliases)}
        return by_name | {match_key(field.code): field for field in self.fields}


@dataclass(frozen=True)
class Header:
    layout: Layout
    row: int
    cells: Sequence[Any]


def find_header(sheet: Sheet, layouts: Iterable[Layout]) -> Header | None:
    """The row and layout that match best. Codes win over labels that sit above them."""
    layouts = list(layouts)
    named = [each for each in layouts if match_key(sheet.name) in map(match_key, each.sheet_names)]
    best, best_score = None, (2, 0)
    for row, cells in enumerate(islice(sheet.rows(), _ROWS_SEARCHED)):
        headings = [cell for cell in cells if isinstance(cell, str | float | int) and cell != ""]
        keys = {match_key(str(heading).partition("(")[0]) for heading in headings}
        for layout in named or layouts:
            if named or keys.intersection(map(match_key, layout.telltales)):
                texts = (heading for heading in headings if not as_text(heading).isdigit())
                codes = {field.code for field in map(layout.field_for, texts) if field}
                score = (len(codes), len(keys.intersection(map(match_key, codes))))
                if score > best_score or (best is None and score == best_score):
                    best, best_score = Header(layout, row, cells), score
        if best and row > best.row + 3:
            break
    return best
