"""A card's change points, to key into CAISO's outage system."""

from PySide6.QtWidgets import QApplication, QWidget

from core.exchange.formats.clipboard import text_from_block
from core.model.errors import InputError
from core.model.trade_day import clock_text
from core.model.wording import counted
from core.outages.change_points import subject_name, value_text
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.session.grid.sheet import Cell, FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.text import hint


def show_change_points(session: Session, parent: QWidget) -> None:
    opened = OpenCard.on(session)
    standing, series = opened.standing, dict[str, list[list[str]]]()
    if any(f.is_error and f.place.card == opened.card.key for f in session.findings):
        raise InputError("Mend this card's errors first: a value that breaks a rule is left out.")
    changed = []
    for point in standing.points if standing else ():
        name = subject_name(opened.day.resource, point.subject)
        texts = [clock_text(point.at), "remove" if point.is_withdrawn else value_text(point.value)]
        series.setdefault(name, []).append(texts)
        changed += [[name, *texts]] if point.is_changed else []
    if not series:
        raise InputError("This card changes no limit.")
    series["Every limit"] = [[name, *each] for name, rows in series.items() for each in rows]
    series = {"Changed since it was submitted": changed, **series} if changed else series
    limit = Choice("Limit", ((name, name) for name in series))
    grid = Grid(session, "Change points")

    def show() -> None:
        rows = series[limit.value]
        headings = ("Limit", "From (Pacific)", "Value")[-len(rows[0]) :]
        grid.present(
            FixedSheet(headings, ([*each[:-1], Cell(each[-1], is_number=True)] for each in rows))
        )

    def copy() -> None:
        QApplication.clipboard().setText(text_from_block(series[limit.value]))
        session.announce(
            f"Copied {counted(len(series[limit.value]), 'change point')}: {limit.value}."
        )

    limit.activated.connect(show)
    show()
    advice = hint(
        "This card alone; each value holds until the next. It is not the format of CAISO's system."
    )
    dialog = TaskDialog(parent, f"Change points of {opened.card.label}", "Copy", copy)
    dialog.resize(480, 520)
    dialog.run(form(limit), (grid, 1), advice)
