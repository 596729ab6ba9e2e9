"""Stagecard without its window. What is exported here is the Python API: see docs/python.md."""

from core.costs.figures import CostFigures
from core.model.errors import StagecardError
from core.rules.finding import Finding
from core.workspace.attention import DueItem
from core.workspace.preview import PreviewHour
from core.workspace.workspace import Workspace

__all__ = ["CostFigures", "DueItem", "Finding", "PreviewHour", "StagecardError", "Workspace"]
