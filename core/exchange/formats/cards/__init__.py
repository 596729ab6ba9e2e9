"""This package reads and writes files of outage cards."""
