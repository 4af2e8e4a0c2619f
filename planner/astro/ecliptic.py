"""The tilt of the ecliptic to the equator (Lieske and others 1977), which JPL's frames use."""

import numpy as np

from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import components, vector

ARCSECOND_RAD = float(np.radians(1 / 3600))
J2000_OBLIQUITY_RAD = 84381.448 * ARCSECOND_RAD


def mean_obliquity_rad(centuries_from_j2000: Real) -> Array:
    """ε = 84381.448″ - 46.8150″ T. The terms left out are under 0.003″ within a century."""
    return floats(J2000_OBLIQUITY_RAD - 46.8150 * ARCSECOND_RAD * centuries_from_j2000)


def equatorial_from_ecliptic(vectors: Array, obliquity_rad: Real = J2000_OBLIQUITY_RAD) -> Array:
    """Vectors of shape (..., 3), rotated by ε about the equinox.

    x′ = x,   y′ = y cos ε - z sin ε,   z′ = y sin ε + z cos ε
    """
    x, y, z = components(vectors)
    cos = np.cos(obliquity_rad)
    sin = np.sin(obliquity_rad)
    return vector(x, cos * y - sin * z, sin * y + cos * z)


ECLIPTIC_POLE = equatorial_from_ecliptic(floats([0, 0, 1]))
"""The north pole of the J2000 ecliptic, in the ICRF."""
