"""These tests rewrite a formula's references when rows move, or when it is copied."""

import pytest

from core.exchange.writing.editing.areas import CellRange, NewRow, RowShift
from core.exchange.writing.editing.formulas import copied_formula, with_rows_moved


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A2+$B$9+SUM(C2:C9,4:9,D:D)", "A2+$B$10+SUM(C2:C10,6:10,D:D)"),
        ("LOG10(A9)+1E9+Tax9.rate", "LOG10(A10)+1E9+Tax9.rate"),
        ('"A9"&T[A9]&T[[#This Row],[A9]]', '"A9"&T[A9]&T[[#This Row],[A9]]'),
        ("'It''s A9'!A9+Other!A9+[1]Here!A9", "'It''s A9'!A10+Other!A9+[1]Here!A9"),
        ("A6+SUM(A6:A8)", "#REF!+SUM(A8:A9)"),
    ],
)
def test_two_rows_are_added_after_the_third_and_the_sixth_is_removed(before, after):
    shift = RowShift([6], [NewRow(3, 3, (2, 9))] * 2)

    def new_rows(sheet, reference):
        rows = CellRange.parse(reference).rows
        return shift.moved_span(rows) if sheet in ("", "It's A9") else rows

    assert with_rows_moved(before, new_rows) == after


def test_a_copied_formula_keeps_its_absolute_references():
    assert copied_formula('A1+$A1+A$1+SUM(B:C)&"A1"', 2, 1) == 'B3+$A3+B$1+SUM(C:D)&"A1"'
