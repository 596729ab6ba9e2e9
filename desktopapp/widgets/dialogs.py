"""Questions and messages. Their text is always plain."""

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
from core.model.paths import permitted_name
from desktopapp.widgets.actions import button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import STRETCH, Weighted, column, row
from desktopapp.widgets.notes import Level
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import caption

_FRAME = QSize(16, 48)


class TaskDialog(QDialog):
    """Does its task on OK. If that is refused it says why, and keeps what was entered."""

    def __init__(
        self, parent: QWidget | None, title: str, verb: str, task: Callable[[], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(440)
        self._task = task
        self.banner = Banner()
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = self._buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.accepted.connect(self._attempt)
        self._buttons.rejected.connect(self.reject)

    def run(self, *parts: Weighted, first: QWidget | None = None) -> bool:
        self.setLayout(column(*parts, self.banner, self._buttons, margin=12))
        self.ok.setDefault(True)  # only now does Qt return to it once Tab has passed Cancel
        if first:
            first.setFocus(Qt.FocusReason.TabFocusReason)
        else:
            self._focus_first_entry()
        fit_to_screen(self)
        try:
            return bool(self.exec())
        finally:
            self.deleteLater()

    def previewing(self, preview: Callable[[], object]) -> Callable[[], None]:
        """For a box's signal: shows what OK would do, or else what still stands in its way."""

        def run() -> None:
            try:
                preview()
            except StagecardError as error:
                self._say(str(error), Level.WARNING)
            else:
                self.banner.clear()

        return run

    def _say(self, text: str, level: Level) -> None:
        self.banner.say(text, level)
        if layout := self.layout():  # a window does not grow by itself for text that wraps
            needed = layout.totalMinimumHeightForWidth(self.width())
            self.resize(self.width(), max(self.height(), needed))

    def _focus_first_entry(self) -> None:
        for each in self.findChildren(QWidget):
            is_entry = each.focusPolicy() & Qt.FocusPolicy.TabFocus and each.isVisibleTo(self)
            if is_entry and each.isEnabled() and not self._buttons.isAncestorOf(each):
                each.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def _attempt(self) -> None:
        try:
            for box in self.findChildren(DateBox):
                box.editingFinished.emit()
                if box.refusal and box.isEnabled():
                    raise InputError(box.refusal)
            self._task()
        except StagecardError as error:
            self._say(str(error), Level.ERROR)
        else:
            self.accept()


def front_window() -> QWidget | None:
    """To own a dialog. Qt's active window may be one that has just closed, and will be deleted."""
    window = QApplication.activeModalWidget() or QApplication.activeWindow()
    while window and not window.isVisible():
        window = window.parentWidget()
    return window


def fit_to_screen(dialog: QDialog) -> None:
    """At 150% scaling a laptop's screen is smaller than the roomiest dialogs."""
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        dialog.resize(dialog.size().boundedTo(dialog.screen().availableSize() - _FRAME))


def form(*entries: QWidget) -> QWidget:
    """Each entry beside its accessible name."""
    widget = QWidget()
    layout = QFormLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    for entry in entries:
        layout.addRow(entry.accessibleName(), entry)
    return widget


def show(parent: QWidget | None, title: str, *parts: Weighted) -> None:
    """Something to read at length."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLayout(column(*parts, row(STRETCH, button("Close", dialog.accept)), margin=8))
    dialog.resize(800, 600)
    fit_to_screen(dialog)
    dialog.exec()
    dialog.deleteLater()


def tell(parent: QWidget | None, headline: str, text: str) -> None:
    box = _message(parent, headline, text, QMessageBox.Icon.Warning)
    box.exec()
    box.deleteLater()


def choose(
    parent: QWidget | None,
    headline: str,
    text: str,
    *options: str,
    no: str = "Cancel",
    first: int | None = None,
) -> int | None:
    """The number of the option chosen, or None for Cancel. Enter cancels, or else takes `first`."""
    box = _message(parent, headline, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(caption(each), QMessageBox.ButtonRole.AcceptRole) for each in options]
    refusal = box.addButton(no, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(refusal if first is None else buttons[first])
    box.exec()
    box.deleteLater()
    return next((n for n, each in enumerate(buttons) if each is box.clickedButton()), None)


def files_to_open(parent: QWidget, title: str, kinds: str, *, several: bool = False) -> list[Path]:
    dialog = QFileDialog(parent, title, str(Preferences().folder), f"{kinds};;All files (*)")
    mode = QFileDialog.FileMode
    dialog.setFileMode(mode.ExistingFiles if several else mode.ExistingFile)
    return _chosen(dialog)


def file_to_write(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(Preferences().folder), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kind.split("*")[-1][:-1]))
    dialog.selectFile(permitted_name(name))
    return next(iter(_chosen(dialog)), None)


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = [Path(each) for each in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        Preferences().folder = paths[0].parent
    return paths


def _message(
    parent: QWidget | None, headline: str, text: str, picture: QMessageBox.Icon
) -> QMessageBox:
    box = QMessageBox(picture, "Stagecard", f"{headline}\n\n{text}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box
