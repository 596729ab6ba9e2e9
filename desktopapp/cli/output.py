"""A command's result, as readable tables or as one JSON object."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, astuple
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from core.costs.day_costs import PricedDay
from core.exchange.reading.problems import Progress
from core.model.wording import plain, rounded, weekday_and_date
from core.rules.finding import Finding, has_errors, tally
from core.workspace.exporting import ExportReport

_WIDTH_WHEN_PIPED = 1000  # so that no cell is wrapped or cut


class Output:
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._console = Console(markup=False, highlight=False, emoji=False, quiet=as_json)
        self._errors = Console(stderr=True, markup=False, highlight=False, emoji=False)
        if not self._console.is_terminal:
            self._console.width = _WIDTH_WHEN_PIPED
        self.keys: dict[str, Any] = {}
        self.findings: Sequence[Finding] = ()

    def say(self, text: str) -> None:
        self._console.print(text)

    def warn(self, text: str) -> None:
        if text:
            self._errors.print(text, soft_wrap=True)

    def introduce(self, day: PricedDay) -> None:
        revision = day.revision.number if day.revision else None
        self.keys |= {"resource": day.resource.id, "date": day.day, "revision": revision}
        self.say(f"{day.resource.id}, {weekday_and_date(day.day)}. {day.basis}.")

    def exported(self, path: Path, report: ExportReport) -> None:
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
        if self._as_json:
            return
        table = Table(box=None, pad_edge=False)
        for column, heading in enumerate(headings):
            table.add_column(
                heading, justify="right" if column in numeric else "left", overflow="fold"
            )
        for row in rows:
            table.add_row(*map(Text, row))
        self._console.print(table)

    def records(self, title: str, records: Sequence[Mapping[str, Any]]) -> None:
        """A table of what the JSON holds, headed by its keys."""

        def text(value: object) -> str:
            return (
                plain(value) if isinstance(value, Decimal) else "" if value is None else str(value)
            )

        self.say(f"{title}{':' if records else ': none.'}")
        if records:
            numeric = [
                n for n, value in enumerate(records[0].values()) if isinstance(value, Decimal | int)
            ]
            headings = [key.replace("_", " ") for key in records[0]]
            self.table(headings, ([*map(text, each.values())] for each in records), numeric)

    @contextmanager
    def progress(self) -> Iterator[Progress]:
        """Shown on standard error, and only on a terminal."""
        with self._errors.status("") as status:
            yield lambda task, done: status.update(Text(f"{task} {done:.0%}"))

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
        self._errors.print(reason, soft_wrap=True)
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
