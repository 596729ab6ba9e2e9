"""The registration form that goes with a template."""

from collections.abc import Sequence
from pathlib import Path

from core.changes.review import Review
from core.changes.timeline import timeline
from core.model.configuration import Configuration, Transition
from core.model.fields import Kind, fields_of
from core.model.graph import OFF, Move, State, moves
from core.model.resource import Resource
from desktopapp.charts.diagram import Drawing
from desktopapp.printing.paper import Paper
from desktopapp.widgets.theme import LIGHT

_PLANT = ("id", "name", "coordinator", "msg", "fuel", "pmin", "pmax", "min_up", "min_down")
_CONFIGURATION = ("id", "name", "pmin", "pmax", "unit_sets", "min_up", "min_down", "ra_path_order")


def registration_form(path: Path, review: Review, mark: str) -> None:
    draft = review.draft
    paper = Paper(f"Registration of {draft.label}", mark)
    paper.heading(f"Requested effective date: {review.effective}")
    paper.paragraph(f"For submission on {review.submit}. {' '.join(timeline(review))}")
    paper.heading("Changes")
    changes = ((each.subject, *each.texts, each.weight) for each in review.changes)
    paper.table(("Change", "Accepted", "Requested", "Kind"), changes)
    _records(paper, "Plant", Resource, _PLANT, [draft])
    if draft.configurations:
        _records(paper, "Configurations", Configuration, _CONFIGURATION, draft.configurations)
        _matrix(paper, draft)
        paper.picture(
            "Transition diagram",
            [("▒", LIGHT.change, "RA path")],
            min(620, 85 * (len({each.pmax for each in draft.configurations}) + 1)),
            lambda painter, area: Drawing(draft).paint(painter, area, LIGHT),
        )
    paper.save(path)


def _records(
    paper: Paper, title: str, kind: type, names: Sequence[str], records: Sequence[object]
) -> None:
    fields = [fields_of(kind)[name] for name in names]
    paper.heading(title)
    paper.table(
        [field.heading for field in fields],
        ([field.text(getattr(record, field.name)) for field in fields] for record in records),
        [n for n, field in enumerate(fields) if field.kind in (Kind.NUMBER, Kind.WHOLE)],
    )


def _matrix(paper: Paper, draft: Resource) -> None:
    states: dict[State, str] = {OFF: "Off"} | {each.id: each.label for each in draft.configurations}
    allowed, time = moves(draft), fields_of(Transition)["time"]

    def text(move: Move) -> str:
        transition = draft.transition(move[0] or "", move[1] or "")
        given = time.text(transition.time) if transition else ""
        return (given or "Yes") if move in allowed else ""

    paper.heading("Transition matrix (minutes)")
    paper.table(
        ["From \\ to", *states.values()],
        ([name, *(text((source, target)) for target in states)] for source, name in states.items()),
        range(1, len(states) + 1),
    )
