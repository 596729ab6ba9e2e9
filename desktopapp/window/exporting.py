"""This module holds the tasks of the window's Export menu."""

from functools import partial

from PySide6.QtWidgets import QWidget

from desktopapp.screens.registration.package import write_package
from desktopapp.session.exports import (
    WORKBOOK_FILTER,
    WORKBOOK_OR_CSV_FILTER,
    ask_for_template,
    export,
    file_filter_for,
)
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import ask_choice


class ExportTasks:
    """Each export task asks the user where to save one kind of file, and writes it there."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session = session
        self._workspace = session.workspace
        self._parent = parent
        # This takes a suggested file name, the file types to offer, and a function that writes.
        self._export = partial(export, session, parent)

    def export_template(self) -> None:
        """Export the resource data template of the resource in view."""
        self._export_template(f"{self._resource_id} template.xlsx", [self._resource_id])

    def export_fleet_template(self) -> None:
        """Export one resource data template that holds every resource."""
        self._export_template("Fleet template.xlsx", [])

    def fill_users_template(self) -> None:
        """Fill a copy of a workbook that the user picks, with one resource or the whole fleet."""
        template = ask_for_template(self._parent)
        if not template:
            return
        file_name = f"{template.stem} {self._resource_id}{template.suffix}"
        resource_ids = [self._resource_id]
        if len(self._workspace.fleet()) > 1:
            scopes = ("This resource", "The whole fleet")
            chosen = ask_choice(
                self._parent,
                f"What should go into {template.name}?",
                "The rest of it is left as it is.",
                *scopes,
            )
            if chosen is None:
                return
            if scopes[chosen] == "The whole fleet":
                file_name = f"{template.stem} filled{template.suffix}"
                resource_ids = []
        self._export(
            file_name,
            file_filter_for(template),
            lambda path, force: self._workspace.export_rdt(path, resource_ids, force, template),
        )

    def export_mapping(self) -> None:
        """Export what the user has said that unfamiliar sheets and columns are."""
        self._export(
            "Mapping.xlsx",
            WORKBOOK_OR_CSV_FILTER,
            lambda path, _: self._workspace.exports.export_mapping(path),
        )

    def export_package(self) -> None:
        """Export the submission package for the changes to the resource in view."""
        write_package(self._session, self._parent)

    def export_prices(self) -> None:
        self._export(
            "Prices.xlsx",
            WORKBOOK_OR_CSV_FILTER,
            lambda path, _: self._workspace.export_prices(path),
        )

    @property
    def _resource_id(self) -> str:
        return self._session.focus.resource_id or ""

    def _export_template(self, file_name: str, resource_ids: list[str]) -> None:
        """Export a template of these resources, or of the whole fleet if the list is empty."""
        self._export(
            file_name,
            WORKBOOK_FILTER,
            lambda path, force: self._workspace.export_rdt(path, resource_ids, force),
        )
