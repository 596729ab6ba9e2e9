"""This module reports the differences between two registrations, for several commands."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from core.changes.differences import Difference
from core.costs.moved_costs import MOVED_COST_HEADINGS, MovedCost
from core.model.bids import CostKind
from core.model.other_columns import is_other_field
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.request_reading import PendingChange


def report_differences(output: Output, differences: Sequence[Difference]) -> None:
    """Put the differences under the JSON key "changes", and print them as a table if any."""
    output.json["changes"] = [difference_json(difference) for difference in differences]
    if differences:
        rows = (_difference_row(difference) for difference in differences)
        output.print_table(("Resource", "Change", "Old", "New", "Kind", "Why"), rows)


def report_pending_changes(output: Output, pending: Sequence["PendingChange"]) -> None:
    """Report changes with their requests, and then all the data of whatever they add."""
    output.json["changes"] = [
        difference_json(item.difference)
        | {"request": item.request.number if item.request else None, "sent": item.is_sent}
        for item in pending
    ]
    if pending:
        rows = ([_request_text(item), *_difference_row(item.difference)[1:]] for item in pending)
        output.print_table(("Request", "Change", "Old", "New", "Kind", "Why"), rows)
    for difference, _ in pending:
        if difference.values:
            output.print_table((difference.subject, "Value"), difference.values)


def report_moved_costs(output: Output, costs: Sequence[MovedCost], priced_on: date) -> None:
    """Put the costs under the JSON key "costs", and print them as a table if there are any."""
    output.json["costs"] = [
        {
            "config": cost.key.config,
            "kind": cost.key.kind.lower(),
            "target": cost.key.target,
            "segment": cost.key.segment if cost.key.kind is CostKind.START_UP else None,
            "old": cost.old,
            "new": cost.new,
            "missing": cost.missing,
        }
        for cost in costs
    ]
    if costs:
        output.print_text(f"Costs that move, at the prices of {priced_on}:")
        output.print_table(MOVED_COST_HEADINGS, (cost.texts() for cost in costs), (1, 2, 3))


def _request_text(item: "PendingChange") -> str:
    if item.request is None:
        return "Unsent"
    return f"{item.request.number}, {item.request.state}"


def _difference_row(difference: Difference) -> list[str]:
    old_text, new_text = difference.old_and_new_text
    resource_id = difference.place.resource or ""
    return [
        resource_id,
        difference.subject,
        old_text,
        new_text,
        difference.classification,
        difference.why,
    ]


def difference_json(difference: Difference) -> dict[str, Any]:
    place = difference.place
    old_text, new_text = difference.old_and_new_text
    old, new = difference.old, difference.new
    if is_other_field(difference.path.field):
        old, new = old or None, new or None  # Such a column holds a blank as an empty text.
    return {
        "kind": difference.kind,
        "fundamental": difference.fundamental,
        "resource": place.resource,
        "config": place.config,
        "field": place.field.code if place.field else None,
        "subject": difference.subject,
        "old": old if _is_json_scalar(old) else old_text,
        "new": new if _is_json_scalar(new) else new_text,
        "why": difference.why,
        "values": [value._asdict() for value in difference.values],
    }


def _is_json_scalar(value: object) -> bool:
    """Return whether a value is a number, text or blank, which the JSON gives as it is."""
    return isinstance(value, Decimal | int | str | None)
