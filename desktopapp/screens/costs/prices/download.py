"""This module holds the dialog that downloads the fleet's prices for a range of days."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from desktopapp.session.session import Session
from desktopapp.session.sources import edit_sources
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form, show_warning
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import hint

_ADVICE = (
    "This downloads gas, allowance and day-ahead prices from CAISO's OASIS. Only your plants' "
    "fuel regions and nodes, and these dates, are sent."
)
_MAX_PROBLEMS_LISTED = 8


def show_download_dialog(
    session: Session, parent: QWidget, first: date | None = None, last: date | None = None
) -> None:
    """Ask for a range of days, download and store their prices, and report any problems."""
    first_box = DateBox("From", first or session.focus.day)
    last_box = DateBox("Through", last or session.focus.day)
    downloads = session.workspace.downloads
    problems: list[str] = []

    def download() -> None:
        fetch = partial(downloads.fetch_prices, first_box.day, last_box.day)
        fetched = run_in_background("Downloading", fetch)
        report = run_in_background(
            "Reading", lambda _: downloads.plan_import(fetched), can_cancel=False
        )
        session.save_edit(report.edit)
        session.announce(report.summary)
        problems.extend(finding.message for finding in report.findings)

    dialog = TaskDialog(parent, "Download prices", "Download", download)
    sources_button = button("Nodes and locations…", partial(edit_sources, session, dialog))
    is_done = dialog.run(form(first_box, last_box), hint(_ADVICE), row(sources_button, STRETCH))
    if is_done and problems:
        text = "\n\n".join(problems[:_MAX_PROBLEMS_LISTED])
        show_warning(parent, "Not everything was downloaded. The rest is saved.", text)
