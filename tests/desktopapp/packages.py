"""This module answers the dialogs that write a submission package."""

from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from desktopapp.widgets.preferences import Preferences


@contextmanager
def writing_package(user, folder, record=True, reason=""):
    """Take the name that is offered in a folder. With `record` None, expect no offer to record."""
    Preferences().folder = folder
    written = SimpleNamespace(path=None)

    def write():
        written.path = Path(user.find("File to write").text())
        if reason:
            user.type(reason)
        user.click("Write")

    def answer_offer():
        user.click("Record as submitted" if record else "Not yet")

    with user.answering(write, *([] if record is None else [answer_offer])):
        yield written
