"""Where Stagecard keeps a user's files."""

import os
import re
from pathlib import Path

from platformdirs import user_data_path

from core.store.address import Address
from core.store.backups import Backups


def data_folder() -> Path:
    chosen = os.environ.get("STAGECARD_HOME")
    return Path(chosen) if chosen else user_data_path("Stagecard", appauthor=False)


def default_store() -> Path:
    return data_folder() / "fleet.stagecard"


def demo_store() -> Path:
    return data_folder() / "demo.stagecard"


def backups_of(address: Address) -> Backups:
    """Beside a store that is a file; in the user's data folder for one on a server."""
    if address.path:
        return Backups(address.path.with_name(f"{address.path.name}.backups"))
    return Backups(data_folder() / "backups" / re.sub(r"\W+", "-", str(address)))
