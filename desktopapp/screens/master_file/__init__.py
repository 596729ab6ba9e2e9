"""This package is the Registration screen, where a draft is edited and its changes reviewed."""
