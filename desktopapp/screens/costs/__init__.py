"""This package is the Costs screen, which shows the costs of the resource and day in view."""
