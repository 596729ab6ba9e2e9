"""PDFs. They are drawn without widgets, so a worker thread or a command can write them."""

from desktopapp.printing.paper import prepare
from desktopapp.printing.registration import registration_form

__all__ = ["prepare", "registration_form"]
