"""The Outage cards screen."""
