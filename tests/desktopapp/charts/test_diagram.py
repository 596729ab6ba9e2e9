"""These tests check the geometry of the transition diagram, on random matrices."""

import random
from itertools import combinations, pairwise, permutations

import pytest
from PySide6.QtCore import QRectF

from core.model.configuration import Transition
from desktopapp.charts.diagram import DiagramDrawing
from tests.plants import configuration, msg

# These are the diagram at its smallest, in a large window, and in the PDF.
AREAS = QRectF(6, 0, 228, 250), QRectF(6, 0, 470, 570), QRectF(0, 0, 690, 620)


def random_plant(seed):
    """Return a plant whose configurations may share a PMax. Seed 0 has ten, and a full matrix."""
    chance = random.Random(seed)
    count, density = (chance.randint(1, 12), chance.random()) if seed else (10, 1)
    configs = tuple(
        configuration(
            f"C{number}",
            50,
            chance.choice([100, 200, 300, 400, 500]),
            can_start=chance.random() < density,
            can_stop=chance.random() < density,
        )
        for number in range(count)
    )
    transitions = tuple(
        Transition(source.id, target.id)
        for source, target in permutations(configs, 2)
        if chance.random() < density
    )
    return msg(configurations=configs, transitions=transitions)


def grown(box, margin):
    return box.adjusted(-margin, -margin, margin, margin)


def points_of(path):
    (polygon,) = path.toSubpathPolygons()
    return polygon.toList()


@pytest.mark.parametrize("seed", range(24))
def test_every_arrow_joins_its_two_boxes_and_passes_behind_none(seed):
    plant = random_plant(seed)
    drawing = DiagramDrawing.for_resource(plant)
    assert {transition.endpoints for transition in plant.transitions} <= set(drawing.moves)
    for area in AREAS:
        layout = drawing.layout(area)
        assert len(layout.boxes) == len(plant.configurations) + 1
        assert not any(
            one.intersects(other) for one, other in combinations(layout.boxes.values(), 2)
        )
        for move in drawing.moves:
            source, target = move
            points = points_of(layout.arrow(move))
            assert grown(layout.boxes[source], 0.1).contains(points[0])
            assert grown(layout.boxes[target], 0.1).contains(points[-1])
            # An arrow may touch its own boxes, and must keep 3 pixels clear of the others.
            barred = [
                grown(box, -0.1 if state in move else 3) for state, box in layout.boxes.items()
            ]
            for start, end in pairwise(points):
                piece = grown(QRectF(start, end).normalized(), 0.01)
                assert grown(area, 0.1).contains(piece)
                assert not any(map(piece.intersects, barred)), move


@pytest.mark.parametrize("seed", range(24))
def test_arrows_from_different_boxes_never_run_along_one_lane(seed):
    drawing = DiagramDrawing.for_resource(random_plant(seed))
    layout = drawing.layout(AREAS[0])
    upright_pieces = [
        (source, grown(QRectF(start, end).normalized(), 1.5))
        for source, target in drawing.moves
        for start, end in pairwise(points_of(layout.arrow((source, target))))
        if start.x() == end.x()
    ]
    assert len(upright_pieces) >= len(drawing.moves)
    for (source, piece), (other_source, other_piece) in combinations(upright_pieces, 2):
        assert source == other_source or not piece.intersects(other_piece)
