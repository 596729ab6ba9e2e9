"""Works out the projected gas price, and enters it in the price list."""

from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.costs.amount import Amount
from core.costs.projection import Closes, projected_gas
from core.exchange.formats.clipboard import block_from_text
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import Field, Kind, fields_of
from core.model.prices import PriceRow
from core.model.trade_day import month_after
from desktopapp.session.session import Session
from desktopapp.widgets.derivation import Derivation
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.entries import Entries
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import hint, title

_DAY, _REGION, _GAS = (fields_of(PriceRow)[name] for name in ("day", "region", "gas"))
_TRANSPORT = Field("", "Intra-state transport", _GAS.unit, name="transport", kind=Kind.NUMBER)


def ask_projection(session: Session, parent: QWidget) -> None:
    assert session.draft is not None
    boxes, why = [_box("Henry Hub futures"), _box("Basis swaps")], Derivation()
    usual = {"day": month_after(session.focus.day), "region": session.draft.fuel_region}
    entries = Entries([_TRANSPORT, _DAY, _REGION], usual)

    def price() -> Amount:
        closes, transport = [*map(_closes, boxes)], entries.values()["transport"]
        if transport is None:
            raise InputError("Give the transport charge, even if it is 0.")
        return projected_gas(closes[0], closes[1], transport)

    def enter() -> None:
        values = entries.values()
        session.make(session.workspace.prices.projection(values["day"], values["region"], price()))

    def preview() -> None:
        why.present(None)
        why.present(price())

    dialog = TaskDialog(parent, "Projected gas price", "Enter it", enter)
    for signal in (entries.edited, *(box.textChanged for box in boxes)):
        signal.connect(dialog.previewing(preview))
    advice = hint(
        "Paste the daily closes for next month's contracts, alone or each after its date, or type "
        "their mean. Dated closes after the 21st are left out (Tariff 39.6.1.6.1)."
    )
    lists = row(*(column(title(box.accessibleName()), box) for box in boxes))
    dialog.resize(860, 480)
    dialog.run((row((column(advice, (lists, 1), entries), 1), (why, 1)), 1))


def _box(name: str) -> QPlainTextEdit:
    box = QPlainTextEdit(tabChangesFocus=True)
    box.setAccessibleName(name)
    return box


def _closes(box: QPlainTextEdit) -> Closes:
    closes: list[tuple[date | None, Decimal]] = []
    for line, cells in enumerate(block_from_text(box.toPlainText()), start=1):
        try:
            if len(cells) > 2:
                raise ValueError(f"it has {len(cells)} values; give a close, or a date and a close")
            if (value := parse_entry(_GAS, cells[-1])) is not None:
                closes.append((parse_entry(_DAY, cells[0]) if cells[1:] else None, value))
        except ValueError as error:
            raise InputError(f"{box.accessibleName()}, line {line}: {error}.") from error
    return closes
