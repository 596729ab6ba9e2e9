"""This module prints a command's result, as text and tables or as one JSON object."""

import json
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, astuple
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.costs.priced_day import PricedDay
from core.model.progress import Progress
from core.model.wording import number_text, rounded, weekday_and_date
from core.rules.finding import Finding, has_errors, severity_counts_text
from desktopapp.cli.exit_status import DONE, DONE_WITH_RULE_ERRORS

if TYPE_CHECKING:
    from core.workspace.exports import ExportReport

# Any other JSON key becomes a heading by being capitalized, with spaces for its underscores.
_HEADINGS_BY_KEY = {
    "he": "HE",
    "config": "Configuration",
    "from_mw": "From (MW)",
    "to_mw": "To (MW)",
    "on": "Limit on",
    "opportunity_cost": "Opportunity cost ($)",
    "gap": "Gap ($)",
}


class Output:
    """A command reports both forms of its result here, and only the one asked for is printed.

    Text and tables are printed at once, unless `as_json`. The command also fills `json` and
    `findings`, which `finish` prints.
    """

    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self.json: dict[str, Any] = {}
        self.json_on_failure: dict[str, Any] = {}  # This is what explains a refusal.
        self.findings: Sequence[Finding] = ()

    def print_text(self, text: str) -> None:
        if not self._as_json:
            print(text)

    def print_table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        numeric_columns: Collection[int] = (),
    ) -> None:
        """Print a table, with the columns at these positions aligned right."""
        if not self._as_json:
            from desktopapp.cli.terminal import print_table

            print_table(headings, rows, numeric_columns)

    def print_records(self, title: str, records: Sequence[Mapping[str, Any]]) -> None:
        """Print a list of JSON objects as a table under a title, with a column for each key."""
        if not records:
            self.print_text(f"{title}: none.")
            return
        self.print_text(f"{title}:")
        headings = [
            _HEADINGS_BY_KEY.get(key) or key.replace("_", " ").capitalize() for key in records[0]
        ]
        numeric_columns = [
            column
            for column, value in enumerate(records[0].values())
            if isinstance(value, Decimal | int)
        ]
        rows = ([cell_text(value) for value in record.values()] for record in records)
        self.print_table(headings, rows, numeric_columns)

    def warn(self, text: str) -> None:
        """Print the text, unless it is empty, to standard error. It is printed with JSON too."""
        if text:
            print(text, file=sys.stderr)

    def report_day(self, day: PricedDay) -> None:
        """Report which resource, trade date and revision the result is for."""
        revision = day.revision.number if day.revision else None
        self.json |= {"resource": day.resource.id, "date": day.day, "revision": revision}
        self.print_text(f"{day.resource.id}, {weekday_and_date(day.day)}. {day.registration_text}.")

    def report_export(self, path: Path, report: "ExportReport") -> None:
        """Report whether a file was written, its findings, and any cells filled in a workbook."""
        self.findings = report.findings
        self.json["written"] = str(path) if report.written else None
        if report.fill_report:
            self.json |= asdict(report.fill_report)
            rows = (astuple(change) for change in report.fill_report.changes)
            self.print_table(("Sheet", "Cell", "Field", "Old", "New"), rows)
            self.print_text("\n".join(report.fill_report.lines))
        if report.written:
            self.print_text(f"Wrote {path}.")
        else:
            self.print_text("Not written: correct the errors, or add --force.")

    def progress(self) -> AbstractContextManager[Progress]:
        """Return a context whose callback shows progress on standard error, if it is a terminal."""
        if not sys.stderr.isatty():
            return nullcontext(lambda _task, _done: None)
        from desktopapp.cli.terminal import progress_line

        return progress_line()

    def finish(self) -> int:
        """Print the JSON object or the table of findings, and return the exit status."""
        if self._as_json:
            self._print_json()
        elif self.findings:
            self.print_text("")
            rows = (_finding_row(finding) for finding in self.findings)
            self.print_table(("Severity", "Rule", "Where", "Finding", "Source"), rows)
            self.print_text(severity_counts_text(self.findings))
        return DONE_WITH_RULE_ERRORS if has_errors(self.findings) else DONE

    def fail(self, reason: str) -> None:
        """Print why the command was not done. In JSON, the reason replaces the whole result."""
        self.warn(reason)
        if self._as_json:
            self.json = {"error": reason} | self.json_on_failure
            self.findings = ()
            self._print_json()

    def _print_json(self) -> None:
        findings = [_finding_json(finding) for finding in self.findings]
        print(json.dumps(self.json | {"findings": findings}, default=_to_json_value, indent=1))


def round_to_cents(amount: Decimal | None) -> Decimal | None:
    return None if amount is None else rounded(amount)


def cell_text(value: object) -> str:
    """Return a value as a table shows it: None is blank, and a decimal has no trailing zeros."""
    if value is None:
        return ""
    return number_text(value) if isinstance(value, Decimal) else str(value)


def _finding_row(finding: Finding) -> list[str]:
    place = finding.place
    where = " ".join(str(part) for part in (place.resource, place.config, place.day) if part)
    return [finding.severity, finding.rule, where, finding.message, finding.source]


def _finding_json(finding: Finding) -> dict[str, Any]:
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


def _to_json_value(value: object) -> object:
    """Return a decimal as a number, and a date or a UTC instant as ISO 8601 text."""
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%SZ")
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value)} has no JSON form")
