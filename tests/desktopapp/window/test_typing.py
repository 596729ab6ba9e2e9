"""Typing while the store is slow, silent, or being changed by someone else."""

import sqlite3
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace

import pytest
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core import Workspace
from core.model.edit import Change, Edit
from core.model.trade_day import DAY as ONE_DAY
from core.model.trade_day import hours_of
from desktopapp.session.session import Session
from tests.core.store.contents import run_sql
from tests.failures import DelayingProxy
from tests.plants import AUTUMN, DAY, card, hours, msg, prices, single, store_all

FORM = "Identity and limits"
PMAX = "Plant PMax"


@pytest.fixture
def held_up(workspace, monkeypatch):
    """Return a context in which the user types on, while another program holds the write lock."""
    monkeypatch.setattr(Session, "brief_wait_seconds", 0)

    @contextmanager
    def holding(user, release_after_ms=None):
        user.waits_for_saves = False
        with closing(sqlite3.connect(workspace.address.path)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            if release_after_ms:
                QTimer.singleShot(release_after_ms, connection.rollback)
            yield
        user.waits_for_saves = True
        user.wait_until_saved()

    return holding


@pytest.fixture
def on_server(start, postgres):
    """Return a function that opens the window through a proxy, and gives the ways to the store."""
    with Workspace(postgres) as direct, DelayingProxy(postgres) as proxy:

        def opened(*values):
            store_all(direct, *values)
            user = start(day=None)
            assert user.launcher.open(proxy.address)
            user.set_date(DAY)
            return user, proxy, direct

        yield opened


def idle(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def stored_values(stored_card, config=None, field="pmax", day=DAY):
    """Return the value that a card gives in each hour that has one, by hour ending."""
    return {
        hour.ending: getattr(segment, field)
        for hour in hours_of(day)
        for segment in stored_card.segments
        if segment.config == config
        and segment.covers(hour.start)
        and getattr(segment, field) is not None
    }


def change(workspace, before, after):
    workspace.commit(Edit.from_changes("Their edit", Change(before, after)))


def on_day_sheet(start, *values, **options):
    user = start(msg(), *values, **options)
    user.tab("Outage cards")
    return user, user.grid("Hours")


def test_two_hundred_values_at_ten_keys_a_second_are_stored_as_typed(on_server):
    user, proxy, direct = on_server(msg(), prices())
    user.tab("Outage cards")
    grid = user.grid("Hours")
    user.waits_for_saves = False
    proxy.delay = 0.06
    levels = {"Plant": None, "A": "A", "B": "B", "C": "C"}
    columns = [(level, limit) for level in levels for limit in ("PMin", "PMax")]
    typed = {}
    # There are 192 cells, so the last eight values replace the first eight.
    for number in range(200):
        level, limit = columns[number // 24 % 8]
        if number % 24 == 0:
            grid.click("HE1", f"{level} {limit}")
        value = 10 + number * 7 % 89
        typed.setdefault((levels[level], limit.lower()), {})[number % 24 + 1] = value
        for key in f"{value}\n":
            user.type(key)
            assert QApplication.activeModalWidget() is None
            idle(100)
    assert user.window.close()
    (stored,) = direct.cards.for_resource("MESA")
    assert {key: stored_values(stored, *key) for key in typed} == typed
    assert (stored.name, len(user.window.session.history.done)) == ("", 200)


@pytest.mark.parametrize(
    ("tabs", "name", "cell", "texts"),
    [
        (["Outage cards"], "Hours", ("HE1", PMAX), ["250", "240", "230"]),
        (["Outage cards", "Details and spans"], "Spans", (0, "PMax (MW)"), ["250", "240", "230"]),
        (["Registration"], FORM, ("PMax (MW)",), ["310", "320", "330"]),
        (["Prices"], "Price list", (0, 2), ["5", "6", "7"]),
        (["Day plan"], "Plan", ("HE1", 0), ["A", "B", "A"]),
    ],
)
def test_an_entry_takes_at_most_five_round_trips(on_server, tabs, name, cell, texts):
    user, proxy, _ = on_server(msg(ra_obligation=250), single(), prices(), card(hours(9, pmax=200)))
    user.tab(*tabs)
    user.window._store_watcher.stop()  # Its polls come by the clock, and belong to no entry.
    for text in texts:
        user.grid(name).click(*cell)
        proxy.round_trips = 0
        user.type(f"{text}\n")
        idle(400 if text is texts[-1] else 0)
    assert len(user.window.session.history.done) == len(texts)
    assert proxy.round_trips <= 5


@pytest.mark.parametrize("day", [DAY, AUTUMN])
def test_entries_show_as_unsaved_and_are_then_saved_in_order(start, workspace, held_up, day):
    user, grid = on_day_sheet(start, day=day)
    grid.click("HE1", PMAX)
    with held_up(user):
        user.type("244\n245\n246\n")
        grid.click("HE1", PMAX)
        user.type("247\n")
        user.press("Del")
        assert grid.column(PMAX)[:3] == ["247", "", "246"]
        assert "Not saved yet" in grid.tip("HE1", PMAX)
        assert "Saving 5 entries" in user.reads()
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored, day=day) == {1: 247, hours_of(day)[2].ending: 246}
    assert "Not saved" not in grid.tip("HE1", PMAX)


def test_rows_typed_ahead_become_records_though_they_sort_elsewhere(start, workspace, held_up):
    user = start(msg(), prices())
    user.tab("Prices")
    user.grid("Price list").click("+", 0)
    with held_up(user):
        user.type("2025-07-03\t\t3\n2025-07-01\t\t1\n2025-07-02\t")
        user.type("\t2")
    user.type("\n")
    assert [(row.day.day, row.gas) for row in workspace.prices.rows()] == [
        (1, 1),
        (2, 2),
        (3, 3),
        (15, 4),
    ]


def test_a_curve_typed_ahead_fills_the_rows_that_its_first_entry_adds(start, workspace, held_up):
    user = start(single(heat=()))
    user.tab("Curves")
    user.grid("Heat rate").click("+", 1)
    with held_up(user):
        user.type("7800\n7200\n")
    heat = workspace.draft("SOLO").heat
    assert [(point.mw, point.heat_rate) for point in heat] == [(100, 7800), (300, 7200)]


def test_the_cursor_crosses_the_transition_matrix_without_waiting(start, workspace, held_up):
    user = start(msg())
    user.tab("Transitions")
    user.grid("Transition matrix").click("From B", "To A")
    with held_up(user):
        user.type("21\t\t31\t")
        assert "Saving 2 entries" in user.reads()
    draft = workspace.draft("MESA")
    assert [draft.transition("B", target).time for target in "AC"] == [21, 31]


def test_settings_closes_only_once_its_entries_are_saved(start, workspace, held_up):
    def add_natures():
        user.tab("Natures of work")
        user.grid("Natures of work").click("+", 0)
        with held_up(user, release_after_ms=200):
            user.type("KELP\nSMOKE\n")
            user.click("Close")

    user = start(msg())
    with user.answering(add_natures):
        user.press("Ctrl+,")
    assert list(workspace.parameters().other_natures) == ["KELP", "SMOKE"]


def test_a_paste_that_meets_a_conflict_is_kept_to_retry(start, workspace):
    mine = card(hours(9, pmax=200))
    user, grid = on_day_sheet(start, mine)
    user.window._store_watcher.stop()  # It would bring their edit in before the paste.
    grid.click("HE1", PMAX)
    change(workspace, mine, replace(mine, segments=(hours(9, pmax=210),)))
    user.paste("244\n245\n")
    assert (grid.column(PMAX)[:2], "Not saved: Paste 2" in user.reads()) == (["244", "245"], True)
    user.press("F9")
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {1: 244, 2: 245, 9: 210}


def test_keys_meant_for_a_day_that_could_not_be_shown_are_refused(start, workspace):
    user, grid = on_day_sheet(start)
    grid.click("HE1", PMAX)
    run_sql(workspace.address, "ALTER TABLE card RENAME TO hidden")
    user.press("Alt+Right")
    run_sql(workspace.address, "ALTER TABLE hidden RENAME TO card")
    user.type("244\n")
    assert ("was not taken" in user.message, workspace.cards.for_resource("MESA")) == (True, [])


def test_entries_follow_a_new_id_that_was_typed_before_them(start, workspace, held_up):
    user = start(single())
    grid = user.grid(FORM)
    with held_up(user):
        grid.click("Resource ID")
        user.type("LONE\n")
        grid.click("PMax (MW)")
        user.type("320\n")
    assert [(draft.id, draft.pmax) for draft in workspace.drafts()] == [("LONE", 320)]


@pytest.mark.parametrize(
    ("act", "expected"),
    [
        (lambda user: user.press("Ctrl+Z"), {1: 244, 2: 245}),
        (lambda user: user.press("Ctrl+D"), {1: 244, 2: 245, 3: 246, 4: 246}),
        (lambda user: user.press("Alt+Right"), {1: 244, 2: 245, 3: 246}),
        (lambda user: user.tab("Costs"), {1: 244, 2: 245, 3: 246}),
        (lambda user: user.choose("Columns", "Curtailed MW"), {1: 244, 2: 245, 3: 246}),
        (lambda user: user.window.close(), {1: 244, 2: 245, 3: 246}),
    ],
    ids=["undo", "fill down", "next day", "tab", "columns", "close"],
)
def test_anything_but_typing_waits_for_the_queue(start, workspace, held_up, act, expected):
    user, grid = on_day_sheet(start, card(hours(1, pmax=200), nature="PLANT_TROUBLE"))
    grid.click("HE1", PMAX)
    with held_up(user, release_after_ms=200):
        user.type("244\n245\n246\n")
        act(user)
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored) == expected


def test_after_a_conflict_an_entry_goes_to_its_span_wherever_that_now_is(start, workspace):
    mine = card(hours(5, pmax=250), hours(9, pmax=200))
    user = start(msg(), mine)
    user.tab("Outage cards", "Details and spans")
    user.grid("Spans").click(1, "PMax (MW)")
    user.type("190")
    change(workspace, mine, replace(mine, segments=(hours(2, pmax=280), *mine.segments)))
    user.press("Return")
    assert "another window" in user.message
    assert user.grid("Spans").column("PMax (MW)")[:3] == ["280", "250", "190"]
    user.press("Return")
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored) == {2: 280, 5: 250, 9: 190}


@pytest.mark.parametrize(
    ("tab", "name", "cell"),
    [("Day sheet", "Hours", ("HE9", PMAX)), ("Details and spans", "Spans", (0, "PMax (MW)"))],
)
def test_an_entry_on_a_deleted_card_reaches_no_other(start, workspace, tab, name, cell):
    mine, other = card(hours(9, pmax=200), name="Pump"), card(hours(9, pmax=200), name="Valve")
    user = start(msg(), mine, other)
    user.tab("Outage cards", tab)
    user.pick_card("Pump")
    user.grid(name).click(*cell)
    user.type("190")
    change(workspace, mine, None)
    user.type("\n\n180\n")
    assert workspace.cards.for_resource("MESA") == [other]
    assert "Not saved: '190'" in user.reads()
    user.click("Discard")
    assert "Not saved" not in user.reads()


@pytest.mark.parametrize(
    ("their_name", "expected"),
    [("", [{2: 210, 5: 244}]), ("Valve", [{2: 210}, {5: 244, 6: 245}])],
    ids=["the same card", "another card"],
)
def test_a_new_card_joins_anothers_only_if_it_is_the_same(start, workspace, their_name, expected):
    user, grid = on_day_sheet(start)
    grid.click("HE5", PMAX)
    user.type("244")
    store_all(workspace, card(hours(2, pmax=210), name=their_name))
    user.type("\n245\n" if their_name else "\n\n")
    stored = [stored_values(stored_card) for stored_card in workspace.cards.for_resource("MESA")]
    assert sorted(stored, key=min) == expected


def test_a_waiting_entry_does_not_overwrite_what_another_has_put_in_its_cell(
    start, workspace, held_up
):
    mine = card(hours(2, pmax=200))
    user, grid = on_day_sheet(start, mine)
    grid.click("HE1", PMAX)
    user.type("244")
    change(workspace, mine, replace(mine, segments=(hours(2, pmax=210),)))
    with held_up(user):
        user.type("\n245\n246\n")
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {2: 210, 3: 246}
    assert "changed to 210" in grid.tip("HE2", PMAX)
    user.press("Alt+Right", "Ctrl+E")
    assert "Retry or discard" in user.message
    user.press("F9")
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored) == {1: 244, 2: 245, 3: 246}


def test_an_entry_that_is_refused_late_stays_until_it_is_replaced(start, workspace, held_up):
    user = start(msg(), single())
    user.tab("Registration")
    grid = user.grid(FORM)
    with held_up(user):
        grid.click("PMax (MW)")
        user.type("320\n")
        grid.click("Resource ID")
        user.type("SOLO\n")
    assert (grid.text("Resource ID"), "Not saved" in grid.tip("Resource ID")) == ("SOLO", True)
    grid.click("Resource ID")
    user.type("BUTTE\n")
    assert (workspace.draft("BUTTE").pmax, "Not saved" in user.reads()) == (320, False)


@pytest.mark.parametrize("others", [[], [single()]], ids=["last plant", "one of two"])
@pytest.mark.parametrize(
    ("tab", "name", "cell"),
    [("Registration", FORM, ("PMax (MW)",)), ("Outage cards", "Hours", ("HE1", PMAX))],
)
def test_typing_in_a_deleted_plant_says_so_and_changes_no_other(
    start, workspace, others, tab, name, cell
):
    user = start(msg(), *others)
    user.tab(tab)
    user.grid(name).click(*cell)
    user.type("250")
    workspace.commit(workspace.registrations.edit_to_delete(msg()))
    user.press("Return")
    assert "MESA was deleted" in user.message
    user.press("F9")
    if others:
        user.type("260\n")
    assert (workspace.drafts(), workspace.cards.for_resource("SOLO")) == (others, [])
    assert "Not saved: '250'" in user.reads()


def test_a_dialog_about_a_deleted_plant_closes(start, workspace):
    def set_range():
        workspace.commit(workspace.registrations.edit_to_delete(msg()))
        user.type("HE3-4\t250\n")

    user, _ = on_day_sheet(start, single())
    with user.answering(set_range):
        user.press("Ctrl+R")
    assert "MESA was deleted" in user.message
    assert workspace.cards.for_resource("SOLO") == []


@pytest.mark.parametrize(
    "act",
    [
        lambda user: user.tab("Prices"),
        lambda user: user.tab("Today"),
        lambda user: user.pick("SOLO"),
        lambda user: user.click("Next day"),
    ],
    ids=["tab", "today", "resource", "date"],
)
def test_the_window_says_that_it_is_waiting_for_a_silent_server(on_server, act):
    def answer_once_it_says_so():
        if "Waiting for the store" in user.reads():
            dialogs.append(QApplication.activeModalWidget())
            timer.stop()
            proxy.silent.clear()

    user, proxy, _ = on_server(msg(), single(), prices(DAY + ONE_DAY))
    user.tab("Registration")
    dialogs, timer = [], QTimer(interval=20)
    timer.timeout.connect(answer_once_it_says_so)
    timer.start()
    proxy.silent.set()
    act(user)
    assert (dialogs, user.message) == ([None], "")
    assert "Waiting" not in user.reads()


def test_a_conflict_is_explained_once_with_one_instruction(start, workspace):
    mine = card(hours(9, pmax=200))
    user, grid = on_day_sheet(start, mine)
    grid.click("HE1", PMAX)
    user.type("244")
    change(workspace, mine, replace(mine, segments=(hours(9, pmax=210),)))
    user.press("Return")
    assert user.message.endswith("Choose Retry to save yours, or Discard to drop it.")
    assert (user.reads().count("another window"), "repeat it" in user.reads()) == (1, False)


def test_a_refused_undo_says_that_it_is_dropped_and_what_is_next(start, workspace):
    user, grid = on_day_sheet(start)
    user.window._store_watcher.stop()  # Its message would replace the one that is checked.
    grid.click("HE1", PMAX)
    user.type("244\n245\n")
    (mine,) = workspace.cards.for_resource("MESA")
    change(workspace, mine, replace(mine, segments=(hours(2, pmax=210),)))
    user.press("Ctrl+Z")
    assert "HE2' cannot be undone, and that step is dropped." in user.message
    assert user.message.endswith("The next Undo would undo 'Set Plant PMax, HE1'.")
    assert "repeat it" not in user.message
    user.press("Ctrl+Z")
    assert user.message.endswith("There is nothing more to undo.")


@pytest.mark.parametrize("is_slow", [False, True])
def test_a_typo_stays_in_its_cell_and_the_rest_reach_theirs(start, workspace, held_up, is_slow):
    user, grid = on_day_sheet(start)
    grid.click("HE1", PMAX)
    with held_up(user) if is_slow else nullcontext():
        user.type("41\n4o\n43\n44\n")
    user.press("F9")
    assert grid.column(PMAX)[:4] == ["41", "4o", "43", "44"]
    assert "is not a number" in grid.tip("HE2", PMAX)
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {1: 41, 3: 43, 4: 44}
    grid.click("HE2", PMAX)
    user.type("42\n")
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {1: 41, 2: 42, 3: 43, 4: 44}
    assert "Not saved" not in user.reads()


@pytest.mark.parametrize("key", ["Esc", "Shift+F9"])
def test_a_typo_over_a_typo_is_cleared_at_once(start, key):
    user, grid = on_day_sheet(start)
    for text in ("4o\n", "4p\n"):
        grid.click("HE1", PMAX)
        user.type(text)
    user.press(key)
    assert (grid.text("HE1", PMAX), "Not saved" in user.reads()) == ("300", False)


def test_a_price_beside_a_mistyped_date_goes_to_no_other_day(start, workspace):
    def stored():
        return [(row.day.day, row.gas) for row in workspace.prices.rows()]

    user = start(msg(), prices())
    user.tab("Prices")
    grid = user.grid("Price list")
    grid.click("+", 0)
    user.type("2025-07-o3\t\t3\n2025-07-01\t\t1\n")
    assert stored() == [(1, 1), (15, 4)]
    grid.click(grid.column(0).index("2025-07-o3"), 0)
    user.type("2025-07-03\n")
    user.press("F9")
    assert stored() == [(1, 1), (3, 3), (15, 4)]


def test_a_point_below_a_mistyped_one_does_not_take_its_place(start, workspace):
    user = start(single(heat=()))
    user.tab("Curves")
    grid = user.grid("Heat rate")
    grid.click("+", 1)
    user.type("78oo\n7200\n")
    assert not workspace.draft("SOLO").heat
    grid.click(0, 1)
    user.type("7800\n")
    user.press("F9")
    heat = workspace.draft("SOLO").heat
    assert [(point.mw, point.heat_rate) for point in heat] == [(100, 7800), (300, 7200)]
