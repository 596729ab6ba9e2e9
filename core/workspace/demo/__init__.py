"""This package makes up the demo: a fictional fleet that has been in use for a year."""

from core.workspace.demo.opening import fill_demo, open_demo

__all__ = ["fill_demo", "open_demo"]
