"""Long text wraps in a PDF, and does not shrink the page."""

import pytest
from pypdf import PdfReader

from desktopapp.printing.document import PdfDocument
from tests.desktopapp.pdf import pages_of

LINK = "https://plant.invalid/work_orders?id=" + "0123456789abcdef" * 40 + "&a=<b>"
WAYS_TO_ADD = {
    "paragraph": lambda document, text: document.add_paragraph(text),
    "heading": lambda document, text: document.add_heading(text),
    "first cell": lambda document, text: document.add_table(["A", "B"], [[text, "1"]]),
    "last cell": lambda document, text: document.add_table(["A", "B"], [["1", text]]),
}


def largest_text_size(path):
    sizes = []

    def note_size(text, page_matrix, _text_matrix, _font, size):
        if text.strip():
            sizes.append(abs(size * page_matrix[0]))

    PdfReader(path).pages[0].extract_text(visitor_text=note_size)
    return max(sizes)


@pytest.mark.parametrize("way", WAYS_TO_ADD)
def test_a_long_link_wraps_whole(qapp, tmp_path, way):
    for name, text in (("short", "A pump"), ("long", LINK)):
        document = PdfDocument("Outage card")
        WAYS_TO_ADD[way](document, text)
        document.save(tmp_path / f"{name}.pdf")
    sizes = [largest_text_size(tmp_path / f"{name}.pdf") for name in ("short", "long")]
    assert sizes[1] == pytest.approx(sizes[0], rel=0.01)
    assert LINK in pages_of(tmp_path / "long.pdf")[0].replace(" ", "")
