"""Time scales, the turning of bodies, the JPL ephemeris and lighting."""
