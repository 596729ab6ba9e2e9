"""A folder a screen. None imports another."""
