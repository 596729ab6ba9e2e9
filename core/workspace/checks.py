"""This module runs the rules on a draft, a day or a submission, with what a store holds."""

from collections.abc import Iterable
from dataclasses import replace

from core.changes.field_changes import changes_between
from core.changes.review import ChangeReview
from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy
from core.model.ambient import AmbientTables
from core.model.resource import Resource
from core.model.use_limits import UseLimits
from core.rules.catalog import (
    CHANGE_RULES,
    CONTRACT_RULES,
    MASTER_FILE_RULES,
    REFERENCE_ONLY_RULES,
    REGISTERED_COST_RULES,
    TEMPERATURE_RULES,
    USE_LIMIT_RULES,
    WORKBOOK_RULES,
    check_day,
    check_registration,
    check_schedule,
    errors_first,
    run_rules,
)
from core.rules.costs.bids import min_load_cap
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace.change_reviews import draft_request_reviews, pending_changes, price_for_review
from core.workspace.lookups import price_as_submitted, settings, template_columns
from core.workspace.master_files import read_master_file
from core.workspace.schedules import recent_plans, schedule


def findings(store: Store, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
    """Check the draft, its requests, the day, its use limits and temperatures, and RA contracts.

    Errors come first.
    """
    parameters = day.parameters if day else settings(store).parameters
    results = check_registration(draft, parameters) + reference_only_findings(store, [draft])
    results += master_file_findings(store, draft)
    for number, review in draft_request_reviews(store, draft).items():
        results += [
            replace(finding, place=replace(finding.place, request=number))
            for finding in run_rules(CHANGE_RULES, review)
        ]
    if day:
        results += _check_day_and_draft_costs(store, draft, day)
        if use_limits := store.document(UseLimits, draft.id):
            results += run_rules(USE_LIMIT_RULES, use_limits, day.day)
        if tables := store.document(AmbientTables, draft.id):
            for stage in day.resource.levels:
                points = tables.points_for(stage.config_id)
                results += run_rules(TEMPERATURE_RULES, day.resource, stage, points)
    adequacy = day.adequacy if day else store.document(Adequacy, draft.id)
    if adequacy:
        results += run_rules(CONTRACT_RULES, adequacy)
    return errors_first(results)


def reference_only_findings(store: Store, drafts: Iterable[Resource]) -> list[Finding]:
    """Check that each draft has what CAISO has accepted in each reference-only column."""
    columns = template_columns(store)
    if not columns.reference_only:
        return []
    return [
        finding
        for draft in drafts
        for finding in run_rules(REFERENCE_ONLY_RULES, pending_changes(store, draft), columns)
    ]


def master_file_findings(store: Store, draft: Resource) -> list[Finding]:
    """Check that the requests that were sent for a resource will have their effect."""
    return run_rules(MASTER_FILE_RULES, read_master_file(store, draft.id), draft)


def _check_day_and_draft_costs(store: Store, draft: Resource, day: PricedDay) -> list[Finding]:
    """Check the day and, if it uses a revision that differs from the draft, the draft's costs.

    A finding on that revision's registration is then prefixed with the revision's label, since the
    user is looking at the draft.
    """
    if day.revision is None or not changes_between(day.resource, draft):
        return day_findings(store, day)
    on_draft = run_rules(
        REGISTERED_COST_RULES, price_as_submitted(store, draft, day.day, day.registered_costs)
    )
    on_day = []
    for finding in day_findings(store, day):
        if finding in on_draft:
            continue
        if finding.place.is_in_registration:
            finding = replace(finding, message=f"{day.revision.label}: {finding.message}")
        on_day.append(finding)
    return on_draft + on_day


def day_findings(store: Store, day: PricedDay) -> list[Finding]:
    """Check a day's cards, costs and RA obligation, and its plan if one is stored."""
    plan = recent_plans(store, day.resource.id, day.day).get(day.day)
    if plan and day.min_load_costs:
        return check_day(day) + check_schedule(schedule(store, day))
    return check_day(day)


def submission_findings(store: Store, planned: ChangeReview) -> list[Finding]:
    """Check a workbook's registration as CAISO would on its submission date. Errors come first.

    CAISO judges a registered cost at the prices of the day on which it is submitted.
    """
    priced_draft = price_for_review(store, planned, planned.proposed)
    return errors_first(
        check_registration(planned.proposed, planned.parameters)
        + run_rules([*REGISTERED_COST_RULES, min_load_cap], priced_draft)
        + run_rules(REFERENCE_ONLY_RULES, planned.changes, template_columns(store))
        + run_rules([*CHANGE_RULES, *WORKBOOK_RULES], planned)
    )
