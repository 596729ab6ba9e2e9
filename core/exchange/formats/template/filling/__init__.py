"""This package writes registrations into a copy of the user's workbook, changing nothing else."""
