"""Random days of cards for `two_on_one`, none with an error."""

from datetime import timedelta

from hypothesis import strategies as st

from core.model.segment import Segment
from core.model.trade_day import midnight
from tests.plants import AMBIENT, card, exact

UNITS = st.sampled_from(["GT1", "GT2", "ST", "DB"])


@st.composite
def spans_on(draw, day):
    start = midnight(day) + timedelta(minutes=draw(st.integers(0, 40)) * 10)
    length = draw(st.none() | st.integers(1, 30))
    return start, length and start + timedelta(minutes=length * 10)


@st.composite
def typed_cards_on(draw, day, name):
    def row():
        config = draw(st.sampled_from([None, None, "A", "B", "C"]))
        values = {"curtailment": draw(st.integers(0, 6))}
        if config == "B" and draw(st.booleans()):
            values = {"pmin": draw(st.integers(121, 130)), "reason": AMBIENT}
        return exact(Segment(*draw(spans_on(day)), config, **values))

    return card(*(row() for _ in range(draw(st.integers(1, 4)))), day=day, name=name)


@st.composite
def cards_on(draw, day):
    cards = [draw(typed_cards_on(day, f"Typed {n}")) for n in range(draw(st.integers(0, 2)))]
    for n in range(draw(st.integers(1, 3))):
        fact = Segment(*draw(spans_on(day)), unit=draw(UNITS), unit_out=True)
        cards.append(card(fact, day=day, name=f"Out {n}"))
    return cards
