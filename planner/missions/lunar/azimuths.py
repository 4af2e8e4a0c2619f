"""The default launch azimuths to the Moon: the usual sector, and a wider one in reserve.

A launch at azimuth A from geocentric latitude φ enters a plane of inclination i, which can hold the
Moon at declination δ only if it is tilted enough:

    cos i = cos φ sin A,   sin i ≥ |sin δ|

The usual sector was chosen for Florida. Nearer the equator it falls short for part of each month.
"""

from planner.launch.parking_orbit import ParkingOrbitModel
from planner.numerics.sectors import Sector, Sectors

USUAL_AZIMUTHS = Sectors((Sector(72, 114),))
"""Those of Breuer and Riddell (1963)."""

_REACH_WANTED_DEG = 35.0
"""The Moon's declination goes up to 28.7°, and the aim point of the highest perilune lies up to
about 6° from its centre."""

_EAST_DEG = 90


def widened(parking_orbit: ParkingOrbitModel, usual: Sectors, allowed: Sectors) -> Sectors:
    """``usual``, with the allowed azimuths nearest to east that always reach the Moon.

    It grows by whole degrees. If the limits stop it short, it reaches as far as they allow.
    """
    wanted_deg = min(_REACH_WANTED_DEG, parking_orbit.sector_reach_deg(allowed)) - 1e-9
    sectors = usual
    half_width_deg = 0
    while parking_orbit.sector_reach_deg(sectors) < wanted_deg and half_width_deg < 180:
        half_width_deg += 1
        about_east = Sector(_EAST_DEG - half_width_deg, _EAST_DEG + half_width_deg)
        overlap = Sectors((about_east,)) & allowed
        # Where the two only touch, they would give instants in place of windows.
        parts = [part for part in overlap if part.width or part in allowed.parts]
        sectors = usual | Sectors(tuple(parts))
    return sectors
