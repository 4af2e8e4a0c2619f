"""The inclinations and eccentricities that a stage can reach by a level burn at perigee."""

import numpy as np

from planner.missions.injection.pointing import Burn
from planner.numerics.angles import arccos
from planner.numerics.arrays import Array, floats

_BINS = 150


def reachable(burn: Burn) -> tuple[Array, Array, Array]:
    """Inclinations in degrees, and the least and greatest eccentricity at each; NaN for none."""
    coast, goal = burn.coast, burn.goal
    point = coast.at(np.linspace([coast.soonest_s], coast.latest_s, 3000))
    spare, circular = goal.spare(point), point.perigee_speed(0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        # The thrust may swing from straight ahead to where only a circular orbit is left.
        widest = arccos((circular**2 - point.level**2 - spare**2) / (2 * point.level * spare))
    swing = widest * np.linspace(-1, 1, 301)
    ahead, aside = point.level + spare * np.cos(swing), spare * np.sin(swing)
    azimuth = point.azimuth_rad + np.arctan2(aside, ahead)
    inclination_deg = np.degrees(arccos(np.cos(point.declination_rad) * np.sin(azimuth)))
    eccentricity = (ahead**2 + aside**2) / circular**2 - 1
    sound = (eccentricity > -1e-9) & (spare > 0)
    inclination_deg, eccentricity = inclination_deg[sound], np.maximum(eccentricity[sound], 0)
    least, most = np.full((2, _BINS + 1), np.nan)
    if not sound.any():
        return least, least, most
    centres = np.linspace(inclination_deg.min(), inclination_deg.max() + 1e-9, _BINS + 1)
    bins = np.rint((inclination_deg - centres[0]) / (centres[1] - centres[0])).astype(int)
    np.fmin.at(least, bins, eccentricity)
    np.fmax.at(most, bins, eccentricity)
    return floats(centres), least, most
