"""The manual: the pages that are written from the code, and the window that shows it."""
