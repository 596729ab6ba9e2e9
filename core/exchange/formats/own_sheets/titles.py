"""What a sheet says above its table, or in its tab's name."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import islice, zip_longest
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import as_text, match_key, parse_value
from core.model.errors import InputError
from core.model.fields import Field, Kind

_OTHER_LABELS = {
    **dict.fromkeys(("PLANT", "UNIT"), "RES_ID"),
    **dict.fromkeys(("DAY", "FOR"), "TRADE_DATE"),
    **dict.fromkeys(("MODE", "LEVEL", "STAGE"), "CONFIG_ID"),
}
_NOT_THE_DAY = re.compile(
    r"\b(printed|prepared|updated|created|revised|issued|saved|generated|sent|as of)\b", re.I
)
_SHORTEST_NAME = 3


class Titles:
    def __init__(self, sheet: Sheet, header: Header) -> None:
        self._sheet, self._header = sheet, header
        above = islice(enumerate(sheet.rows()), header.row)
        self._rows = [sheet.as_written(n, cells) for n, cells in above]
        lines = (" ".join(filter(None, map(_text, cells))) for cells in self._rows)
        self.lines = [*filter(None, lines), sheet.name]

    def labelled(self, wanted: Sequence[Field]) -> dict[str, Any]:
        """By code, the values that stand after or under their labels."""
        found = {}
        for row, column, field, raw in self._pairs({each.code: each for each in wanted}):
            try:
                conventions = Conventions(dates_from_1904=self._sheet.dates_from_1904)
                found[field.code] = parse_value(field, raw, conventions)
            except ValueError as error:
                if field.kind is Kind.DATE and (days := dates_in(as_text(raw))):
                    found[field.code] = days[0]
                    continue
                where = self._sheet.cell(row, column)
                raise InputError(f"{where} ({field.code}): {error}.") from error
        return found

    def dates(self) -> list[date]:
        lines = (_NOT_THE_DAY.split(line)[0] for line in self.lines)
        return [*dict.fromkeys(day for line in lines for day in dates_in(line))]

    def named(self, names: Mapping[str, str]) -> list[str]:
        """Of IDs with their names, those that are mentioned, and not just within another."""
        text, found = "\n".join(self.lines).casefold(), dict[tuple[str, str], None]()
        for key, name in names.items():
            for word in (each.casefold() for each in (key, name) if each.casefold() in text):
                is_telling = len(word) >= _SHORTEST_NAME or word == self._sheet.name.casefold()
                if word and is_telling and re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text):
                    found[word, key] = None
        whole = (key for word, key in found if not any(word in w and word != w for w, _ in found))
        return [*dict.fromkeys(whole)] or self._begun_by_tab(names)

    def _begun_by_tab(self, names: Mapping[str, str]) -> list[str]:
        """A tab has room for little more than a name's first word."""
        start = f"{self._sheet.name.strip().casefold()} "
        found = [key for key, name in names.items() if name.casefold().startswith(start)]
        return found if len(start) > _SHORTEST_NAME else []

    def _pairs(self, wanted: Mapping[str, Field]) -> Iterator[tuple[int, int, Field, Any]]:
        def field_for(cell: Any) -> Field | None:
            label = _text(cell).partition(":")[0]
            known = self._header.field_for(label)
            return wanted.get(known.code if known else "") or wanted.get(
                _OTHER_LABELS.get(match_key(label), "")
            )

        for row, (cells, below) in enumerate(zip_longest(self._rows, self._rows[1:], fillvalue=())):
            filled = [(n, cell) for n, cell in enumerate(cells) if _text(cell)]
            for (column, cell), after in zip_longest(filled, filled[1:]):
                if (field := field_for(cell)) is None:
                    continue
                if value := _text(cell).partition(":")[2].strip():
                    yield row, column, field, value
                elif after and not (field_for(after[1]) or _text(after[1]).endswith(":")):
                    yield row, after[0], field, after[1]
                elif column < len(below) and _text(below[column]) and not field_for(below[column]):
                    yield row + 1, column, field, below[column]


def _text(cell: Any) -> str:
    return as_text(cell).strip()
