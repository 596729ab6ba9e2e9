"""This package decides what each plot shows, for screens and PDFs alike."""
