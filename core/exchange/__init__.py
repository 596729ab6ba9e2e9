"""Between files and the model: one table reader under every importer, and the writers."""
