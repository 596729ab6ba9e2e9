"""This package computes reports over a period, such as the energy that outages took."""
