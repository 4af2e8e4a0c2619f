"""The model of Breuer and Riddell (1963): a conic to the centre of a Moon that does not pull.

moons.py           Where the Moon is at the arrival: by the ephemeris, or on the paper's circle.
transfer.py        The conic that reaches the Moon's distance in the flight time.
arrivals.py        What a launch on that conic leads to: its TLI, V∞ and least lunar inclination.
direct_ascent.py   The moments of a window that need no coast.
plane_change.py    What a plane change costs, and the time that it adds to a window.
envelopes.py       Values through each window, and their ranges over a month.
"""
