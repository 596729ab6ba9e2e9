"""What both programs of the bundled folder run."""

from desktopapp.__main__ import main_without_console

main_without_console()
