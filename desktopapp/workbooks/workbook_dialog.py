"""This module holds the dialog that asks which workbook to fill, and where to save the copy."""

from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QWidget

from core.model.errors import InputError
from core.model.paths import long_path, safe_file_name
from core.model.wording import list_text
from desktopapp.session.exports import write_or_offer_draft
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import TaskDialog, ask_choice, ask_file_to_write, form
from desktopapp.widgets.layouts import STRETCH, panel, row
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import label
from desktopapp.workbooks.template_box import TemplateBox

if TYPE_CHECKING:
    from core.workspace.exports import ExportReport

# This takes the path, whether to write despite errors, and the template to fill, if any.
WriteWorkbook = Callable[[Path, bool, Path | None], "ExportReport"]


class WorkbookDialog(TaskDialog):
    """A workbook dialog opens with every answer filled in, so that Enter alone writes the file."""

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        title: str,
        prepare: Callable[[], WriteWorkbook],
        companion_suffixes: Sequence[str] = (),
    ) -> None:
        """Make the dialog. `prepare` reads the caller's own inputs, on the GUI thread.

        `companion_suffixes` are those of any files that are written beside the workbook.
        """
        super().__init__(parent, title, "Write", self._write)
        self.setMinimumWidth(640)
        self._session = session
        self._prepare = prepare
        self._companion_suffixes = companion_suffixes
        self.template_box = TemplateBox(session)
        self._path_box = QLineEdit()
        self._path_box.setAccessibleName("File to write")
        self._confirmed_path: Path | None = None  # The file dialog has asked about replacing this.
        self._result: tuple[Path, ExportReport] | None = None
        self.template_box.changed.connect(self._follow_template)

    def ask(self, summary: str, stem: str, *inputs: QWidget) -> "tuple[Path, ExportReport] | None":
        """Show the dialog, and return the path and the report, or None if nothing was written."""
        self._path_box.setText(str(self._unused_path(stem)))
        destination = panel(row((self._path_box, 1), button("Browse…", self._browse)))
        destination.setAccessibleName("Save as")
        rows = form(*inputs, self.template_box, destination)
        self.resize(self.minimumWidth(), 0)  # Qt would leave room for far more lines of advice.
        QTimer.singleShot(0, self, self.make_room)
        self.run(label(summary, wrap=True), rows, STRETCH)
        return self._result

    @property
    def _suffix(self) -> str:
        template = self.template_box.template
        return template.suffix if template else ".xlsx"

    def _typed_path(self) -> Path | None:
        """Return the path in the box, with the suffix and the folder if it lacks them."""
        text = self._path_box.text().strip().strip('"')
        if not Path(text).name:
            return None
        if Path(text).suffix.lower() not in (".xlsx", ".xlsm", ".xls", ".csv", ".pdf"):
            text += self._suffix
        return Preferences().folder / text

    def _files_there(self, path: Path) -> list[Path]:
        paths = (path, *(path.with_suffix(suffix) for suffix in self._companion_suffixes))
        return [file for file in paths if long_path(file).exists()]

    def _unused_path(self, stem: str) -> Path:
        folder = Preferences().folder
        shortened = stem[:100]
        stems = (shortened if number == 1 else f"{shortened} ({number})" for number in count(1))
        paths = (folder / safe_file_name(name + self._suffix) for name in stems)
        return next(path for path in paths if not self._files_there(path))

    def _follow_template(self) -> None:
        if path := self._typed_path():
            self._path_box.setText(str(path.with_suffix(self._suffix)))
        self.make_room()

    def _browse(self) -> None:
        name = (self._typed_path() or Path(f"Workbook{self._suffix}")).name
        if path := ask_file_to_write(self, "Save as", name, f"Excel workbook (*{self._suffix})"):
            self._confirmed_path = path
            self._path_box.setText(str(path))

    def _write(self) -> None:
        if not self.template_box.has_choice:
            raise InputError("Choose your template with Another…, or else Stagecard's layout.")
        path = self._typed_path()
        if path is None:
            raise InputError("Give the file a name.")
        names = [file.name for file in self._files_there(path) if file != self._confirmed_path]
        where = f"The folder is {path.parent}."
        if names and ask_choice(self, f"Replace {list_text(names)}?", where, "Replace") != 0:
            raise InputError("Nothing was written. Give the file another name.")
        template = self.template_box.template
        write = self._prepare()
        report = write_or_offer_draft(self, path, lambda force: write(path, force, template))
        if not report.written:
            raise InputError("Nothing was written. Correct the errors first.")
        Preferences().folder = path.parent
        if template:
            self._session.save_without_undo(
                self._session.workspace.templates.edit_to_remember(template)
            )
        self._result = path, report
