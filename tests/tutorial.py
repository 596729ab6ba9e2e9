"""This module follows docs/tutorial.md in the real window, for its test and for its pictures."""

from core.model.trade_day import DAY, today
from desktopapp.widgets.preferences import Preferences
from tests.desktopapp.requests_page import RequestsOnScreen


class Tutorial:
    """The tutorial has a method for each step, which also checks what the step tells the reader.

    `look` is called with a picture's name when the screen is as the picture shows it, and with no
    name at any other moment at which the reader must find a label.
    """

    def __init__(self, user, folder, look):
        self._user, self._folder, self._look = user, folder, look
        self._requests = RequestsOnScreen(user)
        Preferences().folder = folder

    @property
    def steps(self):
        return [
            self.open_the_demo,
            self.enter_a_derate,
            self.give_the_cause,
            self.see_where_a_cost_comes_from,
            self.export_the_card,
            self.record_the_submission_and_the_call,
            self.change_a_value,
            self.review_the_request,
            self.write_the_package,
            self.see_the_request_waiting,
        ]

    def open_the_demo(self):
        user = self._user
        self._look()
        user.click("Open the demo")
        user.window.resize(1366, 768)
        user.wait_until(lambda: "to do" in user.reads() and "So far" not in user.reads())
        assert user.window.session.focus.day == today() + DAY
        assert {"Arroyo Blanco", "Kestrel Flats"} <= set(user.grid("To do").column("Plant"))
        self._look("today")

    def enter_a_derate(self):
        user = self._user
        user.pick("Condor Ridge")
        user.tab("Outages", "Day sheet")
        hours = user.grid("Hours")
        assert (user.cards(), set(hours.column("Plant PMax"))) == ([], {"810"})
        hours.select(("HE14", "Plant PMax"), ("HE18", "Plant PMax"))
        user.type("780")
        user.press("Ctrl+Return")
        assert hours.column("Plant PMax").count("780") == 5
        assert "HE14-18 · Draft" in user.cards()[0]
        assert any("no nature of work" in finding for finding in user.findings())
        self._look("tutorial-derate")

    def give_the_cause(self):
        user = self._user
        self._look()
        user.click("Ambient")
        hours = user.grid("Hours")
        # Each keeps 780/810 of its 260, 535 and 810 MW, in whole MW.
        limits = [hours.text("HE14", f"{name} PMax") for name in ("1x1", "2x1", "3x1")]
        assert (limits, user.findings()) == (["250", "515", "780"], [])
        self._look("tutorial-cause")

    def see_where_a_cost_comes_from(self):
        user = self._user

        def read_the_cost():
            assert "Tariff" in user.find("Why this number").toPlainText()
            user.front.resize(780, 390)
            self._look("tutorial-cost")
            user.click("Close")

        self._look()
        with user.answering(read_the_cost):
            user.grid("Hours").double_click("HE14", "1x1 cost ($/h)")

    def export_the_card(self):
        user, path = self._user, self._folder / "first card.xlsx"
        with user.answering(user.naming(path)):
            self._look()
            user.click("Export and submit 1 card")
        assert path.exists()
        assert "Draft" in user.cards()[0]
        self._look("tutorial-export")

    def record_the_submission_and_the_call(self):
        user = self._user
        self._look()
        user.click("Record 1 card as submitted (F7)")
        assert "Submitted" in user.cards()[0]
        user.tab("Card details")

        def give_a_name():
            self._look()
            user.type("Lee")
            user.click("Record")

        with user.answering(give_a_name):
            user.click("Log a call")
        assert user.cards()[0].endswith("Submitted")
        self._look("tutorial-submitted")

    def change_a_value(self):
        user = self._user
        user.pick("Sage Hollow")
        user.tab("Master File", "Plant")
        values = user.grid("Operation and costs")
        assert values.text("Maintenance adder ($/h)") == "140"
        values.click("Maintenance adder ($/h)")
        user.type("165\n")
        assert values.text("Maintenance adder ($/h)") == "165"
        self._look("tutorial-change")

    def review_the_request(self):
        user, page = self._user, self._requests.open()
        assert [row[1:] for row in page.rows()] == [("140", "165")]
        assert len(page.ticked) == 1
        assert "CAISO may take" in page.text
        ((_, *costs),) = page.rows("Costs that move")
        old, new = (round(100 * float(cost.strip("≈$ ").replace(",", ""))) for cost in costs)
        assert new - old == 2500
        user.click_box("Reason")
        user.type("Higher overhaul costs")
        page.wait()
        self._look("tutorial-review")

    def write_the_package(self):
        user = self._user

        def write():
            self._look("tutorial-package")
            user.click("Write")

        def record():
            self._look()
            user.click("Record as submitted")

        self._look()
        with user.answering(write, record):
            self._requests.click("Write package")
        assert sorted(path.suffix for path in self._folder.iterdir()) == [".pdf", ".xlsx", ".xlsx"]

    def see_the_request_waiting(self):
        page = self._requests
        page.select("Request 3")
        assert "Request 3 · Submitted" in page.text
        assert page.listed[0] == "Unsent changes\nNone"
        self._look("tutorial-request")
