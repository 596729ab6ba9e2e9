"""This package is the command line. It imports no Qt, so it runs where there is no display."""
