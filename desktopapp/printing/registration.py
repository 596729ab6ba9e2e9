"""This module prints the form that goes with a change request's workbook."""

from collections.abc import Sequence
from pathlib import Path

from core.changes.request_review import RequestReview
from core.changes.timeline import describe_timeline
from core.costs.moved_costs import MOVED_COST_HEADINGS
from core.model.configuration import Configuration, Transition
from core.model.fields import FieldKind, fields_of
from core.model.graph import OFF, State, allowed_moves
from core.model.request import RequestState
from core.model.resource import Resource
from core.rules.finding import Finding
from core.workspace.packages import PackageForm
from desktopapp.charts.diagram import DiagramDrawing, ra_moves
from desktopapp.printing.document import PdfDocument
from desktopapp.widgets.theme import LIGHT

_PLANT_FIELDS = ("id", "name", "coordinator", "msg", "fuel", "pmin", "pmax", "min_up", "min_down")
_CONFIG_FIELDS = ("id", "name", "pmin", "pmax", "unit_sets", "min_up", "min_down", "ra_path_order")
_DIAGRAM_ROW_HEIGHT = 85
_TALLEST_DIAGRAM = 620


def request_form(path: Path, form: PackageForm) -> None:
    """Write the PDF of a request: who asks for what and when, and every value that changes."""
    review = form.review
    details = review.details
    subject = f"{len(review.reviews)} resources"
    if len(review.reviews) == 1:
        subject = review.reviews[0].proposed.label
    name = f"Change request {details.number}" if details.number else "Change request"
    document = PdfDocument(f"{name}: {subject}", form.mark)
    _add_details(document, form)
    if form.fill_report and form.fill_report.departures:
        document.add_heading("Where the workbook differs from this form")
        for sentence in form.fill_report.departures:
            document.add_paragraph(sentence)
    _add_changes(document, review)
    _add_costs(document, form)
    _add_findings(document, form.findings, len(review.reviews))
    for difference in review.changes:
        if difference.values:
            document.add_heading(
                f"{difference.place.resource} › {difference.subject}: all its data"
            )
            document.add_table(("Field", "Requested"), difference.values)
    for item in review.reviews:
        # A request for many plants stays short, unless it changes how one of them is built.
        if len(review.reviews) == 1 or item.is_fundamental:
            _add_registration(document, item.proposed)
    document.save(path, keep_headings_with_text=True)


def _add_details(document: PdfDocument, form: PackageForm) -> None:
    review = form.review
    details = review.details
    deciding = review.deciding_review
    assert deciding is not None
    if details.effective:
        document.add_heading(f"Accepted with effect from {details.effective}")
    else:
        document.add_heading(f"Requested effective date: {review.effective}")
    if details.state in (RequestState.REJECTED, RequestState.WITHDRAWN):
        document.add_heading(f"This request was {details.state}.")
    facts = {
        "Request": str(details.number or "Not recorded yet"),
        "Author": details.author,
        "Reviewer": details.reviewer or "Not reviewed",
        "Submission date": str(deciding.submit_date),
        "CAISO's reference": details.reference or "None",
        "Workbook": form.workbook,
    }
    document.add_table(list(facts), [list(facts.values())])
    document.add_paragraph(f"Reason: {details.reason or 'none given.'}")
    if details.can_become(RequestState.WITHDRAWN):  # Once it is settled, its notice is history.
        document.add_paragraph(" ".join(describe_timeline(deciding)))
    for item in review.reviews:
        for part in item.needed if item is not deciding else ():
            document.add_paragraph(
                f"The change to {item.draft.id} needs request {part.details.number}, so it cannot "
                f"take effect before that does, on {part.details.expected}."
            )


def _add_changes(document: PdfDocument, review: RequestReview) -> None:
    document.add_heading("Changes")
    rows = [
        (item.draft.id, change.subject, *change.old_and_new_text, change.classification)
        for item in review.reviews
        for change in item.changes
    ]
    document.add_table(("Resource", "Change", "Old", "Requested", "Kind"), rows)


def _add_costs(document: PdfDocument, form: PackageForm) -> None:
    """Add the costs that move. Their notes are often all the same, so each is given once."""
    day = form.review.reviews[0].submit_date
    document.add_heading(f"Costs that move, at the prices of {day}")
    if not form.costs:
        document.add_paragraph("No minimum load, start-up or transition cost moves.")
        return
    notes = list(dict.fromkeys(cost.note for cost in form.costs if cost.note))
    rows = [
        (cost.resource_id, *cost.texts()[:-1], str(notes.index(cost.note) + 1) if cost.note else "")
        for cost in form.costs
    ]
    document.add_table(("Resource", *MOVED_COST_HEADINGS), rows, numeric_columns=(2, 3, 4))
    for number, note in enumerate(notes, start=1):
        document.add_paragraph(f"Note {number}. {note}")


def _add_findings(document: PdfDocument, findings: Sequence[Finding], resource_count: int) -> None:
    """Add the errors and warnings. One that several resources share takes one row."""
    document.add_heading("What CAISO needs and the registration lacks, and other findings")
    resource_ids: dict[tuple[str, str, str], dict[str, None]] = {}
    for finding in findings:
        key = finding.severity.capitalize(), finding.message, finding.source
        resource_ids.setdefault(key, {})[finding.place.resource or ""] = None
    if not resource_ids:
        document.add_paragraph("Stagecard's rules find nothing lacking or wrong.")
        return
    rows = [
        (severity, "All" if len(ids) == resource_count > 1 else ", ".join(ids), message, source)
        for (severity, message, source), ids in resource_ids.items()
    ]
    document.add_table(("Severity", "Resource", "Finding", "Source"), rows)


def _add_registration(document: PdfDocument, plant: Resource) -> None:
    """Add the outline of a plant as the request leaves it."""
    document.add_heading(f"{plant.id} with these changes")
    _add_records(document, Resource, _PLANT_FIELDS, [plant])
    if plant.configurations:
        document.add_heading("Configurations")
        _add_records(document, Configuration, _CONFIG_FIELDS, plant.configurations)
        document.add_heading("Transition matrix (minutes)")
        _add_transition_matrix(document, plant)
        _add_transition_diagram(document, plant)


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
    drawing = DiagramDrawing.for_resource(draft, ra_moves(draft))
    document.add_picture(
        "Transition diagram",
        legend=[("━", LIGHT.accent, "Resource adequacy path")] if drawing.route else [],
        height=min(_TALLEST_DIAGRAM, _DIAGRAM_ROW_HEIGHT * len(drawing.boxes)),
        paint=lambda painter, area: drawing.paint(painter, area, LIGHT),
    )
