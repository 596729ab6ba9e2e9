"""This module lists a card's change points, for keying into CAISO's outage system.

A change point is a time at which one limit takes a new value.
"""

from collections.abc import Iterable
from datetime import date

from PySide6.QtWidgets import QApplication, QWidget

from core.exchange.formats.clipboard import text_from_block
from core.model.card import Card
from core.model.errors import InputError
from core.model.trade_day import clock_text
from core.model.wording import pluralize
from core.outages.change_points import PLANT_CURTAILMENT, keying_name, value_text
from core.outages.keying import NET_HEADING, keying_points, net_pmax_at
from core.outages.statements import CardStatus
from core.rules.catalog import CARD_RULES, run_rules
from core.rules.finding import Finding
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.session.grid.sheet import Cell, FixedSheet, TextBlock, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.text import hint, label

_HEADINGS = ("Limit", "From (Pacific)", "Value")
_CHANGED = "Changed since it was submitted"
_REMOVE = "remove"


def show_change_points(session: Session, parent: QWidget) -> None:
    """Show the open card's change points in a dialog, from which they can be copied."""
    open_card = OpenCard.from_session(session)
    _show(session, parent, open_card.card, open_card.card_status, session.findings)


def show_change_points_of(session: Session, parent: QWidget, card: Card, day: date | None) -> None:
    """Show the change points of a card that is selected in a list, and leave the view as it is."""
    workspace = session.workspace
    priced = workspace.correspondence.nearest_priced_day(card, day)
    status = priced.card_statuses[card.key]
    _show(session, parent, status.card, status, run_rules(CARD_RULES, priced))


def _show(
    session: Session,
    parent: QWidget,
    card: Card,
    status: CardStatus | None,
    findings: Iterable[Finding],
) -> None:
    if any(finding.is_error and finding.place.card == card.key for finding in findings):
        raise InputError(
            "Correct this card's errors first, or its faulty values would be left out."
        )
    if not card.limits_plant:
        task = "Cancel it in CAISO's system." if status and status.is_unsent else ""
        raise InputError(
            f"{card.title} is {card.state.lower()}, so it limits nothing. {task}".strip()
        )
    tables = _change_point_tables(status)
    net_texts = _net_texts(status) if status else {}
    table_choice = DropDown("Limit", [(name, name) for name in tables])
    grid = Grid(session, "Change points")

    def show_table() -> None:
        rows = tables[table_choice.value]
        names_limits = len(rows[0]) == len(_HEADINGS)
        headings: tuple[str, ...] = _HEADINGS if names_limits else _HEADINGS[1:]
        cells: list[list[Cell | str]] = [[*row[:-1], Cell(row[-1], is_number=True)] for row in rows]
        nets = [
            net_texts.get((row[0] if names_limits else table_choice.value, row[-2]), "")
            for row in rows
        ]
        if any(nets):
            headings = (*headings, NET_HEADING.replace(", ", ",\n"))
            for row_cells, net in zip(cells, nets, strict=True):
                row_cells.append(Cell(net, tone=Tone.MUTED, is_number=True))
        grid.present(FixedSheet(headings, cells))

    def copy_table() -> None:
        rows = tables[table_choice.value]
        QApplication.clipboard().setText(text_from_block(rows))
        session.announce(f"Copied {pluralize(len(rows), 'change point')}: {table_choice.value}.")

    table_choice.activated.connect(show_table)
    show_table()
    advice = hint(
        "These are the values of this card alone, and each holds until the next. "
        "They are for keying in by hand, and are not in the format of CAISO's system."
    )
    dialog = TaskDialog(parent, f"Change points of {card.title}", "Copy", copy_table)
    dialog.resize(500, 520)
    is_unsent = status and status.is_unsent
    task = "CAISO has yet to be told of this." if is_unsent else "CAISO has this card as it is."
    oms_id = f" Its OMS ID is {card.oms_id}." if card.oms_id else ""
    if any(row[-1] == _REMOVE for row in tables.get(_CHANGED, ())):
        task += f" It has points that this card no longer does, marked '{_REMOVE}'."
    dialog.run(label(task + oms_id, wrap=True), form(table_choice), (grid, 1), advice)


def _net_texts(status: CardStatus) -> dict[tuple[str, str], str]:
    """Return the net PMax to show beside a unit outage's curtailments, by limit and time."""
    net_by_time = net_pmax_at(
        status, [point for point in keying_points(status) if not point.is_withdrawn]
    )
    limit = keying_name(PLANT_CURTAILMENT)
    return {(limit, clock_text(at)): value_text(mw) for at, mw in net_by_time.items()}


def _change_point_tables(status: CardStatus | None) -> dict[str, TextBlock]:
    """Return the tables to choose from, by name. Raise InputError if the card changes no limit.

    Each limit has a table of times and values. The table of every limit, and that of the points
    changed since submission, also name the limit in a first column. Only the latter has the points
    that CAISO is to remove.
    """
    points = keying_points(status) if status else []
    rows_by_limit: dict[str, TextBlock] = {}
    changed_rows = []
    for point in points:
        limit = keying_name(point.subject)
        row = [clock_text(point.at), _REMOVE if point.is_withdrawn else value_text(point.value)]
        if not point.is_withdrawn:
            rows_by_limit.setdefault(limit, []).append(row)
        if point.is_changed:
            changed_rows.append([limit, *row])
    if not points:
        raise InputError("This card changes no limit.")

    tables = {}
    if changed_rows:
        tables[_CHANGED] = changed_rows
    tables.update(rows_by_limit)
    if every_row := [[limit, *row] for limit, rows in rows_by_limit.items() for row in rows]:
        tables["Every limit"] = every_row
    return tables
