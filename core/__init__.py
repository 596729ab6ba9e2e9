"""Stagecard without its window. What is exported here is the Python API: see docs/python.md."""

from core.model.errors import StagecardError
from core.rules.finding import Finding
from core.workspace.preview import PreviewHour
from core.workspace.workspace import Workspace

__all__ = ["Finding", "PreviewHour", "StagecardError", "Workspace"]
