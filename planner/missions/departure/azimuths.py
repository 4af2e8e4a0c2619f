"""A departure's default azimuth: the allowed one nearest to east that reaches the asymptote.

A launch at azimuth A from geocentric latitude φ enters a plane of inclination i, which can hold an
asymptote of declination δ∞ only if it is tilted enough (Clarke 1962):

    cos i = cos φ sin A,   sin i ≥ |sin δ∞|

Due east gains most from the Earth's rotation, and reaches least. As δ∞ drifts from day to day, the
azimuth is chosen afresh for each rotation of the Earth.
"""

import numpy as np

from planner.launch.parking_orbit import ParkingOrbitModel
from planner.launch.plane_crossings import CrossingFinder
from planner.launch.windows import WindowSolver
from planner.numerics.angles import TAU
from planner.numerics.arrays import Array, floats
from planner.numerics.sectors import Sector, Sectors
from planner.numerics.vectors import longitude_rad
from planner.sky.timescales import DAY_S

EAST_DEG = 90.0

_AZIMUTHS_PER_DEGREE = 10


def solver_nearest_to_east(
    crossing_finder: CrossingFinder, allowed: Sectors, start_s: float, stop_s: float
) -> WindowSolver:
    """A solver for a span, with one azimuth for each rotation of the Earth."""
    bounds_s = _rotation_bounds_s(crossing_finder, start_s, stop_s)
    declination_deg = _declination_to_reach_deg(crossing_finder, bounds_s)
    azimuth_deg = _nearest_to_east_deg(crossing_finder.parking_orbit, allowed, declination_deg)

    # Rotations that follow one another with the same azimuth are solved as one period.
    changes = (np.flatnonzero(np.diff(azimuth_deg)) + 1).tolist()
    periods = []
    for first, after in zip([0, *changes], [*changes, len(azimuth_deg)], strict=True):
        azimuth = float(azimuth_deg[first])
        periods.append((Sector(azimuth, azimuth), float(bounds_s[first]), float(bounds_s[after])))
    return WindowSolver(
        crossing_finder, Sectors.joined(sector for sector, _, _ in periods), periods
    )


def _rotation_bounds_s(crossing_finder: CrossingFinder, start_s: float, stop_s: float) -> Array:
    """The times, round a span, at which the pad is farthest from the asymptote's line.

    The asymptote's hour angle, α_site - α∞, is then 180° if the two are in one hemisphere, and
    otherwise 0°. The day's two launches close up as the declination nears an azimuth's reach, and
    these times never come between them. So a change of azimuth there neither loses a launch nor
    repeats one.
    """
    # Four samples a day are enough to unwrap the hour angle, and a day to spare holds a bound.
    utc_s = np.arange(start_s // DAY_S - 1.25, stop_s // DAY_S + 2.5, 0.25) * DAY_S
    asymptote = np.nan_to_num(crossing_finder.target(utc_s).direction)
    site = crossing_finder.parking_orbit.site(utc_s)
    rotations = np.unwrap(longitude_rad(site) - longitude_rad(asymptote)) / TAU

    steepest = np.argmax(np.abs(asymptote[:, 2]))
    same_hemisphere = asymptote[steepest, 2] * site[0, 2] >= 0
    if same_hemisphere:
        rotations = rotations - 0.5
    whole_rotations = np.arange(np.floor(rotations[0]), np.ceil(rotations[-1]) + 1)
    bounds_s = np.interp(whole_rotations, rotations, utc_s)

    first = bounds_s.searchsorted(start_s, side="right") - 1
    last = bounds_s.searchsorted(stop_s)
    return floats(bounds_s[first : last + 1])


def _declination_to_reach_deg(crossing_finder: CrossingFinder, bounds_s: Array) -> Array:
    """The highest |δ∞| in the middle half of each rotation.

    That is when a declination that is barely reached is launched to.
    """
    quarters_s = np.linspace(bounds_s[:-1], bounds_s[1:], 5)[1:-1]
    declination_deg = crossing_finder.declination_deg(quarters_s.ravel()).reshape(quarters_s.shape)
    return floats(np.nan_to_num(np.abs(declination_deg)).max(axis=0))


def _nearest_to_east_deg(
    parking_orbit: ParkingOrbitModel, allowed: Sectors, declination_deg: Array
) -> Array:
    """To a tenth of a degree. Where none reaches a declination, the one that comes nearest."""
    all_round_deg = np.arange(360 * _AZIMUTHS_PER_DEGREE) / _AZIMUTHS_PER_DEGREE
    azimuth_deg = np.unique(np.append(all_round_deg, np.mod(allowed.ends, 360)))
    azimuth_deg = azimuth_deg[allowed.contains(azimuth_deg)]

    # The roundings make mirror images about east tie, and then the lower azimuth comes first.
    from_east_deg = np.round(np.abs((azimuth_deg - EAST_DEG + 180) % 360 - 180), 6)
    azimuth_deg = azimuth_deg[np.argsort(from_east_deg, kind="stable")]
    reach_deg = np.degrees(parking_orbit.reach_rad(azimuth_deg)).round(9)

    reach_so_far_deg = np.maximum.accumulate(reach_deg)
    needed_deg = np.minimum(declination_deg, reach_so_far_deg[-1])
    return floats(azimuth_deg[reach_so_far_deg.searchsorted(needed_deg)])
