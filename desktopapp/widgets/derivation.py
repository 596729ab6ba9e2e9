"""Why this number: an amount's formulas, in words and in the user's own values."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QTextBrowser

from core.costs.amount import Amount
from core.costs.explanation import Step, explain, missing_text
from desktopapp.widgets.dialogs import front_window, show
from desktopapp.widgets.text import fitted, tooltip
from desktopapp.widgets.theme import colours

TITLE = "Why this number"


class Derivation(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(TITLE)
        self.setPlaceholderText("How an amount is reached is shown here.")
        self.document().setDocumentMargin(8)

    def present(self, amount: Amount | None) -> None:
        steps = explain(amount) if amount else []
        lacking = [f"{missing_text(amount)}."] if amount and amount.value is None else []
        remarks = (escape(each) for each in (*lacking, *(amount.caveats if amount else ())))
        inputs = "".join(_input(step) for step in steps if not step.formula)
        self.setHtml(
            "".join(f"<p style='color: {colours().warning}'>{each}</p>" for each in remarks)
            + "".join(_formula(step) for step in steps if step.formula)
            + inputs
        )


def show_derivation(amount: Amount) -> None:
    text = Derivation()
    text.present(amount)
    show(front_window(), TITLE, text)


def _muted(text: str) -> str:
    return f"<span style='color: {colours().muted}'>{escape(text)}</span>"


def _formula(step: Step) -> str:
    return (
        f"<p style='margin: 0'><b>{escape(step.label)}: {escape(step.result)}</b> "
        f"&nbsp;{_muted(step.note)}</p>"
        f"<p style='margin: 0 0 9px 12px'>{_muted(f'= {step.formula}')}<br>= "
        f"{escape(step.numbers)}</p>"
    )


def _input(step: Step) -> str:
    return (
        f"<p style='margin: 0'>{escape(step.label)}: <b>{escape(step.result)}</b> "
        f"{_muted(step.note)}</p>"
    )


class AmountLink(QLabel):
    """A line of text about an amount, which opens to show how that is reached."""

    def __init__(self, name: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        self.setAccessibleName(name)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height())  # blank or not, so that nothing moves
        self._amount: Amount | None = None
        self._text = ""
        self.linkActivated.connect(lambda: self._amount and show_derivation(self._amount))

    def present(self, amount: Amount | None = None, text: str = "", tip: str = "") -> None:
        self._amount, self._text = amount, text
        self._fit()
        self.setToolTip(tooltip(tip or text, f"{TITLE}: click.") if amount else "")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if amount else Qt.FocusPolicy.NoFocus)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """A figure that is cut off must not pass for the whole of it."""
        text = escape(fitted(self._text, self))
        style = f"color: {colours().accent}; text-decoration: none"
        self.setText(f"<a href='why' style='{style}'>{text}</a>" if self._amount else text)
