"""This module works the real window as a user does: by clicks and keys, reading what it shows."""

from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QLabel,
    QTabBar,
    QWidget,
)

from desktopapp.screens.today.due_grid import DueGrid
from desktopapp.session.grid.view import Grid
from desktopapp.window.launch import Launcher
from tests.desktopapp.gestures import LEFT, PLAIN, TYPED_KEYS, Actions, words
from tests.desktopapp.grid_on_screen import GridOnScreen, ToDoOnScreen


class User:
    def __init__(self, path):
        self.path, self.launcher, self._answerers = path, Launcher(), []
        self.waits_for_saves = True  # If not, the user types on without looking.
        self.start()

    @property
    def window(self):
        return self.launcher.window

    @property
    def front(self):
        return QApplication.activeModalWidget() or self.window

    @property
    def message(self):
        """Return what the banner says, or else why the last entry was not saved."""
        return self.window.banner.text or self.window.unsaved_bar.reason

    def start(self):
        self.launcher.window = None
        assert self.launcher.open(str(self.path))
        self.window.resize(1366, 768)
        self._activate()

    def restart(self):
        assert self.window.close()
        self.window.deleteLater()
        self.start()

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            combination = QKeySequence(shortcut)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())
            self._let_save()

    def type(self, text):
        for letter in text:
            QTest.keyClick(self._focus(), TYPED_KEYS.get(letter, letter))
            self._let_save()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def find(self, name, kind=QWidget):
        self._activate()
        shown = (widget for widget in self.front.findChildren(kind) if widget.isVisible())
        (found,) = (widget for widget in shown if widget.accessibleName() == name)
        return found

    def sees(self, name):
        shown = (widget for widget in self.front.findChildren(QWidget) if widget.isVisible())
        return any(widget.accessibleName() == name for widget in shown)

    def click(self, text):
        self._activate()
        buttons = (
            button for button in self.front.findChildren(QAbstractButton) if button.isVisible()
        )
        button = next(button for button in buttons if words(button.text()) == text)
        QTest.mouseClick(button, LEFT, PLAIN, QPoint(8, button.height() // 2))

    def click_box(self, name):
        QTest.mouseClick(self.find(name), LEFT)

    def wait_for(self, text):
        """Wait until a button has this text."""
        self.wait_until(
            lambda: any(words(b.text()) == text for b in self.front.findChildren(QAbstractButton))
        )

    def wait_until(self, is_so):
        for _ in range(3000):
            if is_so():
                return
            QTest.qWait(20)
        raise AssertionError("it did not happen in a minute")

    def fill(self, name, text):
        self.find(name).setFocus()
        self.press("Ctrl+A")
        self.type(text)

    def choose(self, name, text):
        combo = self.find(name, QComboBox)
        QTest.mouseClick(combo, LEFT)
        for _ in range(abs(steps := combo.findText(text) - combo.currentIndex())):
            QTest.keyClick(combo.view(), Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        assert combo.view().currentIndex().data() == text
        QTest.keyClick(combo.view(), Qt.Key.Key_Return)

    def tab(self, *names):
        for name in names:
            self._activate()
            bars = (bar for bar in self.front.findChildren(QTabBar) if bar.isVisible())
            tabs = ((b, n) for b in bars for n in range(b.count()) if b.isTabVisible(n))
            bar, n = next((b, n) for b, n in tabs if b.tabText(n) == name)
            QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(n).center())

    def choose_stage(self, name):
        self.choose("Plant or configuration", name)

    def menu(self, title, *path):
        self._activate()
        bar = self.window.menuBar()
        heading = next(action for action in bar.actions() if words(action.text()) == title)
        QTest.mouseClick(bar, LEFT, PLAIN, bar.actionGeometry(heading).center())
        for name in path:
            menu = QApplication.activePopupWidget()
            for _ in menu.actions():
                if not (menu.activeAction() and words(menu.activeAction().text()) == name):
                    QTest.keyClick(menu, Qt.Key.Key_Down)
            assert words(menu.activeAction().text()) == name
            QTest.keyClick(menu, Qt.Key.Key_Return)
            QApplication.processEvents()

    def pick(self, label):
        """Click a resource or configuration in the fleet list."""
        self.aim_at(label)()

    def aim_at(self, label):
        tree = self.find("Fleet")
        (item,) = tree.findItems(label, Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive)
        tree.scrollToItem(item)
        point = tree.visualItemRect(item).center()
        return partial(QTest.mouseClick, tree.viewport(), LEFT, PLAIN, point)

    def set_date(self, day, name="Trade date"):
        if name == "Trade date" and self.front is self.window and not self.sees(name):
            # The page in view does not depend on the date, so it is set on another.
            screens = self.window.screens.tabs
            came_from = screens.tabText(screens.currentIndex())
            self.tab("Today")
            self.set_date(day)
            self.tab(came_from)
            return
        self.fill(name, str(day))
        self.press("Return" if self.front is self.window else "Tab")

    def grid(self, name):
        view = self.find(name, Grid)
        return ToDoOnScreen(view) if isinstance(view, DueGrid) else GridOnScreen(view)

    def cards(self):
        return self.items("The day's cards")[:-1]

    def pick_card(self, text):
        self.pick_item("The day's cards", text)

    def pick_item(self, name, text):
        listed = self.find(name)
        item = next(i for i in map(listed.item, range(listed.count())) if text in i.text())
        listed.scrollToItem(item)
        box = listed.visualItemRect(item)
        QTest.mouseClick(listed.viewport(), LEFT, PLAIN, QPoint(10, box.center().y()))

    def findings(self, column=1):
        model = self.window.screens.findings.table.model()
        return [model.index(row, column).data() for row in range(model.rowCount())]

    def click_finding(self, text, column=1):
        table = self.find("Findings")
        row = next(n for n, cell in enumerate(self.findings(column)) if text in cell)
        index = table.model().index(row, column)
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(index).center())

    def reads(self):
        labels = self.front.findChildren(QLabel)
        return "\n".join(label.text() for label in labels if label.isVisible())

    @contextmanager
    def counting(self):
        actions = Actions()
        QApplication.instance().installEventFilter(actions)
        try:
            yield actions
        finally:
            QApplication.instance().removeEventFilter(actions)

    @contextmanager
    def answering(self, *answers):
        """Run each answer in turn when a dialog opens, since a dialog blocks the test itself."""
        waiting, failures, answered = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if self._answerers[-1] is not timer or dialog is opener:
                return
            if not isinstance(dialog, QDialog) or "Progress" in type(dialog).__name__:
                return
            if any(dialog is earlier for earlier in answered):
                return
            answered.append(dialog)
            try:
                assert waiting, f"an unexpected dialog: {self.reads()}"
                QTimer.singleShot(0, dialog, partial(run, waiting.pop(0), dialog))
            except AssertionError as failure:
                failures.append(failure)
                dialog.reject()

        def run(answer, dialog):
            try:
                answer()
                assert not dialog.isVisible(), f"the dialog stayed open: {self.reads()}"
            except Exception as failure:
                failures.append(failure)
                dialog.reject()

        timer, opener = QTimer(interval=5), QApplication.activeModalWidget()
        self._answerers.append(timer)
        timer.timeout.connect(look)
        timer.start()
        try:
            yield
        finally:
            self._answerers.pop().stop()
        if failures:
            raise failures[0]
        assert not waiting, "a dialog that was expected did not open"

    def naming(self, *paths):
        """Return an answer to a file dialog that names these paths."""

        def answer():
            box = self.front.findChild(QWidget, "fileNameEdit")
            box.setText(" ".join(f'"{p}"' for p in paths) if paths[1:] else str(paths[0]))
            QTest.keyClick(box, Qt.Key.Key_Return)

        return answer

    def import_files(self, *paths, look=lambda: None):
        """Import files through the preview, running `look` on it before agreeing."""

        def agree():
            look()
            self.click("Import")

        with self.answering(self.naming(*paths), agree):
            self.press("Ctrl+I")

    def items(self, name):
        listed = self.find(name)
        return [listed.item(n).text() for n in range(listed.count())]

    def wait_until_saved(self):
        """Wait until every entry is saved or has failed."""
        self.wait_until(lambda: not self.window.session.entries.waiting)

    def _let_save(self):
        if self.waits_for_saves:
            self.wait_until_saved()

    def _focus(self):
        self._activate()
        return QApplication.activePopupWidget() or self.front.focusWidget() or self.front

    def _activate(self):
        QApplication.processEvents()
        has_keys = QApplication.focusWindow() is self.front.windowHandle()
        if not (has_keys or QApplication.activePopupWidget()):
            self.front.activateWindow()
            QApplication.processEvents()
            assert QTest.qWaitForWindowActive(self.front)
