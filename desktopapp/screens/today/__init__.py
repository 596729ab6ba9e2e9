"""Today: what the fleet needs, and its week."""
