"""This module defines the `what-if` command, which prices a change over stored LMPs."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.model.wording import cents_text, month_text, rounded
from desktopapp.cli.context import AsJson, Node, ResourceId, date_option, run_command

if TYPE_CHECKING:
    from core.planning.day_by_day import PlanTotals
    from core.planning.what_if_results import WhatIf, WhatIfOutcome

_HEADINGS = ("Month", "Registration", "Profit ($)", "Starts", "Transitions", "Run-hours", "MWh")


def what_if(
    context: typer.Context,
    resource_id: ResourceId,
    first: Annotated[date, date_option("--from", "The first trade date.")],
    last: Annotated[date, date_option("--through", "The last trade date.")],
    node: Node = "",
    request: Annotated[
        int | None,
        typer.Option(metavar="NUMBER", help="Price only this request's changes, not the draft."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare what the registration in effect and the draft would have earned."""
    with run_command(context, as_json) as (workspace, output):
        with output.progress() as progress:
            result = workspace.what_if(resource_id, first, last, node, request, progress)
        output.json |= _result_json(result)
        output.print_text(f"{result.summary}\n")
        output.print_table(_HEADINGS, _rows(result), numeric_columns=range(2, len(_HEADINGS)))
        output.print_text("\n".join(["", *result.notes]))


def _result_json(result: "WhatIf") -> dict[str, Any]:
    return {
        "resource": result.resource_id,
        "from": result.first,
        "through": result.last,
        "node": result.node,
        "request": result.request,
        "current": _outcome_json(result.current),
        "draft": _outcome_json(result.draft),
        "difference": result.difference,
        "days_skipped": result.days_skipped,
        "skipped": [{"date": day.day, "missing": day.missing} for day in result.skipped],
        "notes": result.notes,
    }


def _outcome_json(outcome: "WhatIfOutcome") -> dict[str, Any]:
    months = [
        {"month": f"{month:%Y-%m}"} | _totals_json(totals)
        for month, totals in outcome.months.items()
    ]
    return _totals_json(outcome.total) | {"months": months}


def _totals_json(totals: "PlanTotals") -> dict[str, Any]:
    keys = ("profit", "revenue", "cost", "starts", "transitions", "run_hours", "mwh")
    return {key: getattr(totals, key) for key in keys}


def _rows(result: "WhatIf") -> list[list[str]]:
    """Return three rows for each month and then for the total: both runs, and the difference."""
    current, draft = result.current, result.draft
    periods = [
        (month_text(month), totals, draft.months[month]) for month, totals in current.months.items()
    ]
    periods.append(("Total", current.total, draft.total))
    rows = []
    for name, before, after in periods:
        rows.append([name, current.label, *_cells(before)])
        rows.append(["", draft.label, *_cells(after)])
        rows.append(["", "Difference", *_cells(after - before)])
    return rows


def _cells(totals: "PlanTotals") -> list[str]:
    counts = (totals.starts, totals.transitions, totals.run_hours, int(rounded(totals.mwh, 0)))
    return [cents_text(totals.profit), *(f"{count:,}" for count in counts)]
