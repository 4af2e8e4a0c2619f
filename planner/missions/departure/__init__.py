"""Launches to the planets: from a porkchop plot to the day's launch times."""
