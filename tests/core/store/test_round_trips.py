"""These tests count an edit's round trips to a server, and check that saving them hides nothing."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError, StoreError
from core.model.plan import PlanHour
from core.model.trade_day import hours_of
from core.workspace.cards import NEW_CARD, card_to_open
from tests.core.store.contents import run_sql
from tests.failures import DelayingProxy
from tests.plants import DAY, card, hours, msg, prices, single, store_all

psycopg = pytest.importorskip("psycopg")


@pytest.fixture
def direct(postgres):
    with Workspace(postgres) as opened:
        store_all(opened, msg(), prices(gas=3))
        yield opened


@pytest.fixture
def proxy(direct, postgres):
    with DelayingProxy(postgres) as running:
        yield running


@pytest.fixture
def remote(proxy):
    with Workspace(proxy.address) as opened:
        opened.backups.back_up_if_due()
        yield opened


def enter_hour(workspace, view, number, key=None):
    values = {(None, hours_of(DAY)[number]): {"pmax": Decimal(number)}}
    opened = card_to_open(view.priced, key)
    edit = workspace.cards.edit_to_enter_hours("Hour", opened, DAY, values, {})
    return edit, lambda after: [row.pmax for row in cards_of(after)[opened.value.key].segments][-1]


def cards_of(view):
    return {stored.key: stored for stored in view.priced.cards}


def start_card(workspace, view, number):
    return enter_hour(workspace, view, number, NEW_CARD)


def enter_registration_cell(workspace, view, number):
    edit = workspace.registrations.edit_to_change("Name", view.draft, msg(name=str(number)))
    return edit, lambda after: int(after.draft.name)


def enter_price(workspace, _view, number):
    edit = workspace.prices.edit_to_enter("Gas", prices(gas=number))
    return edit, lambda after: after.priced.prices.quotes["gas"].value


def enter_plan_hour(workspace, view, number):
    shown = workspace.read_together(lambda: workspace.plans.schedule(view.draft, DAY)).plan
    planned = replace(shown, hours=(PlanHour(number, "A"),))
    edit = workspace.edit_to_replace("Plan", shown, planned)
    return edit, lambda after: workspace.plans.schedule(after.draft, DAY).plan.hours[0].ending


@pytest.mark.parametrize(
    "enter", [enter_hour, start_card, enter_registration_cell, enter_price, enter_plan_hour]
)
def test_an_edit_and_reading_its_day_back_take_five_round_trips_at_most(remote, proxy, enter):
    view = remote.view("MESA", DAY)
    if enter is enter_plan_hour:
        remote.plans.schedule(view.draft, DAY)  # A plan is on screen before it is typed on.
    counts = []
    for number in (7, 8, 9):
        proxy.round_trips = 0
        edit, read_back = enter(remote, view, number)
        remote.commit(edit)
        view = remote.view("MESA", DAY)
        counts.append(proxy.round_trips)
        assert read_back(view) == number
    assert max(counts) <= 5


def test_the_first_change_to_a_submitted_card_and_its_undo_take_five_at_most(remote, proxy):
    store_all(remote, card(hours(1, pmax=250), state="SUBMITTED"))
    view = remote.view("MESA", DAY)
    proxy.round_trips = 0
    edit, _ = enter_hour(remote, view, 7)
    remote.commit(edit)
    remote.view("MESA", DAY)
    assert edit.changes[0].after.revised
    assert proxy.round_trips <= 5
    proxy.round_trips = 0
    remote.commit(edit.reversed())
    assert remote.view("MESA", DAY).priced.cards == view.priced.cards
    assert proxy.round_trips <= 5


def test_anothers_edit_is_shown_in_two_round_trips(remote, direct, proxy):
    remote.view("MESA", DAY)
    direct.commit(Edit.from_changes("Gas", Change(prices(gas=3), prices(gas=4))))
    proxy.round_trips = 0
    assert remote.view("MESA", DAY).priced.prices.quotes["gas"].value == 4
    assert proxy.round_trips == 2


def test_what_is_read_back_is_what_the_tables_kept(remote, postgres):
    run_sql(
        postgres,
        "CREATE FUNCTION garble() RETURNS trigger LANGUAGE plpgsql AS "
        "'BEGIN NEW.gas = 99; RETURN NEW; END'; "
        "CREATE TRIGGER garble BEFORE INSERT ON price FOR EACH ROW EXECUTE FUNCTION garble()",
    )
    remote.view("MESA", DAY)
    remote.commit(remote.prices.edit_to_enter("Gas", prices(gas=4)))
    assert remote.view("MESA", DAY).priced.prices.quotes["gas"].value == 99


def test_reads_made_together_see_one_moment_though_another_writes_between(remote, direct):
    def read():
        fleet = remote.fleet()
        if len(direct.fleet()) == 1:
            store_all(direct, single(), card(resource_id="SOLO"))
        return len(fleet), len(remote.cards.for_resource("SOLO"))

    assert remote.read_together(read) == (2, 1)


def test_what_was_last_read_is_shown_for_free_and_cannot_overwrite_an_edit(remote, direct, proxy):
    remote.prices.rows()
    direct.commit(Edit.from_changes("Gas", Change(prices(gas=3), prices(gas=4))))
    proxy.round_trips = 0
    with remote.as_last_read():
        edit = remote.prices.edit_to_enter("Gas", prices(gas=5))
        assert proxy.round_trips == 0
        assert remote.draft("MESA") == msg()
    with pytest.raises(ConflictError):
        remote.commit(edit)
    assert remote.prices.rows() == [prices(gas=4)]


def test_a_write_that_the_server_refuses_leaves_nothing_and_frees_the_lock(
    remote, direct, postgres
):
    run_sql(postgres, "ALTER TABLE price ADD CHECK (gas <> '4')")
    both = Edit.from_changes("Both", Change(None, single()), Change(prices(gas=3), prices(gas=4)))
    with pytest.raises(StoreError, match="could not be written"):
        remote.commit(both)
    store_all(direct, card())
    assert [entry.id for entry in remote.fleet()] == ["MESA"]


def test_text_that_looks_like_sql_is_stored_as_typed(remote):
    typed = card(description="50% of it; it's \\ %(x)s %s';\nCOMMIT; -- Añil")
    store_all(remote, typed)
    assert remote.cards.for_resource("MESA") == [typed]


def test_a_connection_that_the_server_ended_is_replaced_unnoticed(direct, postgres):
    direct.fleet()
    run_sql(
        postgres,
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()",
    )
    store_all(direct, single())
    assert len(direct.fleet()) == 2
