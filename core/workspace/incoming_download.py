"""This module reconciles the registrations of a download with what the store holds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from core.changes.completed_requests import CompletedRequest, is_shown_in, requests_not_in_effect
from core.changes.field_changes import (
    changes_between,
    holds,
    means_the_same,
    records_of,
    value_at,
    with_changes,
)
from core.changes.master_file import MasterFile
from core.changes.reconciliation import (
    ReconciledLine,
    ReconciledResource,
    Reconciliation,
)
from core.changes.reconciling import ReconcileOutcome, reconcile
from core.changes.value_texts import field_label, path_subject
from core.exchange.formats.template.given import GivenColumns
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.table import Table
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.restructure import apply_renames, with_configurations
from core.model.trade_day import today
from core.model.wording import first_few, list_text, pluralize
from core.store.store import Store
from core.workspace.master_files import read_master_files
from core.workspace.requests import Requests
from core.workspace.revisions import new_copy

_MAX_NAMED = 8


def reconcile_download(
    store: Store,
    registrations: Sequence[Resource],
    tables: Sequence[Table],
    day: date,
    reading: ReadingState,
) -> Reconciliation:
    """Return the outcomes for a download of a date, or raise InputError if it is out of date.

    Whatever the tables have no sheet or column for is kept as Stagecard has it.
    """
    if not registrations:
        raise InputError("There is no registration to reconcile. Choose a resource data template.")
    templates = [table for table in tables if isinstance(table, TemplateTable)]
    name = list_text(dict.fromkeys(table.sheet.file for table in templates))
    given = GivenColumns(templates)
    resource_ids = [registration.id for registration in registrations]
    drafts = store.resources(resource_ids)
    master_files = read_master_files(store, resource_ids)
    _refuse_if_older(master_files, name, day)
    registrations = [
        _with_known_spelling(read, [master_files[read.id].as_sent, drafts.get(read.id)])
        for read in registrations
    ]
    resources = {}
    for registration in registrations:
        master_file = master_files[registration.id]
        stored = drafts.get(registration.id)
        mine = None if stored is None or stored.limits_only else stored
        known = _known_registration(master_file, registration, day) or mine
        theirs = given.completed(registration, known)
        base = master_file.registration_on(day)
        parts = requests_not_in_effect(master_file, day)
        requested = [change for part in parts for change in part.changes]
        resources[registration.id] = ReconciledResource(
            copy=new_copy(master_file, theirs, day, name),
            stored_draft=stored,
            master_file=master_file,
            base=base,
            values=reconcile(base, theirs, mine, requested),
        )
    reconciliation = Reconciliation(day, resources, _completed_requests(store, resources, day))

    if day > today():
        message = f"The download's date, {day}, is still to come. An earlier one will be refused."
        reading.warn("file.download", message)
    _warn_of_kept_values(registrations, resources, reading)
    _warn_of_undone_requests(reconciliation, reading)
    _warn_of_partly_made_requests(reconciliation, reading)
    for line in reconciliation.lines:
        if line.value.outcome in (ReconcileOutcome.THEIRS, ReconcileOutcome.CONFLICT):
            for message in (*_request_warnings(line, day), *_card_warnings(store, line, day)):
                reading.warn("file.download", message, line.resource_id)
    return reconciliation


def _refuse_if_older(master_files: Mapping[str, MasterFile], name: str, day: date) -> None:
    newer = [
        f"{resource_id} ({copy.effective})"
        for resource_id, master_file in master_files.items()
        if (copy := master_file.latest_copy) and copy.effective > day
    ]
    if newer:
        raise InputError(
            f"{name} is dated {day}, which is older than CAISO's latest copy of "
            f"{first_few(newer, _MAX_NAMED)}. Check its date, or download the template again."
        )


def _known_registration(master_file: MasterFile, read: Resource, day: date) -> Resource | None:
    """Return the base, with each row that a request adds and that the download now has."""
    base = master_file.nearest_registration(day)
    sent = master_file.as_sent
    if base is None or sent is None or sent is base:
        return base
    downloaded = records_of(read)
    changes = changes_between(base, sent)
    added = [change for change in changes if change.adds_record and change.path in downloaded]
    return with_changes(base, added)


def _with_known_spelling(read: Resource, known: Sequence[Resource | None]) -> Resource:
    """Return a registration with its configuration IDs in the case that the store has them in."""
    known_ids = IdIndex(config.id for other in known if other for config in other.configurations)
    spellings = {
        config.id: known_ids.find(config.id) or config.id for config in read.configurations
    }
    renames = {old: new for old, new in spellings.items() if old != new}
    if not renames or len(set(spellings.values())) < len(read.configurations):
        return read
    return with_configurations(read, apply_renames(read.configurations, renames, "id"), renames)


def _completed_requests(
    store: Store, resources: Mapping[str, ReconciledResource], day: date
) -> list[CompletedRequest]:
    """Return the submitted requests that the download shows in full.

    For a resource that the download lacks, a copy that is newer than the request must show it.
    """
    numbers = {
        part.details.number
        for resource in resources.values()
        for part in resource.master_file.waiting
    }
    completed = []
    for request in Requests(store).listed() if numbers else ():
        if request.details.number not in numbers:
            continue
        master_files = read_master_files(store, set(request.resource_ids) - resources.keys())
        copies = {key: master_file.latest_copy for key, master_file in master_files.items()}
        for resource_id in resources.keys() & request.resource_ids:
            master_files[resource_id] = resources[resource_id].master_file
            copies[resource_id] = resources[resource_id].copy
        if all(
            (copy := copies[part.resource_id])
            and copy.revision > part.revision
            and is_shown_in(copy, part, master_files[part.resource_id])
            for part in request.parts
        ):
            completed.append(CompletedRequest(request, master_files, day))
    return completed


def _warn_of_kept_values(
    registrations: Sequence[Resource],
    resources: Mapping[str, ReconciledResource],
    reading: ReadingState,
) -> None:
    """Say which values the files have no place for, and so were kept as Stagecard had them."""
    labels: dict[str, None] = {}
    resource_ids = []
    for read in registrations:
        if changes := changes_between(read, resources[read.id].copy.registration):
            resource_ids.append(read.id)
        for path in (change.path for change in changes):
            records = "Transitions" if path.move else "Configurations"
            labels[field_label(path) if path.field else records] = None
    if labels:
        reading.warn(
            "file.download",
            "The download lacks sheets or columns, so Stagecard's own values were kept for "
            f"{first_few(resource_ids, 3)}: {first_few(list(labels), _MAX_NAMED * 2)}.",
        )


def _warn_of_undone_requests(reconciliation: Reconciliation, reading: ReadingState) -> None:
    """Name each accepted request that the download has the old values of."""
    subjects_by_request = defaultdict(list)
    for line in reconciliation.lines:
        if details := line.undone_request:
            subjects_by_request[line.resource_id, details].append(line.subject)
    for (resource_id, details), subjects in subjects_by_request.items():
        reading.warn(
            "file.download",
            f"{resource_id}: the download undoes {details.label.lower()}, which is recorded as "
            f"accepted from {details.effective}. It has the old value of "
            f"{first_few(subjects, _MAX_NAMED)}. If CAISO never made that change, record that it "
            "accepted only part of the request, or rejected it. Do that before you import, to "
            "keep your value in the draft.",
            resource_id,
        )


def _warn_of_partly_made_requests(reconciliation: Reconciliation, reading: ReadingState) -> None:
    """Name each waiting request of which the download has some changes, and lacks others."""
    partly_made: set[int] = set()
    lacking = defaultdict(list)
    for resource_id, resource in reconciliation.resources.items():
        download = resource.copy.registration
        for part in resource.master_file.waiting:
            for change in part.changes:
                if not holds(download, change):
                    subject = path_subject(change.path, resource.stored_draft, download)
                    lacking[part.details.number].append(f"{resource_id} › {subject}")
                elif not holds(resource.base, change):
                    partly_made.add(part.details.number)
    for number in sorted(partly_made & lacking.keys()):
        reading.warn(
            "file.download",
            f"The download has only some changes of request {number}. It lacks "
            f"{first_few(lacking[number], _MAX_NAMED)}. After the import, record which changes "
            "CAISO accepted: select the request in Change requests, and press Partly accepted. "
            f"The command is `request accept {number}`, with --only or --except.",
        )


def _request_warnings(line: ReconciledLine, day: date) -> Iterator[str]:
    """Yield a warning if a request that is on its way would overwrite what CAISO has changed."""
    path = line.value.path
    master_file = line.resource.master_file
    for part in requests_not_in_effect(master_file, day):
        if not any(change.path.overlaps(path) for change in part.changes):
            continue
        if not means_the_same(path, value_at(master_file.as_sent, path), line.value.theirs):
            yield (
                f"{line.resource_id}, {line.subject}: {part.details.label} still asks for "
                "something other than what CAISO now has. To keep CAISO's, take that request "
                "back or send another."
            )


def _card_warnings(store: Store, line: ReconciledLine, day: date) -> Iterator[str]:
    """Yield a warning if CAISO has removed a configuration that cards limit from that day on."""
    path = line.value.path
    if path.config is None or path.field or line.value.theirs is not None:
        return
    titles = [
        card.title
        for card in store.cards_between(line.resource_id, day, None)
        if card.limits_plant and any(segment.config == path.config for segment in card.segments)
    ]
    if titles:
        yield (
            f"CAISO no longer has {line.resource_id}'s configuration {path.config}. Check the "
            f"{pluralize(len(titles), 'card')} with limits on it: {first_few(titles, _MAX_NAMED)}."
        )
