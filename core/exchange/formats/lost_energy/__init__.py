"""This package writes the report of what was lost as a workbook."""

from core.exchange.formats.lost_energy.workbook import write_lost_energy_workbook

__all__ = ["write_lost_energy_workbook"]
