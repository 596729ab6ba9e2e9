"""Data that ships with Stagecard: rule parameters, code lists, icons and the demo."""

import tomllib
from decimal import Decimal
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any


@cache
def load_toml(name: str) -> dict[str, Any]:
    text = files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")
    return tomllib.loads(text, parse_float=Decimal)


def load_icon(name: str) -> bytes:
    return files(__name__).joinpath("icons", f"{name}.svg").read_bytes()


def manual_folder() -> Path:
    """A wheel carries docs/ as resources/manual; a checkout has it where it is written."""
    packaged = Path(__file__).parent / "manual"
    return packaged if packaged.is_dir() else Path(__file__).parents[1] / "docs"
