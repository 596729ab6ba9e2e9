"""This package writes PDFs. It uses no widgets, so a worker thread or a command can run it."""

from desktopapp.printing.audit import audit_report
from desktopapp.printing.card import outage_cards, outage_list
from desktopapp.printing.costs import cost_report
from desktopapp.printing.document import prepare
from desktopapp.printing.lost_energy import lost_energy_report
from desktopapp.printing.registration import request_form

__all__ = [
    "audit_report",
    "cost_report",
    "lost_energy_report",
    "outage_cards",
    "outage_list",
    "prepare",
    "request_form",
]
