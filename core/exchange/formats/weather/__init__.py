"""This package reads forecasts and observations of temperature."""
