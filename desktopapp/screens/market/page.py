"""This module holds what the Market pages share: a base class, and the choice of node."""

from core.model.plan import DayPlan
from core.model.resource import Resource
from core.planning.schedule import Schedule
from desktopapp.session.page import Page
from desktopapp.widgets.inputs import DropDown


class PlanningPage(Page):
    """A planning page shows the day's schedule, which is its plan with its limits and prices."""

    manual_page = "day-plan.md"

    def present(self, schedule: Schedule) -> None:
        """Show the schedule of the resource and day in view."""
        raise NotImplementedError

    def refresh(self, draft: Resource) -> None:
        plans = self.session.workspace.plans
        self.schedule = plans.schedule_or_blank(self.priced_day)
        self.present(self.schedule)

    @property
    def why_cannot_plan(self) -> str:
        """Return why the day in view cannot be planned, or an empty string if it can."""
        if self.priced_day.min_load_costs:
            return ""
        return self.session.workspace.plans.why_cannot_plan(self.priced_day.resource)

    def save_plan(self, label: str, edited: DayPlan) -> None:
        """Replace the plan that is shown, as one undo step named `label`."""
        self.session.save_document(label, self.schedule.plan, edited)


class NodeChoice(DropDown):
    """This list chooses the pricing node whose LMPs the resource's plans use."""

    def __init__(self, page: PlanningPage) -> None:
        super().__init__("LMP node", width=14)
        self._page = page
        self.activated.connect(page.session.handler_for(self._save_node))

    def present(self, schedule: Schedule) -> None:
        """List the nodes that have stored prices, and select the schedule's node."""
        priced_nodes = self._page.session.workspace.prices.lmp_days()
        nodes = [node for node in dict.fromkeys((*priced_nodes, schedule.node)) if node]
        no_node = ("", "None" if nodes else "None imported")
        self.set_options([no_node, *((node, node) for node in nodes)])
        self.value = schedule.node

    def _save_node(self) -> None:
        session = self._page.session
        session.save_edit(
            session.workspace.plans.edit_to_choose_node(self._page.draft.id, self.value)
        )
