"""This module works the Change requests page as a user does, waiting for what it reads."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton, QTreeWidgetItemIterator

from desktopapp.screens.master_file.requests.page import RequestsPage
from tests.desktopapp.user import LEFT, PLAIN, words


class RequestsOnScreen:
    def __init__(self, user):
        self._user = user

    def open(self):
        self._user.tab("Master File", "Change requests")
        self.wait()
        return self

    def wait(self):
        QApplication.processEvents()
        page = self._user.window.findChild(RequestsPage)
        self._user.wait_until(lambda: not page.is_reading)
        return page

    @property
    def text(self):
        self.wait()
        return self._user.reads()

    @property
    def listed(self):
        self.wait()
        return self._user.items("Requests")

    @property
    def findings(self):
        self.wait()
        return self._user.items("Findings on the request")

    @property
    def buttons(self):
        buttons = self.wait().findChildren(QPushButton)
        return {words(button.text()) for button in buttons if button.isVisible()}

    @property
    def ticked(self):
        items = self._items("Changes")
        return [item.text(0) for item in items if item.checkState(0) == Qt.CheckState.Checked]

    def rows(self, name="Changes"):
        """Return each row's subject, old value and new value."""
        return [(item.text(0), item.text(1), item.text(2)) for item in self._items(name)]

    def click(self, text):
        self.wait()
        self._user.click(text)

    def select(self, text):
        self.wait()
        self._user.pick_item("Requests", text)
        self.wait()

    def tick(self, subject):
        self._click_row(QTest.mouseClick, subject, 10)

    def click_row(self, subject):
        self._click_row(QTest.mouseClick, subject, 90)

    def double_click(self, subject):
        self.click_row(subject)
        self._click_row(QTest.mouseDClick, subject, 90)

    def versions(self, letter):
        """Choose the item of the Versions menu that has this letter underlined."""
        self.wait()
        self._user.click("Versions")
        QTest.keyClick(QApplication.activePopupWidget(), letter)

    def _click_row(self, click, subject, offset):
        item = next(item for item in self._items("Changes") if subject in item.text(0))
        tree = item.treeWidget()
        tree.scrollToItem(item)
        box = tree.visualRect(tree.indexFromItem(item))
        click(tree.viewport(), LEFT, PLAIN, QPoint(box.left() + offset, box.center().y()))

    def _items(self, name):
        self.wait()
        return [position.value() for position in QTreeWidgetItemIterator(self._user.find(name))]
