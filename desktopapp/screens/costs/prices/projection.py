"""This module holds the dialog that computes the projected gas price and adds it to the list."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.costs.amount import Amount
from core.costs.projection import projected_gas
from core.exchange.formats.closes import closes_from_text
from core.model.errors import InputError
from core.model.fields import Field, FieldKind, fields_of
from core.model.prices import PriceRow
from core.model.trade_day import month_start_after
from desktopapp.session.session import Session
from desktopapp.widgets.derivation import DerivationView
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import FieldForm
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import hint, label, title

_DAY_FIELD = fields_of(PriceRow)["day"]
_REGION_FIELD = fields_of(PriceRow)["region"]
_GAS_FIELD = fields_of(PriceRow)["gas"]
_TRANSPORT_FIELD = Field(
    "", "Intra-state transport", _GAS_FIELD.unit, name="transport", kind=FieldKind.NUMBER
)
_ADVICE = (
    "Paste the daily closes for next month's contracts, alone or each after its date, or type "
    "their mean. Dated closes after the 21st are left out (Tariff 39.6.1.6.1)."
)


def show_projection_dialog(session: Session, parent: QWidget) -> None:
    """Ask for futures and basis closes, preview the projected price, and save it on OK."""
    assert session.draft is not None
    futures_box = _closes_box("Henry Hub futures")
    basis_box = _closes_box("Basis swaps")
    derivation = DerivationView()
    warnings = label("", wrap=True)
    defaults = {"day": month_start_after(session.focus.day), "region": session.draft.fuel_region}
    form = FieldForm([_TRANSPORT_FIELD, _DAY_FIELD, _REGION_FIELD], defaults)

    def compute_price() -> Amount:
        warnings.clear()
        futures, basis = (
            closes_from_text(box.accessibleName(), box.toPlainText())
            for box in (futures_box, basis_box)
        )
        warnings.setText("\n".join(futures.warnings + basis.warnings))
        transport = form.values()["transport"]
        if transport is None:
            raise InputError("Give the transport charge, even if it is 0.")
        return projected_gas(futures.closes, basis.closes, transport)

    def save_price() -> None:
        values = form.values()
        price = compute_price()
        session.save_edit(
            session.workspace.prices.edit_to_enter_projected_gas(
                values["day"], values["region"], price
            )
        )

    def preview_price() -> None:
        derivation.present(None)  # It stays empty if the price cannot be computed.
        derivation.present(compute_price())

    dialog = TaskDialog(parent, "Projected gas price", "Enter it", save_price)
    for signal in (form.edited, futures_box.textChanged, basis_box.textChanged):
        signal.connect(dialog.preview_handler(preview_price))
    titled_boxes = [column(title(box.accessibleName()), box) for box in (futures_box, basis_box)]
    inputs = column(hint(_ADVICE), (row(*titled_boxes), 1), warnings, form)
    side_by_side = row((inputs, 1), (derivation, 1))
    dialog.resize(860, 480)
    dialog.run((side_by_side, 1))


def _closes_box(name: str) -> QPlainTextEdit:
    """Return a box in which to paste closing prices, one a line."""
    box = QPlainTextEdit(tabChangesFocus=True)
    box.setAccessibleName(name)
    return box
