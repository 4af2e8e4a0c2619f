"""Launches to the planets: which dates, and what times of day."""
