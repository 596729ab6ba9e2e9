"""This package holds the dialogs that fill a template and write a submission package."""
