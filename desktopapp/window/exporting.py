"""This module holds the tasks of the window's Export menu."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from core.model.request import RequestDetails
from core.model.trade_day import today
from desktopapp.session.exports import (
    WORKBOOK_FILTER,
    WORKBOOK_OR_CSV_FILTER,
    export,
    show_fill_report,
)
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.workbooks.packages import write_package
from desktopapp.workbooks.workbook_dialog import WorkbookDialog, WriteWorkbook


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
        """Write the changes to one resource, or to the whole fleet, into a copy of a workbook."""
        scope = QComboBox()
        scope.setAccessibleName("Resources")
        scope.addItems([self._resource_id, "The whole fleet"])

        def prepare() -> WriteWorkbook:
            resource_ids = [] if scope.currentIndex() else [self._resource_id]
            return lambda path, force, template: self._workspace.templates.export(
                path, self._workspace.drafts(resource_ids), force, template
            )

        dialog = WorkbookDialog(self._session, self._parent, "Fill my workbook", prepare)
        if not dialog.template_box.template:
            dialog.template_box.browse(self._parent)
        if not dialog.template_box.template:
            dialog.deleteLater()
            return
        summary = "The copy gets all that differs from the registration in effect today."
        if result := dialog.ask(summary, f"Template filled {today()}", scope):
            path, report = result
            if report.fill_report:
                show_fill_report(self._session, self._parent, path, report.fill_report)
            self._session.announce(f"Wrote {path}.")

    def export_mapping(self) -> None:
        """Export what the user has said that unfamiliar sheets and columns are."""
        self._export(
            "Mapping.xlsx",
            WORKBOOK_OR_CSV_FILTER,
            lambda path, _: self._workspace.exports.export_mapping(path),
        )

    def export_package(self) -> None:
        """Write the package of this resource's unsent changes, or else of its waiting request."""
        drafts = self._workspace.drafts([self._resource_id])
        review = run_in_background(
            "Reviewing the changes",
            lambda _: self._workspace.packages.review_to_send(drafts, RequestDetails()),
            can_cancel=False,
        )
        write_package(self._session, self._parent, review)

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
