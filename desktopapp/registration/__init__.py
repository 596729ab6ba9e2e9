"""The Registration screen."""
