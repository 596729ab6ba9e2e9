"""Rules on day plans, offers and resource adequacy."""
