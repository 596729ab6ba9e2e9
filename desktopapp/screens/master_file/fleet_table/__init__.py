"""This package holds the fleet table: a row for each plant, or for each configuration."""
