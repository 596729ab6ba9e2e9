"""This module prints the audit trail and the shift handover."""

from pathlib import Path

from core.exchange.writing.pages import ReportPage
from desktopapp.printing.document import PdfDocument


def audit_report(path: Path, page: ReportPage) -> None:
    """Write a PDF of a page whose tables hold only text."""
    document = PdfDocument(page.title, landscape=True)
    for block in page.blocks:
        document.add_heading(block.heading)
        for line in block.lines:
            document.add_paragraph(line)
        if block.columns:
            document.add_table(block.columns, ([str(text) for text in row] for row in block.rows))
    document.save(path)
