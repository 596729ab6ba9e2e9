"""Importing files from the window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.exchange.formats.catalog import UnfamiliarError
from core.exchange.reading.problems import Progress
from core.model.card import Card
from core.model.errors import InputError
from core.model.wording import counted, first_few
from core.rules.finding import tally
from core.workspace.imports import ImportReport
from desktopapp.desk.desk import Desk
from desktopapp.desk.differences import differences_sheet
from desktopapp.desk.grid.view import Grid
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import TaskDialog, files_to_open, tell
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import label
from desktopapp.window.mapping_dialog import ask_mapping

_KINDS = "Workbooks and CSV files (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.zip *.xz *.gz)"
_WARNINGS_LISTED, _RESOURCES_NAMED = 12, 3


def choose_and_import(desk: Desk, parent: QWidget, all_resources: bool = False) -> None:
    if paths := files_to_open(parent, "Import", _KINDS, several=True):
        import_files(desk, parent, paths, all_resources)


def import_files(
    desk: Desk, parent: QWidget, paths: Sequence[Path], all_resources: bool = False
) -> None:
    workspace = desk.workspace
    plan = _planned(desk, parent, partial(workspace.imports.plan, paths, all_resources))
    if plan is None or not _agrees_to_replace(desk, parent, plan):
        return
    desk.make(plan.edit, **_what_to_show(desk, plan))
    report = in_background("Checking", lambda _: workspace.imports.checked(plan), can_cancel=False)
    level = Level.WARNING if report.findings else Level.DONE
    flagged = list(dict.fromkeys(filter(None, (each.place.resource for each in report.findings))))
    where = f", on {first_few(flagged, _RESOURCES_NAMED)}" if flagged else ""
    desk.announce(f"{report.summary} {tally(report.findings)}{where}.", level)
    if messages := [each.message for each in plan.findings]:
        more = len(messages) - _WARNINGS_LISTED
        listing = messages[:_WARNINGS_LISTED] + ([f"And {more:,} more."] if more > 0 else [])
        tell(parent, "Imported, with warnings about the files.", "\n".join(listing))


def _planned(
    desk: Desk, parent: QWidget, plan: Callable[[Progress], ImportReport]
) -> ImportReport | None:
    """Reads the files, and again if the user has had to say what some of them are."""
    for may_ask in (True, False):
        report, problem = None, ""
        try:
            report = in_background("Reading", plan)
            unfamiliar = report.unfamiliar
        except InputError as error:
            problem = str(error)
            unfamiliar = error.unfamiliar if isinstance(error, UnfamiliarError) else ()
        if not (may_ask and unfamiliar):
            break
        if not ask_mapping(desk, parent, unfamiliar):
            report = None
            break
    if problem:
        tell(parent, "Nothing was imported.", problem)
    return report


def _agrees_to_replace(desk: Desk, parent: QWidget, plan: ImportReport) -> bool:
    limits = desk.workspace.parameters()
    found = in_background("Comparing", lambda _: plan.replacements(limits), can_cancel=False)
    if not found:
        return True
    ids = [each.place.resource or "" for each in found]
    grid = Grid(desk, "What would change")
    grid.present(differences_sheet(found, "In the draft", "In the file", rows=ids))
    dialog = TaskDialog(parent, "Import", "Replace", lambda: None)
    dialog.resize(1040, 480)
    drafts = counted(len(set(ids)), "draft")
    summary = (
        f"Importing makes {counted(len(found), 'change')} to {drafts}. Undo takes it all back."
    )
    return dialog.run(label(summary), (grid, 1))


def _what_to_show(desk: Desk, plan: ImportReport) -> dict[str, object]:
    """The first card that came in, or else the first resource, unless one of them is in view."""
    own: list[Card] = [card for card in plan.cards if not card.published]
    if own and not any(
        (c.resource_id, c.day) == (desk.focus.resource_id, desk.focus.day) for c in own
    ):
        return {"resource_id": own[0].resource_id, "day": own[0].day, "card_key": own[0].key}
    ids = [resource.id for resource in plan.resources if not resource.limits_only]
    return {"resource_id": ids[0]} if ids and not own and desk.focus.resource_id not in ids else {}
