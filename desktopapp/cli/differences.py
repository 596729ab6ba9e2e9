"""This module reports the differences between two registrations, for several commands."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from core.changes.differences import Difference
from desktopapp.cli.output import Output


def report_differences(output: Output, differences: Sequence[Difference]) -> None:
    """Put the differences under the JSON key "changes", and print them as a table if any."""
    output.json["changes"] = [difference_json(difference) for difference in differences]
    if differences:
        rows = (_difference_row(difference) for difference in differences)
        output.print_table(("Resource", "Change", "Old", "New", "Kind", "Why"), rows)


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
    return {
        "kind": difference.kind,
        "fundamental": difference.fundamental,
        "resource": place.resource,
        "config": place.config,
        "field": place.field.code if place.field else None,
        "subject": difference.subject,
        "old": difference.old if _is_json_scalar(difference.old) else old_text,
        "new": difference.new if _is_json_scalar(difference.new) else new_text,
        "why": difference.why,
        "values": [value._asdict() for value in difference.values],
    }


def _is_json_scalar(value: object) -> bool:
    """Return whether a value is a number, text or blank, which the JSON gives as it is."""
    return isinstance(value, Decimal | int | str | None)
