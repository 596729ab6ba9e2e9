"""Exporting files from the window."""

from functools import partial

from PySide6.QtWidgets import QWidget

from desktopapp.screens.registration.package import write_package
from desktopapp.session.exports import TABLES, WORKBOOK, ask_template, export, kind_of
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import choose


class Exports:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._workspace, self._parent = session, session.workspace, parent
        self._export = partial(export, session, parent)

    def template(self) -> None:
        self._template(f"{self._resource_id} template.xlsx", [self._resource_id])

    def own_template(self) -> None:
        if own := ask_template(self._parent):
            name, ids = f"{own.stem} {self._resource_id}{own.suffix}", [self._resource_id]
            if len(self._workspace.fleet()) > 1:
                scope = ("This resource", "The whole fleet")
                chosen = choose(
                    self._parent,
                    f"What should go into {own.name}?",
                    "The rest of it is left as it is.",
                    *scope,
                )
                if chosen is None:
                    return
                name, ids = (f"{own.stem} filled{own.suffix}", []) if chosen else (name, ids)
            self._export(
                name,
                kind_of(own),
                lambda path, force: self._workspace.export_rdt(path, ids, force, own),
            )

    def mapping(self) -> None:
        self._export("Mapping.xlsx", TABLES, lambda path, _: self._workspace.exports.mapping(path))

    def fleet_template(self) -> None:
        self._template("Fleet template.xlsx", [])

    def package(self) -> None:
        write_package(self._session, self._parent)

    def prices(self) -> None:
        self._export("Prices.xlsx", TABLES, lambda path, _: self._workspace.export_prices(path))

    @property
    def _resource_id(self) -> str:
        return self._session.focus.resource_id or ""

    def _template(self, name: str, ids: list[str]) -> None:
        self._export(
            name, WORKBOOK, lambda path, force: self._workspace.export_rdt(path, ids, force)
        )
