"""These tests check that the unsent losses do not depend on the day from which they are seen."""

from dataclasses import replace
from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from core.model.segment import Segment
from core.model.submission import Submission
from core.model.trade_day import midnight
from core.outages.unsent_losses import UnsentLosses
from tests.plants import DAY, card, exact, published, two_on_one

START = midnight(DAY)


@st.composite
def segments(draw):
    start = START + timedelta(hours=draw(st.integers(0, 8)) * 6)
    end = start + timedelta(hours=draw(st.integers(1, 6)) * 6)
    limit = draw(st.sampled_from([{"curtailment": 20}, {"pmax": 150}, {"pmax": 0}]))
    return exact(Segment(start, end, **limit))


@st.composite
def cards(draw, name):
    segment = draw(segments())
    if draw(st.booleans()):
        segment = Segment(segment.start, segment.end, unit="GT2", unit_out=True)
    typed = card(segment, name=name, oms_id=draw(st.sampled_from(["", name])))
    if draw(st.booleans()):
        return typed
    sent = draw(st.sampled_from([typed, card(draw(segments()))]))
    return replace(typed, state="SUBMITTED", submission=Submission(sent.typed_statement))


def by_hour(losses):
    instants = (START + timedelta(hours=hour) for hour in range(96))
    return [sum(loss.mw for loss in losses if loss.start <= at < loss.end) for at in instants]


@given(st.tuples(cards("1"), cards("2"), cards("3")), segments(), st.integers(1, 3))
def test_dividing_time_at_a_later_day_changes_no_loss(own_cards, published_segment, days):
    outages = [*own_cards, published(published_segment, oms_id="1")]
    whole = UnsentLosses(two_on_one(), outages, DAY)
    divided = UnsentLosses(two_on_one(), outages, DAY + timedelta(days=days))
    assert by_hour(divided.of_plant(START)) == by_hour(whole.of_plant(START))
    for own in own_cards:
        assert by_hour(divided.of_card(own)) == by_hour(whole.of_card(own))
        assert by_hour(divided.added_by(own, START)) == by_hour(whole.added_by(own, START))
