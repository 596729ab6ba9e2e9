"""Where Stagecard keeps a user's files."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    chosen = os.environ.get("STAGECARD_HOME")
    return Path(chosen) if chosen else user_data_path("Stagecard", appauthor=False)


def default_store() -> Path:
    return data_folder() / "fleet.stagecard"


def demo_store() -> Path:
    return data_folder() / "demo.stagecard"
