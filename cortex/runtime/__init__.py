"""Wiring: configuration, the embedded database and process supervision."""
