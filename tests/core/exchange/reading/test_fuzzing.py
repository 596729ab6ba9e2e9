"""Whatever it is given, each parser gives a value or a message, and never a traceback."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import StagecardError
from core.exchange.formats.catalog import LAYOUTS
from core.exchange.formats.clipboard import block_from_text, text_from_block
from core.exchange.formats.weather.forecasts import forecasts_from_text
from core.exchange.reading.spans import parse_span
from core.exchange.reading.values import parse_entry
from core.model.fields import Field, FieldKind
from tests.oversized import price_workbook
from tests.plants import AUTUMN, msg, store_all

CHARACTERS = list("0123456789.,-+/:$()\"' \t\neE²٣")
TIME_PIECES = ["HE", "25", "2025-11-02", "2025-03-09", "01:00", "02:30", "24:00", "9999", "0001"]
TIME_WORDS = ["Jul", "pm", "PST", "Z", "+99:99", "from ", " to "]
OTHER_WORDS = ["nan", "inf", "1e400", "°F", "temp", "time", "MESA", "A", "PMIN", "Y"]
PIECES = CHARACTERS + TIME_PIECES + TIME_WORDS + OTHER_WORDS
near_misses = st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | st.text(max_size=12)
cells = st.sampled_from(
    ["", "1", "25", "-5", "MESA", "A", "2025-11-02", "2025-11-02 01:00", "LMP", "PMIN", "Y"]
)


def outcome(parse, refusal):
    """Return the message if parsing raises the expected kind of error, or else 'a value'."""
    try:
        parse()
    except refusal as error:
        return str(error)
    return "a value"


@pytest.mark.parametrize("kind", FieldKind)
@settings(max_examples=300)
@given(near_misses)
def test_values(kind, text):
    assert outcome(lambda: parse_entry(Field("X", "X", name="x", kind=kind), text), ValueError)


@settings(max_examples=400)
@given(near_misses)
def test_spans_and_forecasts(text):
    assert outcome(lambda: parse_span(text, AUTUMN), StagecardError)
    assert outcome(lambda: forecasts_from_text(text), StagecardError)


@settings(max_examples=300)
@given(near_misses)
def test_the_clipboard_always_gives_a_rectangle(text):
    with suppress(StagecardError):
        assert len({len(row) for row in block_from_text(text)}) <= 1


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.name)
@settings(max_examples=25)
@given(st.data())
def test_a_table_of_any_kind_is_refused_with_its_place_or_is_read_and_checked(
    workspace, write, layout, data
):
    if not workspace.fleet():
        store_all(workspace, msg())
    needed = {group[0] for group in layout.required_groups}
    codes = [
        field.code
        for field in layout.fields
        if field.code in needed or data.draw(st.integers(0, 3)) == 0
    ]
    likely = {"RES_ID": "MESA", "TRADE_DATE": "2025-11-02", "DATE": "2025-11-02"}
    lines = [
        [likely.get(code) or data.draw(cells | cells | near_misses) for code in codes]
        for _ in range(2)
    ]
    path = write("fuzz.csv", text_from_block([codes, *lines]).encode(errors="replace"))
    message = outcome(lambda: workspace.import_files([path]), StagecardError)
    assert message == "a value" or "fuzz.csv" in message


@settings(max_examples=150)
@given(st.integers(0, 10_000), st.binary(max_size=6), st.booleans())
def test_a_damaged_workbook(workspace, write, position, noise, inside):
    def damaged(data):
        offset = position % len(data)
        return data[:offset] + noise + data[offset + 3 :]

    path = write("fuzz.xlsx", price_workbook(damaged) if inside else damaged(price_workbook()))
    message = outcome(lambda: workspace.imports.plan([path]), StagecardError)
    assert message == "a value" or "fuzz.xlsx" in message
