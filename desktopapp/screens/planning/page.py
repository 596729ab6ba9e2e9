"""What the Day plan pages share: the day's schedule, saving to it, and the choice of node."""

from core.model.plan import DayPlan
from core.model.resource import Resource
from core.planning.schedule import Schedule
from desktopapp.session.page import Page
from desktopapp.widgets.entries import Choice


class PlanningPage(Page):
    manual = "day-plan.md"
    needs_costs = True  # and so a registered resource that has something to run

    def present(self, schedule: Schedule) -> None:
        raise NotImplementedError

    def refresh(self, draft: Resource) -> None:
        self.schedule = self.session.workspace.plans.of_day(self.day)
        self.setEnabled(bool(self.day.costs) or not self.needs_costs)
        self.setToolTip("" if self.isEnabled() else self.session.workspace.plans.why_not(draft))
        self.present(self.schedule)

    def save(self, label: str, after: DayPlan) -> None:
        self.session.file(label, self.schedule.plan, after)


class NodeChoice(Choice):
    def __init__(self, page: PlanningPage) -> None:
        super().__init__("LMP node", width=18)
        self._page = page
        self.activated.connect(page.session.attempt(self._choose))

    def present(self, schedule: Schedule) -> None:
        nodes = dict.fromkeys((*self._page.session.workspace.prices.lmp_days(), schedule.node))
        self.offer([("", "None" if any(nodes) else "None imported"), *((n, n) for n in nodes if n)])
        self.value = schedule.node

    def _choose(self) -> None:
        session = self._page.session
        session.make(session.workspace.plans.node_choice(self._page.draft.id, self.value))
