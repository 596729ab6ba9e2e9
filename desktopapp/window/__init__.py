"""The main window: its frame, menus and file tasks."""
