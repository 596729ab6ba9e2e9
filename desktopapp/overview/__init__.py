"""The Fleet overview screen."""
