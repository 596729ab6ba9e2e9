"""This package holds the two front ends: the window, and the commands in cli/."""
