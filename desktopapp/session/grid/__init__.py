"""The one grid, which behaves as Excel does. A Sheet says what it shows."""
