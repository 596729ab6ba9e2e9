"""This script is what both programs of the bundled folder run."""

import sys
from pathlib import Path

from user_path import SETUP_FLAGS, update_user_path

from desktopapp.__main__ import main_without_console

if len(sys.argv) > 1 and sys.argv[1] in SETUP_FLAGS:
    update_user_path(str(Path(sys.executable).parent), SETUP_FLAGS[sys.argv[1]])
else:
    main_without_console()
