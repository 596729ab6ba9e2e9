"""This package shows a plant's history, and the registration that is proposed from it."""
