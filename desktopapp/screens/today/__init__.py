"""This package is the Today screen, which shows what the fleet needs and its week ahead."""
