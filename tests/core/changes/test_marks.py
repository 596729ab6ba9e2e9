from datetime import date

import pytest

from core.model.curves import HeatPoint
from core.model.errors import InputError
from core.model.field_change import WHOLE_REGISTRATION, FieldPath
from core.model.request import RequestDetails
from tests.plants import DAY, msg, plain_unit, revise, rows, store_all


def send_all(workspace, resource_id):
    requests = workspace.requests
    review = requests.review_unsent({resource_id: [WHOLE_REGISTRATION]}, RequestDetails())
    workspace.commit(requests.edit_to_submit(review))


def marks(workspace):
    return {
        (mark.difference.old, mark.difference.new): mark.request and mark.request.number
        for mark in workspace.view("SOLO", DAY).marks
    }


def test_each_cell_is_marked_as_unsent_or_with_the_request_that_it_waits_in(workspace):
    store_all(workspace, plain_unit(min_up=60))
    assert marks(workspace) == {}
    workspace.accept("SOLO", date(2025, 1, 6), existing=True)
    revise(workspace, "SOLO", min_up=90, heat=rows(HeatPoint, (100, 14500), (300, 11000)))
    send_all(workspace, "SOLO")
    assert marks(workspace) == {(60, 90): 1, (14000, 14500): 1}
    # Going back to the accepted value is a change too, since the request would alter that.
    revise(workspace, "SOLO", min_up=60, heat=rows(HeatPoint, (100, 14500), (300, 11500)))
    assert marks(workspace) == {(90, 60): None, (14000, 14500): 1, (11000, 11500): None}


def test_discarding_goes_back_to_what_was_sent_and_keeps_the_order_of_rows(workspace):
    def discard(path):
        drafts = workspace.drafts()
        workspace.commit(workspace.revisions.edit_to_discard(drafts, {"MESA": [path]}))

    store_all(workspace, msg())
    with pytest.raises(InputError, match="MESA has no earlier registration"):
        discard(WHOLE_REGISTRATION)
    workspace.accept("MESA", date(2025, 1, 6), existing=True)
    revise(workspace, "MESA", om_cost=3)
    send_all(workspace, "MESA")
    revise(workspace, "MESA", om_cost=4, transitions=msg().transitions[1:])
    discard(FieldPath(move=("A", "B")))
    assert workspace.draft("MESA") == msg(om_cost=4)
    discard(FieldPath(field="om_cost"))
    assert workspace.draft("MESA") == msg(om_cost=3)
