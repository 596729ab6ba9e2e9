from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from core.model.segment import Segment
from core.model.trade_day import hours_of
from core.outages.limits import day_intervals, hourly_limits
from tests.plants import AMBIENT, AUTUMN, DAY, SPRING, card, exact, hours, msg, span

MINUTE = timedelta(minutes=1)


def shown(ending, config, *cards):
    limits = hourly_limits(day_intervals(msg(), cards, DAY))[config][ending - 1]
    return limits.pmin, limits.pmax, limits.available


def test_curtailments_of_different_cards_add_and_stop_at_zero():
    first = card(hours(1, 2, pmax=250))
    second = card(hours(1, pmax=280), hours(2, pmax=10))
    assert shown(1, None, first, second) == (50, 230, True)
    assert shown(2, None, first, second) == (50, 0, False)


def test_within_a_card_the_later_row_wins():
    assert shown(1, None, card(hours(1, pmax=200), hours(1, pmax=260))) == (50, 260, True)


def test_the_plants_limits_bind_each_configuration():
    plant_level = card(hours(1, pmin=130, pmax=180, reason=AMBIENT))
    assert shown(1, "A", plant_level) == (130, 100, False)
    assert shown(1, "B", plant_level) == (130, 180, True)
    assert shown(1, "C", plant_level) == (210, 180, False)


def test_cancelled_cards_and_values_that_break_a_rule_count_for_nothing():
    cancelled = card(hours(1, pmax=0), state="CANCELLED")
    broken = card(hours(1, pmin=80, reason="ECONOMIC", pmax=301))
    assert shown(1, None, cancelled, broken) == (50, 300, True)


def test_an_hour_shows_its_tightest_limits_and_is_available_if_any_minute_is():
    limits = hourly_limits(day_intervals(msg(), [card(span("00:00", "00:59", pmax=0))], DAY))[None][
        0
    ]
    assert (limits.pmax, limits.varies, limits.available) == (0, True, True)


@st.composite
def days_of_cards(draw):
    day = draw(st.sampled_from([DAY, SPRING, AUTUMN]))

    def segment():
        start = hours_of(day)[0].start + draw(st.integers(-90, 400)) * MINUTE
        length = draw(st.none() | st.integers(1, 300))
        values = {
            "pmin": draw(st.none() | st.integers(40, 260)),
            "reason": draw(st.sampled_from([AMBIENT, AMBIENT, ""])),
            draw(st.sampled_from(["pmax", "curtailment"])): draw(st.none() | st.integers(0, 320)),
        }
        config = draw(st.sampled_from([None, None, "A", "B"]))
        return exact(Segment(start, length and start + length * MINUTE, config, **values))

    states = draw(st.lists(st.sampled_from(["DRAFT", "SUBMITTED", "CANCELLED"]), max_size=4))
    sizes = [draw(st.integers(1, 4)) for _ in states]
    cards = [
        card(*(segment() for _ in range(size)), state=state)
        for state, size in zip(states, sizes, strict=True)
    ]
    return day, cards


def by_brute_force(plant, cards, config, instant):
    """Return a level's PMin and PMax in one minute, straight from the rules' wording."""
    stage = plant.stage(config)
    raised = []
    lost = 0
    for day_card in cards:
        if day_card.state == "CANCELLED":
            continue
        this_card = 0
        for segment in day_card.segments:
            if segment.start <= instant and (segment.end is None or instant < segment.end):
                level = plant.stage(segment.config)
                if (
                    segment.config in (None, config)
                    and segment.reason
                    and (segment.pmin or 0) > level.pmin
                ):
                    raised.append(segment.pmin)
                if (
                    segment.config == config
                    and segment.pmax is not None
                    and segment.pmax <= stage.pmax
                ):
                    this_card = stage.pmax - segment.pmax
                if segment.config == config and segment.curtailment is not None:
                    this_card = segment.curtailment
        lost += this_card
    pmax = max(0, stage.pmax - lost)
    if config:
        pmax = min(pmax, by_brute_force(plant, cards, None, instant)[1])
    return max([stage.pmin, *raised]), pmax


@given(days_of_cards())
def test_combining_agrees_with_a_minute_by_minute_brute_force(drawn):
    day, cards = drawn
    plant = msg()
    for config, level_hours in hourly_limits(day_intervals(plant, cards, day)).items():
        for limits in (*level_hours[:8], level_hours[-1]):
            instants = (limits.hour.start + minute * MINUTE for minute in range(60))
            minutes = {by_brute_force(plant, cards, config, instant) for instant in instants}
            assert limits.pmin == max(pmin for pmin, _ in minutes)
            assert limits.pmax == min(pmax for _, pmax in minutes)
            assert limits.available == any(pmin <= pmax for pmin, pmax in minutes)
            assert limits.varies == (len(minutes) > 1)
