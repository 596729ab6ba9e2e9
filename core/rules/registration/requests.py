"""This module checks what a request holds, and how it stands with the other requests and copies."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from core.changes.dependencies import (
    earlier_rejections,
    stranded_changes,
    unconfirmed_changes,
    undone_changes,
)
from core.changes.field_changes import holds
from core.changes.listing import path_text
from core.changes.master_file import MasterFile
from core.changes.partial_acceptance import RequestedChange, separated_changes
from core.changes.review import ChangeReview
from core.changes.value_texts import value_text
from core.model.configuration import Configuration
from core.model.field_change import FieldChange
from core.model.place import Place, WindowTable, place_in_table
from core.model.request import RequestPart, RequestState
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.wording import first_few, list_text
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule, tariff

_MAX_CHANGES_NAMED = 3


@rule(
    "change.incomplete",
    ERROR,
    tariff("27.8.2, 30.4.1.1.3"),
    "A configuration that a request adds has a ramp rate and start-up data, and a request takes "
    "neither away. Where CAISO's copy lacks them too, `msg.config-data` only warns. A ramp rate "
    "for each reserve or regulation service that is added is needed 'as applicable', so its lack "
    "is a warning.",
)
def incomplete(review: ChangeReview) -> Breaches:
    plant = review.proposed
    if not review.field_changes or not plant.msg or plant.is_storage:
        return
    baseline = review.baseline if review.baseline and review.baseline.msg else None
    for config in plant.configurations:
        before = baseline.configuration(config.id) if baseline else None
        lacking = [
            need for need in _lacking(config) if before is None or need not in _lacking(before)
        ]
        if lacking:
            _, table, column = lacking[0]
            yield Breach(
                place_in_table(plant, config, table, 0, column),
                f"CAISO needs {list_text([noun for noun, _, _ in lacking])} for {config.label}, "
                "which the draft lacks. Enter what is missing on the Configurations page.",
            )
        for row, service in enumerate(config.services):
            if service.ramp_rate is None and (before is None or service not in before.services):
                yield Breach(
                    place_in_table(plant, config, "services", row, "ramp_rate"),
                    f"CAISO needs a ramp rate for the {service.service} service of "
                    f"{config.label}, where one applies. Enter it on the Configurations page.",
                    severity=WARNING,
                )


@rule(
    "change.after-waiting",
    WARNING,
    OUR_READING,
    "No request that still waits for an answer takes effect first. A workbook holds only accepted "
    "changes and its own, so it has the old values of that request's fields.",
)
def after_waiting(review: ChangeReview) -> Breaches:
    effective = review.effective
    if effective is None:
        return
    own_paths = [change.path for change in review.field_changes]
    for part in review.master_file.waiting:
        wanted = part.details.wanted
        if wanted is None or wanted > effective or part in review.needed:
            continue
        lacked = [
            change
            for change in part.changes
            if not any(path.overlaps(change.path) for path in own_paths)
            and not holds(review.proposed, change)
        ]
        if lacked:
            yield Breach(
                _changes_place(review.draft),
                f"{part.details.label} is to take effect on {wanted}, and has no answer yet, so "
                f"this workbook lacks its change to {_names(review.draft, lacked)}. Record CAISO's "
                "answer first, or tell CAISO that only the listed changes are meant.",
            )


@rule(
    "change.same-date",
    WARNING,
    OUR_READING,
    "No waiting request gives a field another value for the same date.",
)
def same_date(review: ChangeReview) -> Breaches:
    for part in review.master_file.waiting:
        if part.details.wanted != review.effective or part in review.needed:
            continue
        their_changes = {change.path: change for change in part.changes if change.path.field}
        values = [
            f"{path_text(review.draft, change.path)} to {value_text(change.path, theirs.new)}"
            for change in review.field_changes
            if (theirs := their_changes.get(change.path)) and not holds(review.proposed, theirs)
        ]
        if values:
            yield Breach(
                _changes_place(review.draft),
                f"{part.details.label} has no answer yet, and sets "
                f"{first_few(values, _MAX_CHANGES_NAMED)} from {review.effective}, the same date "
                "as this one. Withdraw one of them, or tell CAISO which is meant.",
            )


@rule(
    "change.undone",
    WARNING,
    OUR_READING,
    "No request or copy of CAISO's record that has a later date undoes a change.",
)
def undone_later(review: ChangeReview) -> Breaches:
    effective = review.effective
    if effective is None or review.revision:
        return  # Once it is sent, `undone` reports this.
    for revision in review.master_file.expected:
        source = revision.source
        if isinstance(source, RequestPart):
            paths = [change.path for change in source.changes]
            is_later = revision.effective > effective and source not in review.needed
            changes = [
                change
                for change in review.field_changes
                if any(change.path.overlaps(path) for path in paths)
            ]
        else:
            is_later = revision.effective > effective
            is_later = is_later or (revision.effective == effective and bool(source.download))
            changes = list(review.field_changes)
        lost = [change for change in changes if not holds(revision.registration, change)]
        if is_later and lost:
            yield Breach(
                _changes_place(review.draft),
                f"The change to {_names(review.draft, lost)} would be undone on "
                f"{revision.effective} by {_title(revision)}. To keep the change, ask for a "
                "later date.",
            )


@rule(
    "change.undone",
    WARNING,
    OUR_READING,
    "A change that was sent, and that the draft still has, is not undone by a request or a copy "
    "that has a later date. A copy holds every request that takes effect by its date.",
)
def undone(master_file: MasterFile, draft: Resource) -> Breaches:
    changes_by_requests = defaultdict(list)
    for part, change, undone_by in undone_changes(master_file, draft):
        changes_by_requests[part.details, _title(undone_by), undone_by.effective].append(change)
    for (details, title, day), changes in changes_by_requests.items():
        advice = "Correct the request's date, or send the change again."
        if details.state is RequestState.ACCEPTED:
            advice += f" {_if_never_made(details.number)}"
        yield Breach(
            _changes_place(draft, details.number),
            f"{details.label} changes {_names(draft, changes)} from {details.expected}, but "
            f"{title} has another value from {day}, so the change is unsent again. {advice}",
        )


@rule(
    "change.not-in-download",
    WARNING,
    OUR_READING,
    "The first download after an accepted request has its changes. If it has the old values, "
    "CAISO may never have made them. The warning lasts until there is a newer copy.",
)
def not_in_download(master_file: MasterFile, draft: Resource) -> Breaches:
    changes_by_request = defaultdict(list)
    for part, change, copy in unconfirmed_changes(master_file):
        # While the draft has the change and it is unsent, `undone` reports it.
        is_unsent = holds(draft, change) and not holds(master_file.as_sent, change)
        if copy is master_file.latest_copy and not is_unsent:
            changes_by_request[part.details, copy.effective].append(change)
    for (details, day), changes in changes_by_request.items():
        yield Breach(
            _changes_place(draft, details.number),
            f"{details.label} is recorded as accepted from {details.effective}, but CAISO's copy "
            f"of {day} lacks its change to {_names(draft, changes)}. Cards and costs use the "
            f"change between those dates. {_if_never_made(details.number)}",
        )


@rule(
    "change.rejected-before",
    WARNING,
    OUR_READING,
    "A request does not repeat a change that CAISO rejected when it was last sent.",
)
def rejected_before(review: ChangeReview) -> Breaches:
    if review.revision:
        return  # It has been sent, so the user has decided.
    rejections = earlier_rejections(review.master_file, review.field_changes)
    for number in sorted(set(rejections.values())):
        changes = [item for item in review.field_changes if rejections.get(item.path) == number]
        yield Breach(
            _changes_place(review.draft),
            f"CAISO rejected the change to {_names(review.draft, changes)} in request {number}, "
            "and this request asks for it again. Leave it out, unless you mean to.",
        )


@rule(
    "change.accepted-apart",
    WARNING,
    OUR_READING,
    "When CAISO accepts part of a request, changes that had to be sent together get the same "
    "answer. This is checked only as the answer is recorded.",
)
def accepted_apart(
    changes: Sequence[RequestedChange], accepted: Sequence[RequestedChange]
) -> Breaches:
    subjects_by_resource = defaultdict(list)
    for item in separated_changes(changes, accepted):
        subjects_by_resource[item.resource_id].append(item.subject)
    for resource_id, subjects in subjects_by_resource.items():
        yield Breach(
            Place(resource_id, table=WindowTable.CHANGES),
            f"The change to {first_few(subjects, _MAX_CHANGES_NAMED)} of {resource_id} is not "
            "accepted, but one that goes with it is. That may leave a faulty registration in "
            "effect, so check it against CAISO's answer.",
        )


@rule(
    "change.needs-request",
    WARNING,
    OUR_READING,
    "A waiting request does not change a configuration or transition that only a rejected or "
    "withdrawn request would have added.",
)
def stranded(master_file: MasterFile, draft: Resource) -> Breaches:
    for number, path in stranded_changes(master_file).items():
        yield Breach(
            _changes_place(draft),
            f"Request {number} needs {path_text(draft, path)}, which no request before it now "
            f"adds. Withdraw request {number}, and send its changes again.",
        )


@rule(
    "change.before-submission",
    WARNING,
    OUR_READING,
    "A request is accepted from a date no earlier than its submission. This is checked only as the "
    "acceptance is recorded, since the submission may have been recorded late.",
)
def before_submission(part: RequestPart) -> Breaches:
    details = part.details
    if details.effective and details.submitted and details.effective < details.submitted:
        yield Breach(
            Place(part.resource_id, table=WindowTable.CHANGES),
            f"{details.label} was submitted on {details.submitted}, but is accepted from "
            f"{details.effective}, which is earlier. Cards and costs use it from then, so correct "
            "the date if it is mistyped.",
        )


def _lacking(config: Configuration) -> list[tuple[str, str, str]]:
    """Return the name, the table and the first column of each thing that CAISO needs."""
    lacking = []
    if not any(point.worst or point.best for point in config.ramp):
        lacking.append(("a ramp rate", "ramp", "mw"))
    # For a configuration that can start, the rule start.shape reports this already.
    if not config.starts and not config.can_start:
        lacking.append(("start-up data", "starts", "cooling_time"))
    return lacking


def _title(revision: Revision) -> str:
    source = revision.source
    return source.details.label.lower() if isinstance(source, RequestPart) else "CAISO's copy"


def _names(draft: Resource, changes: Iterable[FieldChange]) -> str:
    return first_few([path_text(draft, change.path) for change in changes], _MAX_CHANGES_NAMED)


def _if_never_made(number: int) -> str:
    return (
        f"If CAISO never made it, record that it accepted only part of request {number}, or "
        "rejected it."
    )


def _changes_place(draft: Resource, request: int | None = None) -> Place:
    return Place(draft.id, table=WindowTable.CHANGES, request=request)
