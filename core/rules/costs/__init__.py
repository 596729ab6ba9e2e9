"""Rules on costs: their inputs, elections and caps."""
