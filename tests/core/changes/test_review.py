"""The expected dates in these tests were counted on the calendar of 2026-27."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core.changes.field_changes import changes_between
from core.changes.master_file import MasterFile
from core.changes.review import ChangeReview
from core.model.business_days import BusinessCalendar, default_holidays
from core.model.edit import Change, Edit
from core.model.parameters import shipped_parameters
from core.model.request import RequestDetails, RequestPart, RequestState
from core.model.settings import Freeze, Holiday, Settings
from core.model.trade_day import date_range
from core.rules.catalog import CHANGE_RULES, run_rules
from tests.plants import (
    card,
    changed,
    hours,
    msg,
    prices,
    single,
    store_all,
    with_config,
    with_transition,
)

SUBMIT = date(2026, 12, 21)
LONG_AGO = date(2026, 1, 5)
ORDINARY = with_transition(msg(), "A", "B", time=80)
FUNDAMENTAL = with_transition(msg(), "A", "B", time=81)


def december(day):
    return date(2026, 12, day)


def january(day):
    return date(2027, 1, day)


@pytest.fixture
def review(workspace):
    def reviewed(draft, *others, accepted=None, since=LONG_AGO, wanted=None):
        accepted = accepted or msg()
        store_all(workspace, accepted, *others)
        workspace.accept(draft.id, since)
        workspace.commit(Edit.from_changes("Change", Change(accepted, draft)))
        return workspace.changes(draft.id, SUBMIT, wanted)

    return reviewed


def severities(review, rule):
    return [finding.severity for finding in run_rules(CHANGE_RULES, review) if finding.rule == rule]


def test_the_usual_holidays_are_the_federal_ones_and_the_day_after_thanksgiving():
    days = " ".join(f"{day:%m-%d}" for day in sorted(default_holidays(2026)))
    assert days == "01-01 01-19 02-16 05-25 06-19 07-03 09-07 10-12 11-11 11-26 11-27 12-25"


@pytest.mark.parametrize(
    ("draft", "since", "settings", "earliest"),
    [
        (ORDINARY, december(1), Settings(), december(29)),
        (FUNDAMENTAL, LONG_AGO, Settings(), january(14)),
        (FUNDAMENTAL, december(1), Settings(), january(30)),
        (
            FUNDAMENTAL,
            LONG_AGO,
            Settings(overrides=(("notice_in_business_days", Decimal(0)),)),
            january(6),
        ),
        (ORDINARY, LONG_AGO, Settings(added_holidays=(Holiday(december(24)),)), december(30)),
        (ORDINARY, LONG_AGO, Settings(removed_holidays=(december(25),)), december(28)),
        (ORDINARY, LONG_AGO, Settings(freezes=(Freeze(december(28), january(3)),)), january(4)),
        (msg(), LONG_AGO, Settings(), None),
    ],
)
def test_the_earliest_effective_date(review, draft, since, settings, earliest):
    assert review(draft, settings, since=since).earliest == earliest


def test_a_first_registration_as_an_msg_is_fundamental(workspace):
    store_all(workspace, msg())
    result = workspace.changes("MESA", SUBMIT)
    assert [change.kind for change in result.changes] == ["msg-registered"]
    assert result.earliest == january(14)


def test_an_ordinary_revision_does_not_restart_the_sixty_days(review, workspace):
    review(ORDINARY)
    workspace.accept("MESA", december(15))
    workspace.commit(
        Edit.from_changes("Change", Change(ORDINARY, with_config(ORDINARY, "B", can_stop=True)))
    )
    assert workspace.changes("MESA", SUBMIT).earliest == january(14)


@pytest.mark.parametrize(
    ("since", "wanted", "last"),
    [
        (LONG_AGO, january(14), SUBMIT),
        (LONG_AGO, january(13), december(18)),
        (december(1), january(29), None),
    ],
)
def test_the_last_day_to_submit(review, since, wanted, last):
    assert review(FUNDAMENTAL, since=since).last_day_to_submit(wanted) == last


@pytest.mark.parametrize(
    ("draft", "wanted", "expected"),
    [
        (FUNDAMENTAL, january(14), []),
        (FUNDAMENTAL, january(13), ["error"]),
        (ORDINARY, december(28), ["error"]),
        (ORDINARY, december(29), ["warning"]),
        (ORDINARY, january(6), ["warning"]),
        (ORDINARY, january(7), []),
    ],
)
def test_notice(review, draft, wanted, expected):
    assert severities(review(draft, wanted=wanted), "change.notice") == expected


@pytest.mark.parametrize(("wanted", "expected"), [(january(30), []), (january(29), ["error"])])
def test_spacing(review, wanted, expected):
    assert (
        severities(review(FUNDAMENTAL, since=december(1), wanted=wanted), "change.spacing")
        == expected
    )


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [(december(30), ["error"]), (december(31), []), (january(13), []), (january(14), ["error"])],
)
def test_a_registered_cost_stays_30_days_and_starts_within_15_business_days(
    review, wanted, expected
):
    result = review(single(min_load_cost=7100), accepted=single(), since=december(1), wanted=wanted)
    assert severities(result, "change.registered-cost") == expected


@pytest.mark.parametrize(("gas", "earliest"), [(4, december(31)), (5, december(29))])
def test_once_proxy_cost_has_passed_it_the_lock_allows_a_move_to_proxy(review, gas, earliest):
    # Proxy cost is 1,500 MMBtu x gas + $50, against the registered $7,000.
    to_proxy = single(min_load_basis="PRXC")
    assert (
        review(to_proxy, prices(gas=gas), accepted=single(), since=december(1)).earliest == earliest
    )


@pytest.mark.parametrize(("last", "expected"), [(december(20), []), (december(21), ["error"])])
def test_freeze(review, last, expected):
    frozen = Settings(freezes=(Freeze(december(10), last),))
    assert severities(review(ORDINARY, frozen), "change.freeze") == expected


@pytest.mark.parametrize(("day", "expected"), [(december(28), []), (december(29), ["warning"])])
def test_a_card_past_the_effective_date_must_still_fit(review, day, expected):
    outage = card(hours(24, None, "A", day=day, pmax=95), day=day)
    result = review(with_config(msg(), "A", pmax=90), outage)
    assert severities(result, "change.outage-cards") == expected
    assert all(
        "by 2026-12-24" in finding.message
        for finding in run_rules(CHANGE_RULES, result)
        if "card" in finding.rule
    )


def test_a_new_registered_cost_gives_way_to_the_notice_of_a_fundamental_change(review):
    accepted = registered(msg(), 5000)
    result = review(registered(FUNDAMENTAL, 5100), accepted=accepted)
    assert result.earliest == january(14)  # This is 16 business days on, where the cost has 15.
    findings = run_rules(CHANGE_RULES, result)
    assert [(finding.severity, finding.source) for finding in findings] == [
        ("warning", "Our reading")
    ]


def test_a_registered_cost_that_is_sent_too_soon_names_the_first_day_for_it(review):
    result = review(single(min_load_cost=7100), accepted=single(), wanted=january(15))
    (finding,) = run_rules(CHANGE_RULES, result)
    assert finding.message.endswith("Submit it on 2026-12-23 or later.")
    assert finding.source == "BPM Attachment G"


@pytest.mark.parametrize(
    ("draft", "wanted", "source"),
    [
        (FUNDAMENTAL, december(29), "Tariff 27.8.1"),
        (ORDINARY, december(23), "Testimony in the 2010 filing"),
        (ORDINARY, december(30), "Testimony in the 2010 filing"),
    ],
)
def test_a_notice_cites_the_text_that_gives_it(review, draft, wanted, source):
    findings = run_rules(CHANGE_RULES, review(draft, wanted=wanted))
    assert [finding.source for finding in findings] == [source]


def registered(plant, cost):
    plant = changed(plant, use_limited=True, min_load_basis="REGC")
    for configuration in plant.configurations:
        plant = with_config(plant, configuration.id, min_load_cost=cost)
    return plant


@settings(max_examples=100)
@given(
    draft=st.sampled_from([msg(), ORDINARY, FUNDAMENTAL]),
    cost=st.sampled_from([5000, 5100]),
    submit=st.dates(december(1), january(31)),
    days_since_accepted=st.integers(-20, 90),
    freezes=st.lists(st.tuples(st.integers(-10, 70), st.integers(0, 40)), max_size=2),
    days=st.fixed_dictionaries(
        {},
        optional={
            "fundamental_notice_days": st.integers(1, 40),
            "ordinary_notice_days": st.integers(1, 20),
            "cost_window_days": st.integers(1, 20),
            "notice_in_business_days": st.booleans(),
        },
    ),
)
def test_no_two_rules_leave_a_change_without_a_date(
    draft, cost, submit, days_since_accepted, freezes, days
):
    accepted = registered(msg(), 5000)
    since = submit - timedelta(days_since_accepted)
    first_registration = RequestPart(
        resource_id="MESA",
        details=RequestDetails(number=1, state=RequestState.ACCEPTED, effective=since),
        revision=1,
        changes=tuple(changes_between(None, accepted)),
    )
    periods = tuple(
        Freeze(submit + timedelta(first), submit + timedelta(first + length))
        for first, length in freezes
    )
    calendar = BusinessCalendar(Settings(freezes=periods))
    parameters = replace(shipped_parameters(), **days)
    first = ChangeReview(
        draft=registered(draft, cost),
        field_changes=changes_between(accepted, registered(draft, cost)),
        master_file=MasterFile(parts=[first_registration]),
        submit_date=submit,
        parameters=parameters,
        calendar=calendar,
    )
    assume(first.changes)

    def has_no_error(day):
        later = replace(first, submit_date=day, requested_date=first.earliest)
        return all(finding.severity != "error" for finding in run_rules(CHANGE_RULES, later))

    assert any(has_no_error(day) for day in reversed(date_range(submit, first.earliest)))
    if first.first_day_to_submit:
        assert has_no_error(first.first_day_to_submit)
