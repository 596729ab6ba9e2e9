"""One outage may be on record twice: on two cards, or on a card and in CAISO's report."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.model.edit import Change
from core.model.trade_day import hours_of
from core.rules.catalog import check_day
from core.workspace.cards import LimitDrag
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    card,
    hours,
    msg,
    out,
    priced,
    published,
    span,
    store_all,
    two_on_one,
)

WEATHER = {"nature": "AMBIENT_DUE_TO_TEMP"}
TROUBLE = {"nature": "PLANT_TROUBLE"}


def findings(rule, *outages, **options):
    return [f for f in check_day(priced(two_on_one(), *outages, **options)) if f.rule == rule]


def plant_pmax(*outages, first=1, last=3):
    return [hour.pmax for hour in priced(msg(), *outages).limits[None][first - 1 : last]]


@pytest.mark.parametrize(
    ("row", "values", "pmax", "is_queried"),
    [
        (hours(2, pmax=270), WEATHER, [260, 270, 260], True),
        (hours(2, curtailment=45), WEATHER, [260, 255, 260], True),
        (hours(2, pmax=300), WEATHER, [260, 300, 260], True),
        (hours(2, pmin=60, reason=AMBIENT), WEATHER, [260, 260, 260], True),
        (hours(2, None, "C", pmax=250), WEATHER, [260, 260, 260], True),
        (hours(2, pmax=999), WEATHER, [260, 260, 260], True),  # It breaks a rule.
        (hours(4, pmax=270), WEATHER, [260, 260, 260], False),
        (hours(2, pmax=270), WEATHER | {"oms_id": "7"}, [260, 270, 260], False),
        (hours(2, pmax=270), WEATHER | {"oms_id": "8"}, [260, 230, 260], False),
        (hours(2, pmax=270), WEATHER | {"separate_from": ("7",)}, [260, 230, 260], False),
        (hours(2, pmax=270), WEATHER | {"state": "DENIED"}, [260, 260, 260], False),
        (hours(2, pmax=270), WEATHER | {"state": "CANCELLED", "oms_id": "7"}, [260] * 3, False),
        (hours(2, pmax=270), TROUBLE, [260, 230, 260], False),
    ],
)
def test_a_card_beside_a_published_ambient_derate(row, values, pmax, is_queried):
    outages = card(row, **values), published(hours(1, 3, curtailment=40), **WEATHER)
    assert plant_pmax(*outages) == pmax
    assert len(findings("card.published-match", *outages)) == is_queried


def test_another_shared_nature_counts_twice_until_it_is_linked():
    own = card(hours(2, 5, pmax=270), **TROUBLE)
    record = published(hours(1, 3, curtailment=40), oms_id="4412", **TROUBLE)
    (finding,) = findings("card.published-match", own, record)
    assert finding.message.startswith("HE2-3: ")
    assert "4412" in finding.message
    assert "may be one outage" in finding.message
    assert plant_pmax(own, record) == [260, 230, 230]
    linked = finding.remedy.changes[0].after
    separate = finding.other_remedy.changes[0].after
    assert plant_pmax(linked, record) == [260, 270, 270]
    assert plant_pmax(separate, record) == [260, 230, 230]
    for settled in (linked, separate):
        assert findings("card.published-match", settled, record) == []


def test_a_card_replaces_every_published_ambient_derate_but_another_cards():
    own = card(hours(2, pmax=270), **WEATHER)
    records = [published(hours(1, 3, curtailment=mw), oms_id=str(mw), **WEATHER) for mw in (5, 20)]
    assert plant_pmax(own, *records) == [275, 270, 275]
    offers = findings("card.published-match", own, *records)
    assert [finding.remedy.label for finding in offers] == ["Link to 5", "Link to 20"]
    assert plant_pmax(offers[0].other_remedy.changes[0].after, *records) == [275, 265, 275]

    other = card(hours(1, pmax=294), oms_id="5", name="Inlet", **WEATHER)
    assert plant_pmax(own, other, *records) == [274, 265, 275]
    (offer,) = findings("card.published-match", own, other, *records)
    assert offer.remedy.label == "Link to 20"


quarter_hour_rows = st.tuples(st.integers(0, 11), st.integers(1, 6), st.integers(0, 40))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(quarter_hour_rows, max_size=3), st.lists(quarter_hour_rows, max_size=3))
def test_one_weather_holds_minute_by_minute(own_rows, published_rows):
    def row(first, length, mw):
        times = (f"{q // 4:02}:{q % 4 * 15:02}" for q in (first, first + length))
        return span(*times, curtailment=mw)

    def in_force(rows, quarter):
        return [mw for first, length, mw in rows if first <= quarter < first + length]

    own = card(*(row(*values) for values in own_rows), **WEATHER)
    records = [
        published(row(*values), oms_id=str(number), **WEATHER)
        for number, values in enumerate(published_rows)
    ]
    intervals = priced(msg(), own, *records).intervals
    for quarter in range(18):
        lost = sum(in_force(own_rows, quarter)[-1:] or in_force(published_rows, quarter))
        instant = row(quarter, 1, 0).start
        assert [i.plant.pmax for _, i in intervals if i.start <= instant < i.end] == [300 - lost]


def test_the_repeated_hour_is_matched_by_itself():
    own = card(hours(25, day=AUTUMN, pmax=270), day=AUTUMN, **WEATHER)
    record = published(hours(1, 3, day=AUTUMN, curtailment=40), **WEATHER)
    limits = priced(msg(), own, record, day=AUTUMN).limits[None]
    assert [hour.pmax for hour in limits[:4]] == [260, 260, 270, 260]
    (finding,) = findings("card.published-match", own, record, day=AUTUMN)
    assert finding.message.startswith("HE25: ")


def test_deltas_own_ambient_card_and_caisos_record_count_once(workspace, shared):
    day = date(2024, 7, 19)
    workspace.import_files([shared / "public" / "caiso-outages-2024-07-19.csv"], all_resources=True)
    own = card(hours(16, day=day, pmax=831), resource_id="DELTA_2_PL1X4", day=day, **WEATHER)
    store_all(workspace, own)
    assert workspace.preview("DELTA_2_PL1X4", day)[15].pmax == 831
    offers = [f.remedy.label for f in workspace.check(["DELTA_2_PL1X4"], day) if f.remedy]
    assert offers == ["Link to 16197009"]


def test_saying_separate_needs_no_update_and_can_be_undone(workspace):
    own = card(hours(2, pmax=270), state="APPROVED", **WEATHER)
    store_all(workspace, msg(), own, published(hours(1, 3, curtailment=40), **WEATHER))
    (finding,) = [f for f in workspace.check(["MESA"], DAY) if f.rule == "card.published-match"]
    edit = workspace.edit_to_fix(finding, workspace.draft("MESA"), DAY, use_other_remedy=True)
    workspace.commit(edit)
    assert workspace.preview("MESA", DAY)[4].pmax == 230
    assert workspace.correspondence.status(workspace.cards.with_key(own.key)).status == "Approved"
    workspace.commit(edit.reversed())
    assert workspace.preview("MESA", DAY)[4].pmax == 270


def test_a_dragged_limit_lands_where_it_is_dropped_over_published_weather(workspace):
    own = card(hours(1, pmax=270), **WEATHER)
    weather = published(hours(1, 3, curtailment=40), **WEATHER)
    store_all(workspace, msg(), own, weather, published(hours(2, curtailment=9), oms_id="8"))
    drag = LimitDrag("pmax", hours_of(DAY)[1:2], Decimal(250))
    draft = workspace.draft("MESA")
    workspace.commit(workspace.cards.edit_to_drag_limit(draft, Change(own, own), None, drag))
    assert workspace.priced_day(draft, DAY).available_mw[:3] == [270, 250, 260]


@pytest.mark.parametrize(
    ("newer", "start"),
    [
        (card(hours(5, 12, pmax=270), **TROUBLE), "HE5-8: "),
        (card(hours(8, curtailment=30), **TROUBLE), "HE8: "),
        (card(hours(8, pmax=270), hours(8, None, "C", pmax=270), **TROUBLE), "HE8: "),
        (card(hours(8, pmax=100), oms_id="31"), "HE8: "),
        (card(hours(9, 12, pmax=270), **TROUBLE), None),
        (card(hours(5, 12, pmax=271), **TROUBLE), None),
        (card(hours(5, 12, pmax=270, ramp_rate=2), **TROUBLE), None),
        (card(hours(5, 12, pmax=270, unit="GT2"), **TROUBLE), None),
        (card(hours(5, 12, pmax=270), **WEATHER), None),
        (card(hours(5, 12, pmax=270), state="DENIED", **TROUBLE), None),
        (card(hours(5, 12, pmax=270), state="CANCELLED", **TROUBLE), None),
    ],
)
def test_the_newer_of_two_like_cards_is_queried(newer, start):
    older = card(hours(1, 8, pmax=270, unit="GT1"), number=3, name="A", oms_id="31", **TROUBLE)
    found = findings("card.duplicate", replace(newer, number=9), older)
    assert [(f.message[: len(start)], f.place.card) for f in found] == (
        [(start, newer.key)] if start else []
    )
    assert all("#3 " in finding.message for finding in found)


def test_the_same_equipment_out_twice_is_queried_whatever_the_natures():
    trip = out("GT2", "06:00", **TROUBLE)
    (finding,) = findings("card.duplicate", trip, out("gt2", "09:00", "10:00"))
    assert finding.message.startswith("HE10: ")
    assert findings("card.duplicate", trip, out("GT1", "09:00", **TROUBLE)) == []
    whole = hours(1, resource_out=True)
    assert len(findings("card.duplicate", card(whole, **TROUBLE), card(whole))) == 1


@pytest.mark.parametrize(
    ("later", "state", "count"),
    [
        (out("GT2", "09:00", outage_type="FORCED"), "DENIED", 1),
        (card(hours(10, pmax=100), outage_type="FORCED"), "DENIED", 1),  # It is the same loss.
        (card(hours(10, pmax=280, unit="GT2"), outage_type="FORCED"), "DENIED", 1),
        (card(hours(10, pmax=280), outage_type="FORCED"), "DENIED", 0),
        (out("GT1", "09:00", outage_type="FORCED"), "DENIED", 0),
        (out("GT2", "12:00", outage_type="FORCED"), "DENIED", 0),
        (out("GT2", "09:00", outage_type="PLANNED"), "DENIED", 0),
        (out("GT2", "09:00", outage_type="FORCED"), "CANCELLED", 0),
    ],
)
def test_a_forced_card_in_the_place_of_a_denied_one_is_queried(later, state, count):
    refused = out("GT2", "06:00", "12:00", outage_type="PLANNED", state=state, name="Borescope")
    found = findings("card.after-denial", later, refused)
    assert [(f.place.card, f.source) for f in found] == [(later.key, "Unconfirmed")] * count


def test_four_cards_that_are_alike_get_three_warnings_and_not_six():
    alike = [card(hours(2, pmax=270), key=str(n), number=n, **TROUBLE) for n in (3, 1, 4, 2)]
    assert [found.place.card for found in findings("card.duplicate", *alike)] == ["2", "3", "4"]


def test_a_card_that_repeats_two_different_cards_is_warned_of_both():
    morning = card(hours(2, pmax=270), key="1", number=1, **TROUBLE)
    evening = card(hours(20, pmax=250), key="2", number=2, **TROUBLE)
    both = card(hours(2, pmax=270), hours(20, pmax=250), key="3", number=3, **TROUBLE)
    found = findings("card.duplicate", morning, evening, both)
    assert [finding.message.partition(":")[0] for finding in found] == ["HE2", "HE20"]
