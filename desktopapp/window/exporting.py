"""Exporting files from the window."""

from functools import partial

from PySide6.QtWidgets import QWidget

from core.workspace import exporting
from desktopapp import printing
from desktopapp.cards.change_points import show_change_points
from desktopapp.desk import Desk
from desktopapp.revisions.package import write_package
from desktopapp.widgets.exports import PDF, TABLES, WORKBOOK, export


class Exports:
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self._desk, self._workspace, self._parent = desk, desk.workspace, parent
        self._export = partial(export, desk, parent)

    def template(self) -> None:
        self._template(f"{self._resource_id} template.xlsx", [self._resource_id])

    def fleet_template(self) -> None:
        self._template("Fleet template.xlsx", [])

    def cards(self) -> None:
        day = self._desk.priced
        assert day is not None
        self._export(
            f"{day.resource.id} {day.day}.xlsx",
            f"{TABLES};;{PDF}",
            lambda path, force: exporting.cards(path, day, force, printing.outage_card),
        )

    def change_points(self) -> None:
        show_change_points(self._desk, self._parent)

    def package(self) -> None:
        write_package(self._desk, self._parent)

    def prices(self) -> None:
        self._export("Prices.xlsx", TABLES, lambda path, _: self._workspace.export_prices(path))

    @property
    def _resource_id(self) -> str:
        return self._desk.focus.resource_id or ""

    def _template(self, name: str, ids: list[str]) -> None:
        self._export(
            name, WORKBOOK, lambda path, force: self._workspace.export_rdt(path, ids, force)
        )
