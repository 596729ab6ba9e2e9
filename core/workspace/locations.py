"""This module says where Stagecard keeps a user's files."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """Return the folder that STAGECARD_HOME names, or else the platform's one for user data."""
    home = os.environ.get("STAGECARD_HOME")
    return Path(home) if home else user_data_path("Stagecard", appauthor=False)


def default_store_path() -> Path:
    """Return the path of the store that is opened when the user names none."""
    return data_folder() / "fleet.stagecard"


def demo_store_path() -> Path:
    """Return the path of the demo's store."""
    return data_folder() / "demo.stagecard"
