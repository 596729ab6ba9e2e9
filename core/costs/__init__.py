"""This package computes costs from a registration and prices, as amounts that can be explained."""
