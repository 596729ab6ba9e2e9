"""This package checks the model and reports findings.

Each rule is a small function, and each subject has a folder. Rules never raise.
"""
