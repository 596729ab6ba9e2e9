"""What the Day plan pages share: the day's schedule, saving to it, and the choice of node."""

from core.model.document import Document
from core.model.plan import DayPlan, PricingNode
from core.model.resource import Resource
from core.planning.schedule import Schedule
from core.workspace import lookups
from desktopapp.desk.page import Page
from desktopapp.widgets.entries import Choice


class PlanningPage(Page):
    manual = "day-plan.md"

    def present(self, schedule: Schedule) -> None:
        raise NotImplementedError

    def refresh(self, draft: Resource) -> None:
        self.schedule = lookups.schedule(self.desk.workspace.store, self.day)
        can_plan = bool(self.day.costs)  # it is registered, and has something to run
        self.setEnabled(can_plan)
        if not can_plan:
            blank = DayPlan(resource_id=draft.id, day=self.day.day)
            self.schedule = Schedule(self.day, blank)
        self.present(self.schedule)

    def save(self, label: str, after: Document) -> None:
        self.desk.file(label, self.desk.workspace.store.stored(after), after)


class NodeChoice(Choice):
    def __init__(self, page: PlanningPage) -> None:
        super().__init__("LMP node", width=18)
        self._page = page
        self.activated.connect(page.desk.attempt(self._choose))

    def present(self, schedule: Schedule) -> None:
        nodes = dict.fromkeys((*lookups.lmp_days(self._page.desk.workspace.store), schedule.node))
        self.offer([("", "None" if any(nodes) else "None imported"), *((n, n) for n in nodes if n)])
        self.value = schedule.node

    def _choose(self) -> None:
        self._page.save(
            "Choose the LMP node",
            PricingNode(resource_id=self._page.day.resource.id, node=self.value),
        )
