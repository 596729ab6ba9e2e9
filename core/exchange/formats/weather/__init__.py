"""Forecasts and observations of temperature."""
