"""This module works the Outages screen as a user does, and reads what it shows."""

import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktopapp.screens.outages.list_model import HEADINGS
from desktopapp.screens.outages.reads import ReadKind
from tests.desktopapp.gestures import LEFT, PLAIN, move_held


class OutagesOnScreen:
    """This opens the screen with its shortcut. Whatever reads the screen first lets it settle."""

    def __init__(self, user, waits_for=ReadKind):
        user.press("Ctrl+6")
        self._reads = user.window.session.page.reads
        self.table = user.find("Outages")
        self.timeline = user.find("Timeline")
        self.settle(waits_for)

    def settle(self, kinds=ReadKind):
        """Wait for the reads of these kinds. `QTest.qWait` would keep their thread from running."""
        deadline = time.monotonic() + 120
        QApplication.processEvents()
        while self._reads.is_waiting(*kinds):
            assert time.monotonic() < deadline
            time.sleep(0.001)
            QApplication.processEvents()

    def column(self, heading):
        self.settle()
        model = self.table.model()
        column = list(HEADINGS.values()).index(heading)
        cells = (model.index(row, column) for row in range(model.rowCount()))
        return [cell.data(Qt.ItemDataRole.AccessibleTextRole) for cell in cells]

    @property
    def selected(self):
        """Return the numbers of the selected rows, having checked that their bars are selected."""
        self.settle()
        rows = [index.row() for index in self.table.selectionModel().selectedRows()]
        outages = [self.table.rows.outage_at(row) for row in rows]
        assert {outage.key for outage in outages} == set(self.timeline.selected_keys)
        return [str(outage.number) for outage in outages]

    def click_row(self, row):
        self.settle()
        cell = self.table.visualRect(self.table.model().index(row, 1))
        QTest.mouseClick(self.table.viewport(), LEFT, PLAIN, cell.center())

    def sort_by(self, heading):
        header = self.table.horizontalHeader()
        left = header.sectionViewportPosition(list(HEADINGS.values()).index(heading))
        QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(left + 15, 8))

    def bar(self, name):
        """Return the box of the bar in view whose title begins with these words."""
        self.settle()
        (box,) = (
            self.timeline.bar_box((outage.start, outage.end), lane.top, self.timeline.scale)
            for lane in self.timeline.lanes_in_view()
            for outage in lane.outages
            if f"{outage.title} ".startswith(f"{name} ")
        )
        return box

    def click_bar(self, name):
        QTest.mouseClick(self.timeline.viewport(), LEFT, PLAIN, self.bar(name).center().toPoint())

    def drag(self, name, days, grip="middle", before_release=lambda: None):
        box = self.bar(name).toRect()
        x = {"start": box.left() + 1, "middle": box.center().x(), "end": box.right() - 1}[grip]
        target = QPoint(x + round(days * self.timeline.scale.day_width), box.center().y())
        viewport = self.timeline.viewport()
        QTest.mousePress(viewport, LEFT, PLAIN, QPoint(x, box.center().y()))
        move_held(viewport, target)
        viewport.repaint()
        before_release()
        QTest.mouseRelease(viewport, LEFT, PLAIN, target)
