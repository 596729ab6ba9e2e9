"""This module carries the qualifiers of a label, such as a form's "PMax (kW)", to the reader."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from core.exchange.formats.pasted.paste import (
    Paste,
    TextBlock,
    grid_layout,
)
from core.exchange.formats.pasted.tables import QUALIFIED_KINDS, cell_text, qualifiers_text
from core.exchange.reading.headings import FileHeading, parse_heading, parse_qualifiers
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.table import Table
from core.model.fields import Field


def is_named(label: str, is_name: Callable[[str], bool]) -> bool:
    """Return whether a label is a known name, with or without qualifiers."""
    return is_name(label) or is_name(parse_heading(label, is_name).name)


def read_labelled_value(
    paste: Paste, label: str, is_name: Callable[[str], bool] | None, field: Field, text: str
) -> str:
    """Return a value as it would be typed, given a label such as 'PMax (kW)'.

    `is_name` knows the names that the label may have. With None, it may have any, or none.
    """
    qualifiers = qualifiers_text(parse_heading(label, is_name) if is_name else qualifiers_in(label))
    if field.kind not in QUALIFIED_KINDS or not text.strip() or not qualifiers:
        return text
    name = parse_heading(field.label, lambda _: True).name or "Value"
    field = replace(field, code=name, label=name)
    block = [[name + qualifiers], [paste.complete_entry(field, text)]]
    return paste.read(partial(_read_one_cell, paste, block, field)) or text


def _read_one_cell(paste: Paste, block: TextBlock, field: Field, reading: ReadingState) -> str:
    """Return the value in a block of one heading and one cell, or "" if it is not a value."""
    table = Table(paste.sheet_of(block), Header(grid_layout([field]), 0, block[0]), reading)
    texts = []
    table.for_each_row(lambda row: texts.append(cell_text(paste, block, row, field.code)))
    return "".join(texts)


def qualifiers_in(text: str) -> FileHeading:
    """Return the qualifiers of a heading whose name is unknown, or which has none, as in 'kW'."""
    qualifiers = parse_qualifiers(text)
    return parse_heading(text) if qualifiers.leftovers else qualifiers


def with_qualifiers_of(written: str, name: str) -> str:
    """Return a heading that has this name, and all that a written one says besides its own name."""
    return name + qualifiers_text(qualifiers_in(written))
