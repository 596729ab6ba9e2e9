"""A block of hours gives the same limits pasted as imported, and those that it was made from."""

from dataclasses import dataclass
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.exchange.formats.clipboard import block_from_text
from core.exchange.formats.pasted.hourly_grid import HourlyGrid
from core.exchange.formats.pasted.hours import read_hours
from core.exchange.formats.pasted.paste import GridColumn, Paste
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.segment import Segment
from core.model.trade_day import HOUR, hour_at, hours_of
from tests.plants import AUTUMN, DAY, SPRING, msg, store_all

LIMITS = [(config, name) for config in (None, "A", "B") for name in ("pmin", "pmax")]
COLUMNS = [
    GridColumn(f"{config or 'Plant'} {name}", field=fields_of(Segment)[name], config=config)
    for config, name in LIMITS
]


@dataclass
class Pasted:
    limits: dict
    remarks: str
    questions: list


def pasted(text, day=DAY, left=1, answer="", decimal_mark="."):
    """Paste with the cursor on the plant's PMax, and press the button that has `answer` in it."""
    questions = []

    def choose(headline, _, *options):
        questions.append(headline)
        return next(index for index, option in enumerate(options) if answer in option)

    paste = Paste(COLUMNS, 0, left, choose, decimal_mark)
    grid = HourlyGrid(day, msg(), max_days=31, is_card=True)
    limits = {
        (hour, *LIMITS[column]): Decimal(value.replace(decimal_mark, "."))
        for (hour, column), value in read_hours(paste, grid, block_from_text(text)).items()
        if value
    }
    return Pasted(limits, " ".join(paste.remarks), questions)


def plant_pmax(result):
    assert {key[1:] for key in result.limits} == {(None, "pmax")}
    return {hour.ending: mw for (hour, _, _), mw in result.limits.items()}


@st.composite
def blocks(draw):
    """Return a day, some limits on it, and one of the ways in which a sheet may give them."""
    day = draw(st.sampled_from([DAY, DAY, SPRING, AUTUMN]))
    times = draw(st.sampled_from(["HE", "HE label", "beginning", "from 0", "UTC", "zone column"]))
    has_spans = times in ("UTC", "zone column")
    is_across = not has_spans and draw(st.booleans())
    hours = list(hours_of(day))
    if times in ("beginning", "from 0"):
        hours = [hour for hour in hours if hour.ending <= 24]
    if not is_across and times != "from 0":
        hours = draw(st.lists(st.sampled_from(hours), min_size=1, max_size=6, unique=True))
    limits = draw(st.lists(st.sampled_from(LIMITS), min_size=1, max_size=3, unique=True))
    unit, factor = draw(st.sampled_from([("", 1), (" (MW)", 1), (" (kW)", 1000), (" kW", 1000)]))
    first_mw = draw(st.decimals(50, 90, places=1))
    expected = {
        (hour, *limit): first_mw + row + 30 * column
        for row, hour in enumerate(hours)
        for column, limit in enumerate(limits)
    }

    def time_cells(hour):
        stamps = [f"{instant:%Y-%m-%d %H:%M}" for instant in (hour.start, hour.end)]
        by_style = {"HE": [hour.ending], "HE label": [f"HE{hour.ending:02}"], "UTC": stamps}
        return {**by_style, "zone column": [*stamps, "UTC"]}.get(times, [hour.ending - 1])

    time_headings = {
        "beginning": ["Hour beginning"],
        "from 0": ["Hour"],
        "UTC": ["Start (UTC)", "End (UTC)"],
        "zone column": ["START", "END", "Time zone"],
    }.get(times, ["HE"])
    rows = [[*time_headings, *(f"{config or 'Plant'} {name}{unit}" for config, name in limits)]]
    for hour in hours:
        rows.append([*time_cells(hour), *(expected[hour, *limit] * factor for limit in limits)])
    if draw(st.booleans()):
        rows.append(["Total", *[""] * (len(time_headings) - 1), *[9999] * len(limits)])
    if is_across:
        rows = list(zip(*rows, strict=True))
    elif draw(st.booleans()):
        rows += [[], ["Note: checked by the day shift"]]
    titles = [["Resource:", "MESA"], [] if has_spans else ["Date:", day], []]
    return day, expected, "\n".join("\t".join(map(str, row)) for row in [*titles, *rows])


def test_a_block_pasted_and_the_same_block_imported_give_the_same_limits(workspace, tmp_path):
    store_all(workspace, msg())
    path = tmp_path / "block.tsv"

    @settings(max_examples=50)
    @given(blocks())
    def check(example):
        day, expected, text = example
        path.write_text(text)
        imported = {
            (hour_at(segment.start + offset * HOUR), segment.config, name): getattr(segment, name)
            for card in workspace.imports.plan([path]).cards
            for segment in card.segments
            for offset in range((segment.end - segment.start) // HOUR)
            for name in ("pmin", "pmax")
            if getattr(segment, name) is not None
        }
        assert pasted(text, day).limits == imported == expected

    check()


FROM_0 = "\n".join(f"{hour}\t{200 + hour}" for hour in range(24))


@pytest.mark.parametrize(
    ("text", "expected", "remark"),
    [
        ("Hour (beginning)\tPMax\n8\t210", {9: 210}, "beginning"),
        ("HB8\t210\nHB9\t220", {9: 210, 10: 220}, "beginning"),
        ("Hour beginning\t8\t9\nPMax\t210\t220", {9: 210, 10: 220}, "beginning"),
        (FROM_0, {hour + 1: 200 + hour for hour in range(24)}, "beginning"),
        ("HE (UTC)\tPMax\n16\t210", {9: 210}, "UTC"),
        ("Hours in UTC\nHE\tPMax\n16\t210", {9: 210}, "Left out 'Hours in UTC'"),
        ("PMax (kW)\n210000\n220500", {1: 210, 2: Decimal("220.5")}, "kW"),
        ("PMax\nkW\n210000", {1: 210}, "kW"),
        ("HE\tLimit (kW)\n9\t210000", {9: 210}, "kW"),
        ("HE\tkW\n9\t210000", {9: 210}, "kW"),
        ("kW\tHE9\tHE10\nPMax\t210000\t220000", {9: 210, 10: 220}, "kW"),
        ("All values in kW\nHE\tPMax\n9\t210000", {9: 210}, "kW"),
        ("HE\tPMax\tUOM\n9\t210000\tkW\n10\t220\tMW", {9: 210, 10: 220}, "kW"),
        ("210000\tkW\n220\tMW", {1: 210, 2: 220}, "kW"),
        ("RES_ID\tHE\tPMax\nSOLO\t9\t5\nMESA\t9\t210", {9: 210}, "Left out 'SOLO'"),
        ("HE\tPMax\tNature of work\n9\t210\tPLANT_TROUBLE", {9: 210}, "Left out 'Nature of work'"),
        ("HE\tPMax\tCurtailment\n9\t210\t\n10\t\t5", {9: 210}, "Left out 'Curtailment'"),
    ],
)
def test_what_a_block_says_is_applied_and_announced(text, expected, remark):
    result = pasted(text)
    assert plant_pmax(result) == expected
    assert remark in result.remarks
    assert "UOM" not in result.remarks


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("HE\tPMax (%)\n9\t70", "percent"),
        ("PMax %\n70", "percent"),
        ("HE\tB (%)\n9\t70", "percent"),
        ("HE\tAvailable (%)\n9\t70", "percent"),
        ("%\tHE9\tHE10\nPMax\t70\t70", "percent"),
        ("HE\tPMax\n9\t70%", "70%"),
        ("HE\tPrice ($/MWh)\n9\t70", r"\$/MWh"),
        ("Start\tEnd\tPMax\n2025-07-15 08:20\t2025-07-15 10:00\t210", "not whole hours"),
        ("Start\tEnd\tPMax\n2025-07-15 08:00\t\t210", "has no end"),
        ("PMax\n210000\nNote: all values in kW", "kW"),
        ("\tHE9\tHE10\nPMax\t210000\t1\nNote: all values in kW", "kW"),
        ("Time zone\nMESA\nUnit\n1", "block"),
        ("HE\tPMax\n25\t210", "no hour 'HE25'"),
        ("HE\tCONFIG_ID\tPMax\n9\tZ\t210", "no configuration 'Z'"),
    ],
)
def test_what_cannot_be_applied_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=f"{cause}.*Nothing was changed"):
        pasted(text)


def test_a_block_of_several_days_goes_to_each_once_agreed():
    result = pasted("Date\tHE\tPMax\n7/15/2025\t24\t210\n7/16/2025\t1\t220")
    assert result.questions == ["The block is 2 days long."]
    first, second = (hour for hour, _, _ in result.limits)
    assert (first, second.start) == (hours_of(DAY)[-1], first.end)


def test_a_block_that_names_no_level_goes_to_the_cursors_and_says_so():
    result = pasted("HE\tPMax\n9\t190", left=4)
    assert [key[1:] for key in result.limits] == [("B", "pmax")]
    assert "where the cursor is" in result.remarks


def test_an_ambiguous_number_takes_the_computers_decimal_mark():
    text = "HE\tPMax\n9\t210,125\n10\t=200+1,125"
    expected = {9: Decimal("210.125"), 10: Decimal("201.125")}
    assert plant_pmax(pasted(text, decimal_mark=",")) == expected
