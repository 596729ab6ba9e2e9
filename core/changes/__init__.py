"""Changing a registration: what differs, how much it matters, and when it can take effect."""
