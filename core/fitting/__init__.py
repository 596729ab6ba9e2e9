"""This package proposes a registration from a plant's hourly output and fuel."""
