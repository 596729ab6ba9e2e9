"""These tests cover daily prices, in a price list and as pasted closes."""

from datetime import date
from decimal import Decimal

import pytest

from core import StagecardError
from core.exchange.formats.closes import closes_from_text


@pytest.mark.parametrize("direction", [1, -1])
def test_a_price_list_may_have_stamps_gaps_and_error_words(workspace, write, direction):
    rows = [
        "2025-03-09 00:00:01,4.1,30",
        "2025-07-15 16:30,I/O Timeout,31",
        "2025-11-03T05:00Z,4.3,-9999",
    ]
    path = write("p.csv", "\n".join(["Date,Gas,GHG", *rows[::direction]]))
    report = workspace.imports.plan([path])
    assert {str(row.day): (row.gas, row.ghg) for row in report.prices} == {
        "2025-03-09": (Decimal("4.1"), 30),
        "2025-07-15": (None, 31),
        "2025-11-02": (Decimal("4.3"), None),
    }
    warnings = " ".join(finding.message for finding in report.findings)
    assert "'I/O Timeout' is not a number" in warnings
    assert "-9999 stands for no reading" in warnings


def test_two_price_lists_that_disagree_are_refused(workspace, write):
    paths = [write(f"{gas}.csv", f"Date,Gas\n2025-07-15,{gas}") for gas in (4, 5)]
    with pytest.raises(StagecardError, match="Make them agree"):
        workspace.imports.plan(paths)


def test_pasted_closes_are_read_as_a_price_list_is():
    text = "Day\tSettle ($/therm)\n13/07/2025\t0.31\n02/07/2025\tNA\n01/07/2025\t0.33\n"
    closes, warnings = closes_from_text("Futures", text)
    assert closes == [(date(2025, 7, 13), Decimal("3.1")), (date(2025, 7, 1), Decimal("3.3"))]
    assert "row 3: 'NA' is not a number" in warnings[-1]


def test_closes_need_no_dates():
    closes, warnings = closes_from_text("Futures", "3.1\n3.1\n\nn/a\n(0.25)\n")
    assert closes == [(None, Decimal(price)) for price in ("3.1", "3.1", "-0.25")]
    assert "A4 (n/a)" in warnings[0]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("7/1/2025\t3.1\n7/1/2025\t3.2", "an earlier row gives another"),
        ("7/1/2025\t3.1\n7/2/2025\t3.2O", "Futures, cell B2"),
        ("7/1/2025\t3.1\n3.2", "Futures, cell A2"),
        ("7/1/2025\t3.1\t3.2", "3 columns"),
    ],
)
def test_a_bad_close_is_refused_by_its_place(text, reason):
    with pytest.raises(StagecardError, match=reason):
        closes_from_text("Futures", text)


@pytest.mark.parametrize("gap", ["-9999", "-", "NA"])
def test_a_gap_among_undated_closes_is_left_out_and_named(gap):
    pasted = closes_from_text("Closes", f"4\n{gap}\n5\n")
    assert pasted.closes == [(None, 4), (None, 5)]
    assert "A2" in pasted.warnings[0]
