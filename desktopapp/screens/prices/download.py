"""Downloads the fleet's prices for some days."""

from functools import partial

from PySide6.QtWidgets import QWidget

from desktopapp.session.session import Session
from desktopapp.session.sources import edit_sources
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form, tell
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import hint

_ADVICE = (
    "Gas, allowance and day-ahead prices from CAISO's OASIS. Only your plants' fuel regions and "
    "nodes, and these dates, are sent."
)


def ask_download(session: Session, parent: QWidget) -> None:
    first, last = DateBox("From", session.focus.day), DateBox("Through", session.focus.day)
    downloads, remarks = session.workspace.downloads, list[str]()

    def download() -> None:
        fetched = in_background("Downloading", partial(downloads.prices, first.day, last.day))
        report = in_background("Reading", lambda _: downloads.importing(fetched), can_cancel=False)
        session.make(report.edit)
        session.announce(report.summary)
        remarks.extend(each.message for each in report.findings)

    dialog = TaskDialog(parent, "Download prices", "Download", download)
    sources = button("Nodes and locations…", partial(edit_sources, session, dialog))
    if dialog.run(form(first, last), hint(_ADVICE), row(sources, STRETCH)) and remarks:
        tell(parent, "Not everything was downloaded. The rest is stored.", "\n\n".join(remarks[:8]))
