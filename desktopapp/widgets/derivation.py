"""Why this number: an amount's formulas, in words and in the user's own values."""

from html import escape

from PySide6.QtWidgets import QApplication, QTextBrowser

from core.costs.amount import Amount
from core.costs.explanation import Step, explain, missing_text
from desktopapp.widgets.dialogs import show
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
        lacking = amount and amount.value is None and escape(missing_text(amount))
        inputs = "".join(_input(step) for step in steps if not step.formula)
        self.setHtml(
            (f"<p style='color: {colours().warning}'><b>{lacking}.</b></p>" if lacking else "")
            + "".join(_formula(step) for step in steps if step.formula)
            + inputs
        )


def show_derivation(amount: Amount) -> None:
    text = Derivation()
    text.present(amount)
    show(QApplication.activeWindow(), TITLE, text)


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
