"""These tests compare the graph rules and routes with walking every path of random matrices."""

from decimal import Decimal
from functools import partial
from itertools import pairwise, permutations

from hypothesis import given
from hypothesis import strategies as st

from core.model.configuration import Transition
from core.model.curves import StartSegment
from core.model.parameters import shipped_parameters
from core.model.routes import best_route, move_minutes
from core.rules.catalog import check_registration
from tests.plants import configuration, msg, rows


@st.composite
def plants(draw):
    names = "ABCDE"[: draw(st.integers(2, 5))]
    pairs = draw(st.sets(st.sampled_from(list(permutations(names, 2)))))
    minutes = st.integers(0, 90)
    configurations = tuple(
        configuration(
            name,
            50,
            100,
            can_start=draw(st.booleans()),
            can_stop=draw(st.booleans()),
            starts=rows(StartSegment, (0, draw(minutes))),
        )
        for name in names
    )
    transitions = rows(Transition, *((*pair, draw(minutes)) for pair in sorted(pairs)))
    return msg(configurations=configurations, transitions=transitions)


def every_path(plant):
    for length in range(1, len(plant.configurations) + 1):
        for path in permutations(plant.configurations, length):
            if all(plant.transition(source.id, target.id) for source, target in pairwise(path)):
                yield path


@given(plants())
def test_unreachable_configurations_and_dead_ends_agree_with_brute_force(plant):
    paths = list(every_path(plant))
    names = {config.id for config in plant.configurations}
    findings = check_registration(plant, shipped_parameters())

    def flagged(rule):
        return {finding.place.config for finding in findings if finding.rule == rule}

    assert flagged("msg.reachable") == names - {path[-1].id for path in paths if path[0].can_start}
    assert flagged("msg.returns") == names - {path[0].id for path in paths if path[-1].can_stop}


@given(plants())
def test_the_fastest_route_agrees_with_brute_force(plant):
    totals = [
        path[0].starts[0].start_time
        + sum(
            (plant.transition(source.id, target.id).time for source, target in pairwise(path)),
            Decimal(0),
        )
        for path in every_path(plant)
        if path[0].can_start and path[-1].id == "B"
    ]
    route = best_route(plant, "B", partial(move_minutes, plant))
    assert (route.total if route else None) == min(totals, default=None)


def test_the_fastest_route_counts_each_transition_from_its_order():
    # The direct move has the shorter ramp, 45 against 40 + 30, but needs 120 minutes' notice.
    moves = rows(Transition, ("A", "B", 40, 50), ("B", "C", 30), ("A", "C", 45, 120))
    plant = msg(transitions=moves)
    route = best_route(plant, "C", partial(move_minutes, plant))
    assert (route.configs, route.total) == (("A", "B", "C"), 60 + 50 + 30)
