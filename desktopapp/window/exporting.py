"""Exporting files from the window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.wording import counted
from core.workspace.workspace import ExportReport
from desktopapp.desk import Desk
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import choose, file_to_write

_WORKBOOK = "Excel workbook (*.xlsx)"
_TABLES = f"{_WORKBOOK};;CSV file (*.csv)"
_ERRORS_LISTED = 5


class Exports:
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self._desk, self._workspace, self._parent = desk, desk.workspace, parent

    def template(self) -> None:
        self._template(f"{self._resource_id} template.xlsx", [self._resource_id])

    def fleet_template(self) -> None:
        self._template("Fleet template.xlsx", [])

    def cards(self) -> None:
        resource_id, day = self._resource_id, self._desk.focus.day
        self._export(
            f"{resource_id} {day}.xlsx",
            _TABLES,
            lambda path, force: self._workspace.export_card(path, resource_id, day, force),
        )

    def prices(self) -> None:
        self._export("Prices.xlsx", _TABLES, lambda path, _: self._workspace.export_prices(path))

    @property
    def _resource_id(self) -> str:
        return self._desk.focus.resource_id or ""

    def _template(self, name: str, ids: list[str]) -> None:
        self._export(
            name, _WORKBOOK, lambda path, force: self._workspace.export_rdt(path, ids, force)
        )

    def _export(self, name: str, kinds: str, write: Callable[[Path, bool], ExportReport]) -> None:
        path = file_to_write(self._parent, "Export", name, kinds)
        if path is None:
            return

        def attempt(force: bool) -> ExportReport:
            return in_background(
                f"Writing {path.name}", lambda _: write(path, force), can_cancel=False
            )

        report = attempt(False)
        if not report.written and self._insists(report):
            report = attempt(True)
        if report.written:
            self._desk.announce(f"Wrote {path}.")

    def _insists(self, report: ExportReport) -> bool:
        errors = [each for each in report.findings if each.is_error]
        lines = [f"{each.place.resource}: {each.message}" for each in errors[:_ERRORS_LISTED]]
        headline = f"Not exported, because of {counted(len(errors), 'error')}."
        return choose(self._parent, headline, "\n\n".join(lines), "Export as a draft") == 0
