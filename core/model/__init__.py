"""This package defines immutable values, which may be half filled in or break the rules."""
