"""The front ends: the window, and the commands in cli/."""
