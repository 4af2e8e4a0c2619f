"""Textbook astrodynamics on plain numpy arrays. It knows no body, clock or file.

An apsis is given by its radius, never its altitude. The sources are in ``docs/references.md``.
"""
