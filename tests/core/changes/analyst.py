"""This module drives change requests as an analyst would, on the calendar of 2027."""

from datetime import date
from decimal import Decimal

from core.model.configuration import Transition
from core.model.curves import HeatPoint, RampPoint
from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails
from tests.plants import changed, rows

NEW_YEAR = date(2027, 1, 1)


def june(day):
    return date(2027, 6, day)


def august(day):
    return date(2027, 8, day)


def with_duct_firing(plant):
    top = plant.configurations[-1]
    heat = rows(HeatPoint, (300, 8000), (340, 8000))
    ramp = rows(RampPoint, (300, 5, 10), (340, 5, 10))
    duct = changed(top, id="DUCT", name="Duct", pmin=300, pmax=340, heat=heat, ramp=ramp)
    links = (Transition(top.id, "DUCT", Decimal(10)), Transition("DUCT", top.id, Decimal(10)))
    return changed(
        plant,
        pmax=340,
        configurations=(*plant.configurations, duct),
        transitions=(*plant.transitions, *links),
    )


class Analyst:
    def __init__(self, workspace):
        self.workspace = workspace
        self.requests = workspace.requests

    def edit(self, change, resource_id="MESA"):
        draft = self.workspace.draft(resource_id)
        edit = self.workspace.registrations.edit_to_change("Edit", draft, change(draft))
        self.workspace.commit(edit)

    def review(self, day, *paths, ids=("MESA",), **details):
        chosen = dict.fromkeys(ids, paths or [WHOLE_REGISTRATION])
        return self.requests.review_unsent(chosen, RequestDetails(submitted=day, **details))

    def send(self, *args, **kwargs):
        self.workspace.commit(self.requests.edit_to_submit(self.review(*args, **kwargs)))

    def record(self, action, number, *args):
        request = self.requests.with_number(number)
        self.workspace.commit(getattr(self.requests, f"edit_to_{action}")(request, *args))

    def on(self, day):
        return self.workspace.priced_day(self.workspace.draft("MESA"), day).resource

    def unsent(self):
        return self.requests.unsent([self.workspace.draft("MESA")]).get("MESA", [])

    def messages(self, review, rule):
        return [item.message for item in self.requests.findings(review) if item.rule == rule]

    def warnings(self):
        return [item.message for item in self.workspace.check(["MESA"]) if "change." in item.rule]
