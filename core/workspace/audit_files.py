"""This module lays out the audit trail and the shift handover, and writes them to a file."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from core.exchange.writing.cells import OutputTable
from core.exchange.writing.pages import ReportBlock, ReportPage
from core.exchange.writing.tables import write_tables
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.paths import is_pdf
from core.model.trade_day import clock_text
from core.workspace.audit import SHIFT_HOURS, AuditTrail, ShiftHandover
from core.workspace.due_items import DueRow
from core.workspace.exports import ExportReport

PrintPage = Callable[[Path, ReportPage], None]  # The core has no Qt, so a caller draws a PDF.

# A card of a year's hours has thousands of values, and an Excel cell holds 32,767 characters.
_MAX_DETAILS_IN_WORKBOOK = 250
_MAX_DETAILS_IN_PDF = 30
_MAX_DETAILS_IN_HANDOVER_PDF = 5
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f]")  # A workbook cannot hold one.


class _Section(NamedTuple):
    """A section is one sheet of a workbook, and one table of a PDF."""

    table: OutputTable
    block: ReportBlock


def export_trail(path: Path, trail: AuditTrail, print_page: PrintPage | None) -> ExportReport:
    """Write an audit trail as a workbook or, given `print_page`, as a PDF."""
    title = f"Audit trail of {trail.scope}"
    return _write(
        path, title, [_trail_section("Events", title, trail, _MAX_DETAILS_IN_PDF)], print_page
    )


def export_handover(
    path: Path, handover: ShiftHandover, print_page: PrintPage | None
) -> ExportReport:
    """Write a shift handover as a workbook or, given `print_page`, as a PDF."""
    trail_title = f"{handover.title}: events of {handover.trail.scope}"
    trail = _trail_section(
        f"Last {SHIFT_HOURS} hours", trail_title, handover.trail, _MAX_DETAILS_IN_HANDOVER_PDF
    )
    return _write(path, handover.title, [_due_section(handover), trail], print_page)


def _write(
    path: Path, title: str, sections: Sequence[_Section], print_page: PrintPage | None
) -> ExportReport:
    if print_page and is_pdf(path):
        print_page(path, ReportPage("", title, [section.block for section in sections]))
    elif path.suffix.lower() == ".xlsx":
        write_tables(path, [_printable(section.table) for section in sections], [".xlsx"])
    else:
        suffixes = ".xlsx or .pdf" if print_page else ".xlsx"
        raise InputError(f"{path.name}: the name must end in {suffixes}.")
    return ExportReport(written=True, findings=())


def _trail_section(heading: str, title: str, trail: AuditTrail, max_printed: int) -> _Section:
    labels = ("Recorded", "Stated time", "Resource", "Plant", "Card", "Author", "Event", "Details")
    sheet_rows = [
        (
            line.recorded_text,
            clock_text(line.stated_time) if line.stated_time else "",
            line.event.resource_id,
            trail.plant_name(line.event.resource_id),
            trail.card_title(line),
            line.event.author,
            line.headline,
            line.details_text(_MAX_DETAILS_IN_WORKBOOK, "\n"),
        )
        for line in trail.lines
    ]
    printed_rows = [
        (
            line.when_text.replace(" (", "\n("),
            trail.plant_name(line.event.resource_id),
            trail.card_title(line),
            line.event.author,
            "\n".join((line.headline, line.details_text(max_printed, "\n"))).strip(),
        )
        for line in trail.lines
    ]
    remark = "Times are Pacific." if trail.lines else "Nothing was recorded in this period."
    columns = ("When", "Plant", "Card", "Author", "What happened") if trail.lines else ()
    return _Section(
        OutputTable(heading, f"{title}. {remark}", _text_fields(labels), sheet_rows),
        ReportBlock(heading, [remark], columns, printed_rows),
    )


def _due_section(handover: ShiftHandover) -> _Section:
    labels = ("Due", "Plant", "Card", "What is needed")
    rows = [
        (
            _deadline_text(row),
            handover.trail.plant_name(row.first.resource),
            row.first.card_title(handover.day),
            "\n".join(row.messages),
        )
        for row in (*handover.due, *handover.out_now)
    ]
    remark = f"A time with no date is on {handover.day}." if rows else "No card needs anything."
    return _Section(
        OutputTable(
            "Still due", f"{handover.title}: still due. {remark}", _text_fields(labels), rows
        ),
        ReportBlock("Still due", [remark], labels if rows else (), rows),
    )


def _deadline_text(row: DueRow) -> str:
    if row.is_for_information:
        return "Nothing is due"
    if row.first.is_at_once:
        return "At once"
    return clock_text(row.first.due) if row.first.due else "No deadline"


def _text_fields(labels: Sequence[str]) -> list[Field]:
    codes = (label.upper().replace(" ", "_") for label in labels)
    return [
        Field(code, label, name=code, kind=FieldKind.TEXT, blank_value="", multiline=True)
        for code, label in zip(codes, labels, strict=True)
    ]


def _printable(table: OutputTable) -> OutputTable:
    rows = [[_CONTROL_CHARACTER.sub(" ", text) for text in row] for row in table.rows]
    return table._replace(rows=rows)
