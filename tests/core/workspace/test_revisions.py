"""These tests check which revision a day uses, and what follows a renamed ID."""

from datetime import timedelta

from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails
from core.model.restructure import with_rewritten_configurations
from tests.plants import DAY, card, changed, hours, msg, prices, store_all, with_config

NEXT_DAY = DAY + timedelta(days=1)


def revise(workspace, after, renames=None):
    (before,) = workspace.drafts()
    workspace.commit(workspace.registrations.edit_to_change("Edit", before, after, renames))


def test_a_day_uses_the_revision_in_effect_and_with_none_the_draft(workspace):
    store_all(workspace, msg(), prices())
    workspace.accept("MESA", NEXT_DAY)
    revise(workspace, msg(om_cost=3.5))
    costs = [workspace.preview("MESA", day)[1].min_load_cost for day in (DAY, NEXT_DAY)]
    assert costs == [1800, 1750]  # 50 MW x ($32 + $0.50 + O&M)


def test_accepting_the_draft_accepts_the_revision_that_it_was_submitted_in(workspace):
    store_all(workspace, msg())
    chosen = {"MESA": [WHOLE_REGISTRATION]}
    review = workspace.requests.review_unsent(chosen, RequestDetails(submitted=DAY))
    workspace.commit(workspace.requests.edit_to_submit(review))
    assert workspace.priced_day(msg(), DAY + timedelta(days=99)).revision is None
    accepted = workspace.accept("MESA", NEXT_DAY)
    assert (accepted.number, accepted.submitted, accepted.effective) == (1, DAY, NEXT_DAY)


def test_renaming_a_configuration_leaves_the_cards_of_an_accepted_revision_alone(workspace):
    later = card(hours(1, None, "A", day=NEXT_DAY, pmax=90), day=NEXT_DAY)
    store_all(workspace, msg(), card(hours(1, None, "A", pmax=90)), later)
    workspace.accept("MESA", NEXT_DAY)
    rewrites = [
        (config, changed(config, id="LOW") if config.id == "A" else config)
        for config in msg().configurations
    ]
    revise(workspace, *with_rewritten_configurations(msg(), rewrites))
    assert [stored.segments[0].config for stored in workspace.cards.for_resource("MESA")] == [
        "LOW",
        "A",
    ]


def test_revisions_and_field_history_follow_a_new_resource_id(workspace):
    store_all(workspace, msg())
    workspace.accept("MESA", DAY)
    revise(workspace, with_config(msg(), "A", min_up=30))
    revise(workspace, with_config(msg(id="BUTTE"), "A", min_up=30))
    assert workspace.revisions.for_resource("BUTTE")[0].registration == msg(id="BUTTE")
    past = workspace.revisions.past_changes(workspace.draft("BUTTE"), 10)
    assert [(change.difference.subject, change.difference.new) for change in past] == [
        ("Plant › Resource ID", "BUTTE"),
        ("A › Minimum up time (min)", 30),
        ("First registration", True),
    ]
