"""This module names the program's exit statuses."""

DONE = 0
DONE_WITH_RULE_ERRORS = 1
NOT_DONE = 2
