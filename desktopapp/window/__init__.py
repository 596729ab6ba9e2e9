"""This package holds the main window: its start-up, frame, menus and file tasks."""
