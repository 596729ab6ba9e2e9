"""PDFs. They are drawn without widgets, so a worker thread or a command can write them."""

from desktopapp.printing.card import outage_card
from desktopapp.printing.paper import prepare
from desktopapp.printing.registration import registration_form

__all__ = ["outage_card", "prepare", "registration_form"]
