"""The list of resources and their configurations."""
