"""This package is the fleet panel, which lists the resources and their configurations."""
