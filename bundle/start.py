"""What both programs of the bundled folder run."""

import sys
from pathlib import Path

from user_path import SETUP_FLAGS, set_listed

from desktopapp.__main__ import main_without_console

if sys.argv[1:] and sys.argv[1] in SETUP_FLAGS:
    set_listed(str(Path(sys.executable).parent), SETUP_FLAGS[sys.argv[1]])
else:
    main_without_console()
