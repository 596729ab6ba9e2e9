"""This module prints the registration form that goes with a template."""

from collections.abc import Sequence
from pathlib import Path

from core.changes.review import ChangeReview
from core.changes.timeline import describe_timeline
from core.model.configuration import Configuration, Transition
from core.model.fields import FieldKind, fields_of
from core.model.graph import OFF, State, allowed_moves
from core.model.resource import Resource
from desktopapp.charts.diagram import DiagramDrawing
from desktopapp.printing.document import PdfDocument
from desktopapp.widgets.theme import LIGHT

_PLANT_FIELDS = ("id", "name", "coordinator", "msg", "fuel", "pmin", "pmax", "min_up", "min_down")
_CONFIG_FIELDS = ("id", "name", "pmin", "pmax", "unit_sets", "min_up", "min_down", "ra_path_order")
_DIAGRAM_ROW_HEIGHT = 85
_TALLEST_DIAGRAM = 620


def registration_form(path: Path, review: ChangeReview, mark: str) -> None:
    """Write a PDF of a draft's changes, its plant and configurations, and their transitions.

    `mark` is a warning for every page, or blank.
    """
    draft = review.proposed
    document = PdfDocument(f"Registration of {draft.label}", mark)
    document.add_heading(f"Requested effective date: {review.effective}")
    document.add_paragraph(
        f"For submission on {review.submit_date}. {' '.join(describe_timeline(review))}"
    )
    document.add_heading("Changes")
    changes = [
        (change.subject, *change.old_and_new_text, change.classification)
        for change in review.changes
    ]
    document.add_table(("Change", "Accepted", "Requested", "Kind"), changes)
    document.add_heading("Plant")
    _add_records(document, Resource, _PLANT_FIELDS, [draft])
    if draft.configurations:
        document.add_heading("Configurations")
        _add_records(document, Configuration, _CONFIG_FIELDS, draft.configurations)
        document.add_heading("Transition matrix (minutes)")
        _add_transition_matrix(document, draft)
        _add_transition_diagram(document, draft)
    document.save(path)


def _add_records(
    document: PdfDocument, record_type: type, field_names: Sequence[str], records: Sequence[object]
) -> None:
    """Add a table with a row for each record and a column for each named field."""
    fields = [fields_of(record_type)[name] for name in field_names]
    rows = [
        [field.format_value(getattr(record, field.name)) for field in fields] for record in records
    ]
    numeric_columns = [
        column
        for column, field in enumerate(fields)
        if field.kind in (FieldKind.NUMBER, FieldKind.INTEGER)
    ]
    document.add_table([field.heading for field in fields], rows, numeric_columns)


def _add_transition_matrix(document: PdfDocument, draft: Resource) -> None:
    """Add a table that gives each allowed move's time in minutes, or "Yes" if it has no time."""
    labels: dict[State, str] = {OFF: "Off"}
    labels |= {config.id: config.label for config in draft.configurations}
    moves = allowed_moves(draft)

    def cell_text(source: State, target: State) -> str:
        if (source, target) not in moves:
            return ""
        transition = draft.transition(source or "", target or "")
        minutes = fields_of(Transition)["time"].format_value(transition.time) if transition else ""
        return minutes or "Yes"

    rows = []
    for source, label in labels.items():
        rows.append([label] + [cell_text(source, target) for target in labels])
    headings = ["From \\ to", *labels.values()]
    document.add_table(headings, rows, numeric_columns=range(1, len(headings)))


def _add_transition_diagram(document: PdfDocument, draft: Resource) -> None:
    # The diagram has a row for each distinct PMax, and one for Off.
    row_count = len({config.pmax for config in draft.configurations}) + 1
    document.add_picture(
        "Transition diagram",
        legend=[("▒", LIGHT.change, "RA path")],
        height=min(_TALLEST_DIAGRAM, _DIAGRAM_ROW_HEIGHT * row_count),
        paint=lambda painter, area: DiagramDrawing(draft).paint(painter, area, LIGHT),
    )
