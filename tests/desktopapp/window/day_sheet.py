"""This module holds what the tests of typing share."""

from core.model.edit import Change, Edit
from core.model.trade_day import hours_of
from tests.plants import DAY, msg

FORM = "Identity and limits"
PMAX = "Plant PMax"


def stored_values(stored_card, config=None, field="pmax", day=DAY):
    """Return the value that a card gives in each hour that has one, by hour ending."""
    return {
        hour.ending: getattr(segment, field)
        for hour in hours_of(day)
        for segment in stored_card.segments
        if segment.config == config
        and segment.covers(hour.start)
        and getattr(segment, field) is not None
    }


def change(workspace, before, after):
    workspace.commit(Edit.from_changes("Their edit", Change(before, after)))


def on_day_sheet(start, *values, **options):
    user = start(msg(), *values, **options)
    user.tab("Outages", "Day sheet")
    return user, user.grid("Hours")
