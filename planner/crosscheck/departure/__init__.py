"""The checks of the interplanetary jobs.

``dense_grid`` checks the search for opportunities against a grid of every day. ``depart`` checks
launch times against scipy's roots and the two closed forms in ``launch1``, and then integrates the
injection state. ``sidereal`` sets the IAU's sidereal time beside a short series.
"""
