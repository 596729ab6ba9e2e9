"""This module shows questions, messages and file dialogs. Their text is never read as markup."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QMessageBox,
    QWidget,
)

from core.model.errors import InputError, StagecardError
from core.model.paths import safe_file_name
from desktopapp.widgets.actions import button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import STRETCH, WeightedPart, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import escape_ampersands

_WINDOW_FRAME_SIZE = QSize(16, 48)  # This allows for a window's borders and title bar.


class TaskDialog(QDialog):
    """A task dialog runs its task when the user presses OK, which is labelled with `verb`.

    If the task raises StagecardError, the dialog shows it and stays open with what was entered.
    """

    def __init__(
        self, parent: QWidget | None, title: str, verb: str, task: Callable[[], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(440)
        self._task = task
        self.banner = Banner()
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.cancel_button = self._buttons.button(QDialogButtonBox.StandardButton.Cancel)
        self.ok_button = self._buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.accepted.connect(self._run_task_and_close)
        self._buttons.rejected.connect(self.reject)

    def run(
        self,
        *parts: WeightedPart,
        initial_focus: QWidget | None = None,
        footnote: QWidget | None = None,
    ) -> bool:
        """Show the parts above the buttons, wait, and return whether the task was done.

        A footnote goes beside the buttons.
        """
        last_row = row((footnote, 1), self._buttons) if footnote else self._buttons
        self.setLayout(column(*parts, self.banner, last_row, margin=12))
        # Unless this follows the layout, OK is not the default again once Tab has passed Cancel.
        self.ok_button.setDefault(True)
        if initial_focus:
            initial_focus.setFocus(Qt.FocusReason.TabFocusReason)
        else:
            self._focus_first_input()
        fit_to_screen(self)
        try:
            return bool(self.exec())
        finally:
            self.deleteLater()

    def preview_handler(self, preview: Callable[[], object]) -> Callable[[], None]:
        """Return a handler for an input's signal, which runs `preview` and warns of any error."""

        def handler() -> None:
            try:
                preview()
            except StagecardError as error:
                self._show_in_banner(str(error), NoteLevel.WARNING)
            else:
                self.banner.clear()

        return handler

    def _show_in_banner(self, text: str, level: NoteLevel) -> None:
        self.banner.show_message(text, level)
        self.make_room()

    def make_room(self) -> None:
        """Grow to fit what is shown, which a window with text that wraps does not do by itself."""
        if layout := self.layout():
            needed_height = layout.totalMinimumHeightForWidth(self.width())
            self.resize(self.width(), max(self.height(), needed_height))

    def _focus_first_input(self) -> None:
        """Focus the first widget that Tab can reach, other than OK and Cancel."""
        for widget in self.findChildren(QWidget):
            takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            is_usable = widget.isVisibleTo(self) and widget.isEnabled()
            if takes_tab and is_usable and not self._buttons.isAncestorOf(widget):
                widget.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def _run_task_and_close(self) -> None:
        try:
            self._parse_date_boxes()
            self._task()
        except StagecardError as error:
            self._show_in_banner(str(error), NoteLevel.ERROR)
        else:
            self.accept()

    def _parse_date_boxes(self) -> None:
        """Have each date box read its text, and raise InputError if an enabled one is invalid."""
        for box in self.findChildren(DateBox):
            box.editingFinished.emit()
            if box.error_message and box.isEnabled():
                raise InputError(box.error_message)


def front_window() -> QWidget | None:
    """Return the visible window that should be the parent of a new dialog.

    Qt's active window may be one that has just closed, and is about to be deleted.
    """
    window = QApplication.activeModalWidget() or QApplication.activeWindow()
    while window and not window.isVisible():
        window = window.parentWidget()
    return window


def fit_to_screen(dialog: QDialog) -> None:
    """Shrink a dialog that was given a size larger than the screen.

    At 150% scaling, a laptop's screen is smaller than the largest dialogs.
    """
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        max_size = dialog.screen().availableSize() - _WINDOW_FRAME_SIZE
        dialog.resize(dialog.size().boundedTo(max_size))


def form(*inputs: QWidget) -> QWidget:
    """Return a form with a row for each input, labelled with its accessible name."""
    form_widget = QWidget()
    layout = QFormLayout(form_widget)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in inputs:
        layout.addRow(widget.accessibleName(), widget)
    return form_widget


def show_reading_dialog(parent: QWidget | None, title: str, *parts: WeightedPart) -> None:
    """Show something long to read in a large dialog, and wait until it is closed."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLayout(column(*parts, row(STRETCH, button("Close", dialog.accept)), margin=8))
    dialog.resize(800, 600)
    fit_to_screen(dialog)
    dialog.exec()
    dialog.deleteLater()


def show_warning(parent: QWidget | None, headline: str, text: str) -> None:
    """Show a warning, and wait until it is dismissed."""
    box = _message_box(parent, headline, text, QMessageBox.Icon.Warning)
    box.exec()
    box.deleteLater()


def ask_choice(
    parent: QWidget | None,
    headline: str,
    text: str,
    *options: str,
    cancel_text: str = "Cancel",
    default_index: int | None = None,
) -> int | None:
    """Ask a question with a button for each option. Return the chosen index, or None if cancelled.

    Enter cancels, unless an option is given as the default.
    """
    box = _message_box(parent, headline, text, QMessageBox.Icon.Question)
    option_buttons = [
        box.addButton(escape_ampersands(option), QMessageBox.ButtonRole.AcceptRole)
        for option in options
    ]
    cancel_button = box.addButton(cancel_text, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(cancel_button if default_index is None else option_buttons[default_index])
    box.exec()
    box.deleteLater()
    for index, option_button in enumerate(option_buttons):
        if option_button is box.clickedButton():
            return index
    return None


def ask_files_to_open(
    parent: QWidget, title: str, file_filters: str, *, several: bool = False
) -> list[Path]:
    """Ask for one existing file, or for several. Return an empty list if the user cancels."""
    dialog = QFileDialog(parent, title, str(Preferences().folder), f"{file_filters};;All files (*)")
    modes = QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if several else modes.ExistingFile)
    return _run_file_dialog(dialog)


def ask_file_to_write(
    parent: QWidget, title: str, suggested_name: str, file_filters: str
) -> Path | None:
    """Ask where to save a file. Return None if the user cancels."""
    dialog = QFileDialog(parent, title, str(Preferences().folder), file_filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(suggested_name).suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_filter_suffix(chosen)))
    dialog.selectFile(safe_file_name(suggested_name))
    paths = _run_file_dialog(dialog)
    return paths[0] if paths else None


def _filter_suffix(file_filter: str) -> str:
    """Return the last suffix in a file dialog's filter, such as ".csv" for "CSV file (*.csv)"."""
    return file_filter.split("*")[-1].removesuffix(")")


def _run_file_dialog(dialog: QFileDialog) -> list[Path]:
    """Show a file dialog, remember the folder for the next one, and return the chosen paths."""
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        Preferences().folder = paths[0].parent
    return paths


def _message_box(
    parent: QWidget | None, headline: str, text: str, icon: QMessageBox.Icon
) -> QMessageBox:
    """Return a message box whose text is plain and can be selected."""
    box = QMessageBox(icon, "Stagecard", f"{headline}\n\n{text}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box
