"""This package holds the rules on day plans, offers and resource adequacy (RA)."""
