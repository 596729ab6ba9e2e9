"""Rules on a day's outage cards."""
