"""This module runs the rules on what a filled copy of the user's template would hold."""

from core.exchange.formats.template.filling.merging import TemplateMerge
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.rules.catalog import check_registration, run_rules
from core.rules.finding import Finding
from core.rules.registration import templates


def fill_findings(merge: TemplateMerge, wanted: Resource, parameters: Parameters) -> list[Finding]:
    """Return the findings on one resource in a filled copy, beyond those on `wanted` itself."""
    if not merge.left_alone:
        return []  # The copy holds what was checked already, as far as it has columns for it.
    errors = _errors(merge.result, parameters)
    for registration in (merge.in_template, wanted, merge.wanted):
        if errors and registration:
            known = {key for key, _ in _errors(registration, parameters)}
            errors = [(key, error) for key, error in errors if key not in known]
    return [
        *run_rules([templates.out_of_date], merge.result, [error for _, error in errors]),
        *run_rules([templates.differs], merge.result, [cell.field for cell in merge.left_alone]),
    ]


def _errors(registration: Resource, parameters: Parameters) -> list[tuple[object, Finding]]:
    """Return each error, with a key that is the same whichever row its record is in."""
    errors: list[tuple[object, Finding]] = []
    for finding in check_registration(registration, parameters):
        place = finding.place
        move = place.move
        if place.table == "transitions" and place.row is not None:
            move = registration.transitions[place.row].endpoints
        if finding.is_error:
            errors.append(((finding.rule, place.config, place.table, place.field, move), finding))
    return errors
