"""This package holds the use cases that the window and the commands both call.

A method named `edit_to_...` returns an `Edit` and stores nothing. `Workspace.commit` stores it.
"""
