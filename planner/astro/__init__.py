"""Textbook astrodynamics on plain numpy arrays. It knows no body, clock or file."""
