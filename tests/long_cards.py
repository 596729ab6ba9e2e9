"""This module builds cards that have lasted long, and edits one hour beside or within them."""

from dataclasses import replace
from decimal import Decimal

from core.model.segment import Segment
from core.model.trade_day import DAY, HOUR, hours_of, midnight
from core.workspace.cards import card_to_open
from tests.plants import card, out, published, store_all, two_on_one

EDITED = "edited"  # This is the key of the card to type on.


def hourly_card(first_day, days, levels=(None,), **values):
    """Return a forced derate of `two_on_one` with another PMax in every hour."""
    start = midnight(first_day)
    highest = {None: 280, "A": 95, "B": 190, "C": 280}
    segments = (
        Segment(
            start + n * HOUR, start + (n + 1) * HOUR, level, pmax=Decimal(highest[level] - n % 37)
        )
        for level in levels
        for n in range(len(hours_of(first_day)) if days == 1 else 24 * days)
    )
    usual = {"key": EDITED, "nature": "PLANT_TROUBLE", "outage_type": "FORCED", "discovered": start}
    return replace(card(day=first_day, **usual | values), segments=tuple(segments))


def submit(workspace, day, key):
    submission = workspace.correspondence.plan_submission([two_on_one()], day, key)
    assert submission.cards, submission.findings
    workspace.commit(submission.edit)


def draft(workspace, day, days, levels=(None,)):
    store_all(workspace, hourly_card(day - days // 2 * DAY, days, levels))


def draft_at_every_level(workspace, day, days):
    draft(workspace, day, days, (None, "A", "B", "C"))


def revised(workspace, day, days):
    draft(workspace, day, days)
    submit(workspace, day, EDITED)


def beside_an_outage(workspace, day, days):
    first_day = day - (days - 1) * DAY
    segment = Segment(midnight(first_day), None, curtailment=Decimal(15))
    outage = card(segment, day=first_day, name="Fan", discovered=midnight(first_day))
    store_all(workspace, outage, hourly_card(day, 1))


def beside_a_published_outage(workspace, day, days):
    """Store an outage with a row from each day's report, beside a card for the day."""
    first_day = day - (days - 1) * DAY
    segments = (
        Segment(
            midnight(first_day + n * DAY),
            midnight(first_day + (n + 1) * DAY),
            curtailment=Decimal(10 + n % 5),
        )
        for n in range(days)
    )
    store_all(workspace, published(*segments), hourly_card(day, 1))


def beside_a_unit_outage(workspace, day, days):
    """Store a unit outage that was never submitted, and a submitted card for each of its days."""
    first_day = day - (days - 1) * DAY
    earlier = (
        hourly_card(first_day + n * DAY, 1, key=f"day {n}", state="SUBMITTED")
        for n in range(days - 1)
    )
    outage = out("GT2", "00:00", day=first_day, key="unit", discovered=midnight(first_day))
    store_all(workspace, outage, *earlier, hourly_card(day, 1))


def beside_a_submitted_unit_outage(workspace, day, days):
    beside_a_unit_outage(workspace, day, days)
    submit(workspace, day, "unit")


def beside_a_unit_outage_sent_with_it(workspace, day, days):
    """Store an hourly card and a unit outage that lasts as long, and submit them together."""
    draft(workspace, day, days)
    first_day = day - days // 2 * DAY
    store_all(workspace, out("GT2", "00:00", day=first_day, discovered=midnight(first_day)))
    submit(workspace, day, None)


def type_one_hour(workspace, day, hour_index, values, level=None):
    """Enter values on the edited card as the sheet does, and return the edit and the new view."""
    opened = card_to_open(workspace.view("MESA", day).priced, EDITED)
    entries = {(level, hours_of(day)[hour_index]): values}
    edit = workspace.cards.edit_to_enter_hours("Type", opened, day, entries, {})
    workspace.commit(edit)
    return edit, workspace.view("MESA", day)
