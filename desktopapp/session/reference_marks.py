"""This module shows which of a grid's fields a template has marked as reference only."""

from collections.abc import Iterable

from PySide6.QtWidgets import QLabel

from core.model.template_columns import SheetColumn, TemplateColumns
from desktopapp.session.grid.sheet import Heading, Sheet
from desktopapp.widgets.text import hint

MARK = " †"
_MEANING = "Reference only, as your template says. CAISO may not take a change to it."


def marked(
    headings: Iterable[Heading], record_type: type, columns: TemplateColumns
) -> list[Heading]:
    """Return the headings of a record's fields, with a mark on those that are reference only."""
    return [
        heading._replace(text=heading.text + MARK, tooltip=f"{heading.tooltip}\n{_MEANING}")
        if SheetColumn.of(record_type, heading.code) in columns.reference_only
        else heading
        for heading in headings
    ]


def marks_note() -> QLabel:
    """Return the line that explains the mark. Show it only where `has_marks`."""
    return hint(f"{MARK.strip()} {_MEANING}")


def has_marks(*sheets: Sheet) -> bool:
    headings = (heading for sheet in sheets for heading in (*sheet.rows, *sheet.columns))
    return any(heading.text.endswith(MARK) for heading in headings)
