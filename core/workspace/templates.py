"""This module writes resource data templates, in Stagecard's layout or in a copy of the user's."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from core.changes.master_file import MasterFile
from core.exchange.formats.template.filling.merging import FillSource
from core.exchange.formats.template.filling.report import FillReport
from core.exchange.formats.template.writer import write_rdt
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.mapping import ColumnMapping
from core.model.resource import Resource
from core.model.trade_day import today
from core.rules.catalog import check_registration, errors_first
from core.rules.finding import Finding, has_errors
from core.store.store import Store
from core.workspace import lookups
from core.workspace.exports import ExportReport, write_unless_errors
from core.workspace.last_template import RememberedTemplate, remembered_template, template_changes
from core.workspace.master_files import read_master_files
from core.workspace.template_checks import fill_findings
from core.workspace.use_cases import UseCases


class PlannedWorkbook(NamedTuple):
    """This holds all the findings on a workbook, and the function that writes it with a mark."""

    findings: Sequence[Finding]
    write: Callable[[str], FillReport | None]  # Only a filled template has a report.


class Templates(UseCases):
    """These use cases export the drafts as a template, and remember the user's own."""

    def export(
        self, path: Path, drafts: Sequence[Resource], force: bool, template: Path | None = None
    ) -> ExportReport:
        """Write the registered drafts whole, or their changes into a copy of the user's template.

        Their changes are how they differ from the registration that is in effect today.
        """
        drafts = [draft for draft in drafts if not draft.limits_only]
        if not drafts:
            raise InputError("There is no registration to export.")
        parameters = lookups.settings(self._store).parameters
        findings = errors_first(
            finding for draft in drafts for finding in check_registration(draft, parameters)
        )
        if has_errors(findings) and not force:
            return ExportReport(written=False, findings=findings)
        master_files = read_master_files(self._store, [draft.id for draft in drafts])
        sources = [_source_of_draft(draft, master_files[draft.id]) for draft in drafts]
        workbook = plan_workbook(self._store, path, sources, template, findings)
        return write_unless_errors(workbook.findings, force, workbook.write)

    def remembered(self) -> RememberedTemplate:
        """Return the template to offer. It looks for the file, which may be slow on a network."""
        return remembered_template(self._store)

    def edit_to_remember(self, template: Path) -> Edit:
        changes = template_changes(self._store, template)
        return Edit.from_changes(f"Use {template.name} as the template", *changes)


def plan_workbook(
    store: Store,
    path: Path,
    sources: Sequence[FillSource],
    template: Path | None,
    findings: Sequence[Finding],
) -> PlannedWorkbook:
    """Plan a workbook. To the findings on its sources, add those on a filled template."""
    if template is None:
        registrations = [source.wanted for source in sources]
        return PlannedWorkbook(findings, lambda mark: write_rdt(path, registrations, mark))
    from core.exchange.formats.template.filling.fill import TemplateFill

    fill = TemplateFill(template, path, sources, store.document(ColumnMapping) or ColumnMapping())
    parameters = lookups.settings(store).parameters
    on_copy = [
        finding
        for source, merge in zip(sources, fill.merges, strict=True)
        for finding in fill_findings(merge, source.wanted, parameters)
    ]
    return PlannedWorkbook(errors_first([*findings, *on_copy]), fill.write)


def _source_of_draft(draft: Resource, master_file: MasterFile) -> FillSource:
    if not master_file.accepted:
        return FillSource(draft)
    base = master_file.registration_on(today()) or master_file.accepted[0].registration
    return FillSource(draft, base, master_file.registrations_from(today()))
