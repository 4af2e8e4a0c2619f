"""Launching into the plane of a satellite: Adamo's in-plane time, and the liftoff before it."""
