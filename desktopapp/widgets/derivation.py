"""This module shows how an amount was computed: its formulas in words and in the user's values."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QTextBrowser

from core.costs.amount import Amount
from core.costs.explanation import DerivationStep, explain, missing_text
from desktopapp.widgets.dialogs import front_window, show_reading_dialog
from desktopapp.widgets.text import elided_to_fit, tooltip
from desktopapp.widgets.theme import colours

DERIVATION_TITLE = "Why this number"


class DerivationView(QTextBrowser):
    """A derivation view lists an amount's warnings, then its formulas, then its inputs."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(DERIVATION_TITLE)
        self.setPlaceholderText("How an amount is reached is shown here.")
        self.document().setDocumentMargin(8)

    def present(self, amount: Amount | None) -> None:
        """Explain an amount, or show the placeholder text if it is None."""
        self.setHtml(_derivation_html(amount) if amount else "")


class AmountLink(QLabel):
    """An amount link is a line of text about an amount, which opens that amount's derivation."""

    def __init__(self, name: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        self.setAccessibleName(name)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        # It keeps its height when blank, so that nothing moves when text appears.
        self.setFixedHeight(self.fontMetrics().height())
        self._amount: Amount | None = None
        self._full_text = ""
        self.linkActivated.connect(self._open_derivation)

    def present(self, amount: Amount | None = None, text: str = "", tip: str = "") -> None:
        """Show text as a link to an amount's derivation, or as plain text if there is no amount."""
        self._amount = amount
        self._full_text = text
        self._show_elided_text()
        self.setToolTip(tooltip(tip or text, f"{DERIVATION_TITLE}: click.") if amount else "")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if amount else Qt.FocusPolicy.NoFocus)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_elided_text()

    def _open_derivation(self) -> None:
        if self._amount:
            show_derivation(self._amount)

    def _show_elided_text(self) -> None:
        """Show what fits, ending in "…" so that a figure cut short cannot pass for the whole."""
        text = escape(elided_to_fit(self._full_text, self))
        style = f"color: {colours().accent}; text-decoration: none"
        self.setText(f"<a href='why' style='{style}'>{text}</a>" if self._amount else text)


def show_derivation(amount: Amount) -> None:
    """Explain an amount in a dialog."""
    derivation = DerivationView()
    derivation.present(amount)
    show_reading_dialog(front_window(), DERIVATION_TITLE, derivation)


def _derivation_html(amount: Amount) -> str:
    steps = explain(amount)
    warnings = [f"{missing_text(amount)}."] if amount.value is None else []
    warnings += amount.caveats
    paragraphs = [_warning_html(warning) for warning in warnings]
    paragraphs += [_formula_html(step) for step in steps if step.formula]
    paragraphs += [_input_html(step) for step in steps if not step.formula]
    return "".join(paragraphs)


def _warning_html(text: str) -> str:
    return f"<p style='color: {colours().warning}'>{escape(text)}</p>"


def _muted_html(text: str) -> str:
    return f"<span style='color: {colours().muted}'>{escape(text)}</span>"


def _formula_html(step: DerivationStep) -> str:
    """Return a computed step's result, then its formula in words and in numbers."""
    return (
        f"<p style='margin: 0'><b>{escape(step.label)}: {escape(step.result)}</b> "
        f"&nbsp;{_muted_html(step.note)}</p>"
        f"<p style='margin: 0 0 9px 12px'>{_muted_html(f'= {step.formula}')}<br>= "
        f"{escape(step.numbers)}</p>"
    )


def _input_html(step: DerivationStep) -> str:
    """Return an input's label, value and note on one line."""
    return (
        f"<p style='margin: 0'>{escape(step.label)}: <b>{escape(step.result)}</b> "
        f"{_muted_html(step.note)}</p>"
    )
