"""A command's result, as readable tables or as one JSON object."""

import json
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, astuple
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.costs.day_costs import PricedDay
from core.model.progress import Progress
from core.model.wording import plain, rounded, weekday_and_date
from core.rules.finding import Finding, has_errors, tally

if TYPE_CHECKING:
    from core.workspace.exports import ExportReport

_HEADINGS = {
    "he": "HE",
    "config": "Configuration",
    "from_mw": "From (MW)",
    "to_mw": "To (MW)",
    "on": "Limit on",
    "opportunity_cost": "Opportunity cost ($)",
    "gap": "Gap ($)",
}


class Output:
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self.keys: dict[str, Any] = {}
        self.findings: Sequence[Finding] = ()

    def say(self, text: str) -> None:
        if not self._as_json:
            print(text)

    def warn(self, text: str) -> None:
        if text:
            print(text, file=sys.stderr)

    def introduce(self, day: PricedDay) -> None:
        revision = day.revision.number if day.revision else None
        self.keys |= {"resource": day.resource.id, "date": day.day, "revision": revision}
        self.say(f"{day.resource.id}, {weekday_and_date(day.day)}. {day.basis}.")

    def exported(self, path: Path, report: "ExportReport") -> None:
        self.findings = report.findings
        self.keys["written"] = str(path) if report.written else None
        if filled := report.filled:
            self.keys |= asdict(filled)
            self.table(("Sheet", "Cell", "Field", "Old", "New"), map(astuple, filled.changes))
            self.say("\n".join(filled.lines))
        self.say(
            f"Wrote {path}." if report.written else "Not written: mend the errors, or --force."
        )

    def table(
        self, headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Collection[int] = ()
    ) -> None:
        if not self._as_json:
            from desktopapp.cli.terminal import print_table

            print_table(headings, rows, numeric)

    def records(self, title: str, records: Sequence[Mapping[str, Any]]) -> None:
        """A table of what the JSON holds."""

        def text(value: object) -> str:
            return (
                plain(value) if isinstance(value, Decimal) else "" if value is None else str(value)
            )

        self.say(f"{title}{':' if records else ': none.'}")
        if records:
            numeric = [
                n for n, value in enumerate(records[0].values()) if isinstance(value, Decimal | int)
            ]
            headings = [_HEADINGS.get(k) or k.replace("_", " ").capitalize() for k in records[0]]
            self.table(headings, ([*map(text, each.values())] for each in records), numeric)

    def progress(self) -> AbstractContextManager[Progress]:
        """Shown on standard error, and only on a terminal."""
        if not sys.stderr.isatty():
            return nullcontext(lambda _task, _done: None)
        from desktopapp.cli.terminal import progress_line

        return progress_line()

    def finish(self) -> int:
        """Prints the findings, and gives the exit status."""
        if self._as_json:
            self._print_json()
        elif self.findings:
            self.say("")
            self.table(
                ("Severity", "Rule", "Where", "Finding", "Source"),
                ((f.severity, f.rule, _where(f), f.message, f.source) for f in self.findings),
            )
            self.say(tally(self.findings))
        return int(has_errors(self.findings))

    def fail(self, reason: str) -> None:
        self.warn(reason)
        if self._as_json:
            self.keys, self.findings = {"error": reason}, ()
            self._print_json()

    def _print_json(self) -> None:
        findings = [_finding_keys(finding) for finding in self.findings]
        print(json.dumps(self.keys | {"findings": findings}, default=_json_value, indent=1))


def to_cents(amount: Decimal | None) -> Decimal | None:
    return None if amount is None else rounded(amount)


def _where(finding: Finding) -> str:
    place = finding.place
    return " ".join(str(part) for part in (place.resource, place.config, place.day) if part)


def _finding_keys(finding: Finding) -> dict[str, Any]:
    place = finding.place
    return {
        "rule": finding.rule,
        "severity": finding.severity,
        "resource": place.resource,
        "config": place.config,
        "field": place.field.code if place.field else None,
        "date": place.day,
        "hours": [hour.ending for hour in place.hours],
        "message": finding.message,
        "source": finding.source,
    }


def _json_value(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%SZ")
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value)} has no JSON form")
