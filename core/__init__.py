"""This package is Stagecard without its window.

The names that it exports are the Python API, which docs/python.md describes.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from core.model.errors import StagecardError

if TYPE_CHECKING:
    from core.costs.figures import CostFigures
    from core.rules.finding import Finding
    from core.workspace.due_items import DueItem
    from core.workspace.preview import PreviewHour
    from core.workspace.workspace import Workspace

__all__ = ["CostFigures", "DueItem", "Finding", "PreviewHour", "StagecardError", "Workspace"]
_MODULE_BY_NAME = {
    "CostFigures": "core.costs.figures",
    "DueItem": "core.workspace.due_items",
    "Finding": "core.rules.finding",
    "PreviewHour": "core.workspace.preview",
    "Workspace": "core.workspace.workspace",
}


def __getattr__(name: str) -> object:
    """Import an exported name on its first use.

    Otherwise importing any part of the core would load the database libraries.
    """
    if name not in _MODULE_BY_NAME:
        raise AttributeError(f"module 'core' has no attribute '{name}'")
    return getattr(import_module(_MODULE_BY_NAME[name]), name)


def __dir__() -> list[str]:
    return [*globals(), *_MODULE_BY_NAME]
