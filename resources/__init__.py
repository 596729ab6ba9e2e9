"""This package holds the data that ships with Stagecard: limits, codes, icons and the demo."""

import tomllib
from decimal import Decimal
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any


@cache
def load_toml(name: str) -> dict[str, Any]:
    """Return the contents of the shipped file `name`.toml, with its decimals as `Decimal`."""
    text = files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")
    return tomllib.loads(text, parse_float=Decimal)


def load_icon(name: str) -> bytes:
    """Return the SVG source of the shipped icon that has this name."""
    return files(__name__).joinpath("icons", f"{name}.svg").read_bytes()


def icon_path(name: str) -> Path:
    """Return the file of the shipped icon that has this name, for a style sheet to refer to."""
    return Path(__file__).parent / "icons" / f"{name}.svg"


def manual_folder() -> Path:
    """Return the folder of the manual: resources/manual in a wheel, or docs/ in a checkout."""
    packaged = Path(__file__).parent / "manual"
    return packaged if packaged.is_dir() else Path(__file__).parents[1] / "docs"
