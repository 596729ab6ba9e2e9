"""The Costs screen."""
