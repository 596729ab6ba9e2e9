"""This module chooses what goes into a submission package, and writes its workbook and form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from core.changes.request_review import RequestReview
from core.changes.review import ChangeReview
from core.costs.moved_costs import MovedCost
from core.exchange.formats.template.filling.merging import FillSource
from core.exchange.formats.template.filling.report import FillReport
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.paths import long_path, pdf_form_path
from core.model.place import WindowTable
from core.model.request import RequestDetails, RequestPart, RequestState
from core.model.resource import Resource
from core.model.trade_day import today
from core.model.wording import list_text
from core.rules.finding import Finding, has_errors
from core.store.journal import current_user
from core.workspace.exports import ExportReport, write_unless_errors
from core.workspace.requests import Requests
from core.workspace.templates import plan_workbook
from core.workspace.use_cases import UseCases


@dataclass(frozen=True, slots=True, kw_only=True)
class PackageForm:
    """This holds all that a package's PDF shows."""

    review: RequestReview
    findings: Sequence[Finding]
    costs: Sequence[MovedCost]
    workbook: str  # This is the name of the file that the form goes with.
    fill_report: FillReport | None
    mark: str  # This is a warning for every page, or blank.


class Packages(UseCases):
    """These use cases write one workbook and one PDF for a request. None of them stores a thing."""

    def review_to_send(
        self, drafts: Sequence[Resource], details: RequestDetails, fundamental: bool | None = None
    ) -> RequestReview:
        """Return the review of the drafts' unsent changes or, with none, of their waiting request.

        `fundamental` keeps only the changes of one kind. A waiting request keeps its own details.
        """
        requests = Requests(self._store)
        unsent = requests.unsent(drafts)
        chosen = {
            resource_id: paths
            for resource_id, items in unsent.items()
            if (paths := [i.change.path for i in items if fundamental in (None, i.is_fundamental)])
        }
        if chosen:
            return requests.review_unsent(chosen, details)
        ids = [draft.id for draft in drafts]
        waiting = [
            requests.review(request)
            for request in ([] if unsent else requests.listed(ids))
            if request.details.state is RequestState.SUBMITTED
        ]
        waiting = [review for review in waiting if fundamental in (None, review.is_fundamental)]
        if len(waiting) == 1:
            return waiting[0]
        if waiting:
            numbers = list_text(str(review.details.number) for review in waiting)
            raise InputError(
                f"No change is unsent, and requests {numbers} are waiting. Name the one to write "
                "again, with --request or on the Change requests page."
            )
        kind = {None: "", True: "fundamental ", False: "ordinary "}[fundamental]
        subject = f"The draft of {ids[0]} has no" if len(ids) == 1 else "No draft has any"
        raise InputError(f"{subject} {kind}change to submit.")

    def export(
        self,
        path: Path,
        review: RequestReview,
        force: bool,
        print_form: Callable[[Path, PackageForm], None],
        template: Path | None = None,
    ) -> ExportReport:
        """Write a request's workbook at the path, and its form beside it."""
        if not review.changes:
            raise InputError(f"{review.details.label} has no change to submit.")
        findings = Requests(self._store).findings(review)
        if not review.details.can_become(RequestState.WITHDRAWN):
            # CAISO's answer has settled the dates, and there is nothing left in them to mend.
            findings = [item for item in findings if item.place.table != WindowTable.CHANGES]
        if has_errors(findings) and not force:
            return ExportReport(written=False, findings=findings)
        if not review.details.author:
            review = replace(review, details=replace(review.details, author=current_user()))
        sources = [_source_of_review(item) for item in review.reviews]
        workbook = plan_workbook(self._store, path, sources, template, findings)

        def write(mark: str) -> FillReport | None:
            _check_can_replace(pdf_form_path(path))
            fill_report = workbook.write(mark)
            form = PackageForm(
                review=review,
                findings=workbook.findings,
                costs=Requests(self._store).moved_costs(review),
                workbook=path.name,
                fill_report=fill_report,
                mark=mark,
            )
            print_form(pdf_form_path(path), form)
            return fill_report

        return write_unless_errors(workbook.findings, force, write)


def as_stored_by(edit: Edit, review: RequestReview) -> RequestReview:
    """Return a review with the number, author and reviewer that an edit will give its request.

    The form is written before the request is recorded, and must name it as the store will.
    """
    parts = [change.after for change in edit.changes if isinstance(change.after, RequestPart)]
    if not parts:
        return review
    return replace(review, details=replace(parts[0].details, state=review.details.state))


def _source_of_review(review: ChangeReview) -> FillSource:
    master_file = review.master_file
    if not master_file.accepted:
        return FillSource(review.proposed)
    known = master_file.registrations_from(min(today(), review.submit_date))
    return FillSource(review.proposed, review.baseline, known)


def _check_can_replace(form: Path) -> None:
    """Raise InputError if an earlier form is locked, which would leave it beside a new workbook."""
    try:
        long_path(form).open("r+b").close()
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError as error:
        raise InputError(
            f"{form.name} cannot be replaced, so nothing was written. Close it if it is open, or "
            "choose another name."
        ) from error
