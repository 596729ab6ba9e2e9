"""Where pasted cells land: by heading, by row name or ID, or else just as they are laid out."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.wording import first_few
from desktopapp.session.grid.sheet import Block, Placed, Sheet, Spot
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.dialogs import choose, front_window


@dataclass
class Pasted:
    """A block, less its headings."""

    columns: list[int | None]  # of the sheet, for each of its own; None is left out
    rows: Block
    names: list[str] | None = None  # of its rows
    remarks: list[str] = field(default_factory=list)

    def on_rows(self, rows: Mapping[int, Sequence[str]]) -> Placed:
        texts = {
            (row, column): text
            for row, each in rows.items()
            for column, text in zip(self.columns, each, strict=True)
            if column is not None
        }
        return Placed(texts, self.remarks)


def placed(sheet: Sheet, block: Block, selected: Sequence[Spot]) -> Placed:
    """As in Excel, a block repeats over a selection that it fits."""
    rows, columns = (sorted({spot[axis] for spot in selected}) for axis in (0, 1))
    height, width, top, left = len(block), len(block[0]), rows[0], columns[0]
    fits = len(rows) % height == 0 and len(columns) % width == 0
    if fits and len(selected) > height * width and not _is_headed(sheet, block, left):
        texts = {
            (row, column): block[rows.index(row) % height][columns.index(column) % width]
            for row, column in selected
            if sheet.cell(row, column).field
        }
        return Placed(texts, [])
    if own := sheet.arrange(block, top, left):
        return own
    pasted = (
        by_heading(sheet, block, left) or _by_row_name(sheet, block, left) or as_laid(block, left)
    )
    found = _named_rows(sheet, pasted) or _keyed_rows(sheet, pasted, top)
    return pasted.on_rows(found or dict(enumerate(pasted.rows, start=top)))


def as_laid(block: Block, left: int, *, has_names: bool = False) -> Pasted:
    columns: list[int | None] = [None] * has_names
    columns += range(left, left + len(block[0]) - has_names)
    return Pasted(columns, block, [each[0] for each in block] if has_names else None)


def by_heading(
    sheet: Sheet, block: Block, left: int, names_rows: Callable[[str], bool] = lambda _: False
) -> Pasted | None:
    """`names_rows` tells the heading of a column of row names. A blank corner is one too."""
    head, *rows = block
    named = next((n for n, text in enumerate(head) if names_rows(text)), None)
    if not _is_headed(sheet, block, left, named):
        return None
    named = 0 if named is None and not head[0].strip() else named
    pasted = Pasted([], rows, None if named is None else [each[named] for each in rows])
    unknown, calculated = list[str](), list[str]()
    for n, text in enumerate(head):
        column = None if n == named else sheet.column_named(text, left)
        if column is not None and column in pasted.columns:
            raise InputError(f"Two pasted columns are headed '{text}'. Nothing was changed.")
        is_locked = column is not None and not any(
            sheet.field(row, column) for row in range(len(sheet.rows))
        )
        if n != named and (column is None or is_locked) and any(each[n].strip() for each in rows):
            (calculated if is_locked else unknown).append(f"'{text.strip() or 'no heading'}'")
        pasted.columns.append(None if is_locked else column)
    for names, why in ((unknown, "no such column here"), (calculated, "cannot be typed in")):
        pasted.remarks += [f"Left out {first_few(names, 3)}: {why}."] if names else []
    return pasted


def _is_headed(sheet: Sheet, block: Block, left: int, named: int | None = None) -> bool:
    head = [text for n, text in enumerate(block[0]) if text.strip() and n != named]
    if not block[1:] or any(re.fullmatch(r"[-\d.,\s]+", text) for text in head):
        return False
    known = sum(sheet.column_named(text, left) is not None for text in head)
    return known > 0 and 2 * (known + (named is not None)) >= len(head)


def _by_row_name(sheet: Sheet, block: Block, left: int) -> Pasted | None:
    """Such as a form, copied with its labels."""
    rows = block[1:] if not any(block[0]) else block
    if (
        sheet.grows
        or not rows
        or not rows[0][1:]
        or any(each[0].strip().isdigit() for each in rows)
    ):
        return None
    pasted = as_laid(rows, left, has_names=True)
    return pasted if _named_rows(sheet, pasted) else None


def _named_rows(sheet: Sheet, pasted: Pasted) -> dict[int, list[str]] | None:
    if pasted.names is None or sheet.grows:
        return None
    found = {}
    for name, texts in zip(pasted.names, pasted.rows, strict=True):
        same = [n for n, each in enumerate(sheet.rows) if each.is_named(name) and n not in found]
        exact = [n for n in same if sheet.rows[n].text == name]
        if not same:
            return None
        found[(exact or same)[0]] = texts
    return found


def _keyed_rows(sheet: Sheet, pasted: Pasted, top: int) -> dict[int, list[str]] | None:
    """A row with a known ID is that record, wherever a sort has put it."""
    if not sheet.key_columns or sheet.key_columns[0] not in pasted.columns:
        return None
    columns = [each for each in sheet.key_columns if each in pasted.columns]
    spare = len(sheet.rows) - 1
    known: dict[object, list[int]] = {}
    for row in range(spare):
        known.setdefault(
            _key(sheet, columns, [sheet.cell(row, c).text for c in columns]), []
        ).append(row)
    homes: list[int | None] = []
    for laid, texts in enumerate(pasted.rows, start=top):
        same = known.get(
            _key(sheet, columns, [texts[pasted.columns.index(c)] for c in columns]), []
        )
        free = [row for row in same if row not in homes]
        homes.append(laid if laid in free else next(iter(free), None))
        if same and not free:
            name = texts[pasted.columns.index(columns[0])]
            raise InputError(f"Two pasted rows are both {name}. Nothing was changed.")
    moved = [home for laid, home in enumerate(homes, start=top) if home not in (None, laid)]
    if not moved:
        return None
    names = first_few([sheet.cell(row, columns[0]).text for row in moved if row is not None], 3)
    if top >= spare:
        confirm(f"{names}: already here.", "Update with what was pasted?", "Update")
    pasted.remarks.append(f"Matched to the rows that they name, and not by position: {names}.")
    new = count(spare)
    return {next(new) if h is None else h: t for h, t in zip(homes, pasted.rows, strict=True)}


def _key(sheet: Sheet, columns: Sequence[int], texts: Sequence[str]) -> tuple[str, ...]:
    def plainly(column: int, text: str) -> str:
        declared = sheet.field(0, column)
        with suppress(ValueError):
            text = declared.text(parse_entry(declared, text)) if declared else text
        return text.casefold()

    return tuple(map(plainly, columns, texts))


def confirm(headline: str, text: str, verb: str) -> None:
    if choose(front_window(), headline, text, verb) is None:
        raise CancelledError
