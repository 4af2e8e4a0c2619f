"""A departure's default azimuth: the allowed one nearest to east that reaches the asymptote."""

import numpy as np

from planner.launch.targeting import Targeting
from planner.launch.windows import WindowSolver
from planner.numerics.angles import TAU
from planner.numerics.arrays import Array, floats
from planner.numerics.sectors import Sector, Sectors
from planner.numerics.vectors import longitude_rad
from planner.sky.timescales import DAY_S

EAST_DEG = 90.0


def nearest_to_east(
    targeting: Targeting, allowed: Sectors, start_s: float, stop_s: float
) -> WindowSolver:
    """A solver with an azimuth for each turn of the Earth, as the declination moves."""
    bounds_s = _turns_s(targeting, start_s, stop_s)
    # A declination that is barely reached is launched to in the middle half of its turn.
    times = np.linspace(bounds_s[:-1], bounds_s[1:], 5)[1:4]
    declination_deg = np.abs(targeting.declination_deg(times.ravel())).reshape(times.shape)
    azimuth_deg = _reaching(targeting, allowed, np.nan_to_num(declination_deg).max(axis=0))
    firsts = np.flatnonzero(np.diff(azimuth_deg, prepend=np.nan) != 0)
    edges_s = np.append(bounds_s[firsts], bounds_s[-1]).tolist()
    periods = [
        (Sector(azimuth, azimuth), first_s, last_s)
        for azimuth, first_s, last_s in zip(
            azimuth_deg[firsts].tolist(), edges_s, edges_s[1:], strict=False
        )
    ]
    return WindowSolver(targeting, Sectors.joined(sector for sector, _, _ in periods), periods)


def _turns_s(targeting: Targeting, start_s: float, stop_s: float) -> Array:
    """The times, round a span, at which the pad is farthest from the asymptote's line.

    The day's two launches close up as the declination nears an azimuth's reach, and these times
    never come between them. So a change of azimuth there neither loses a launch nor repeats one.
    """
    times = np.arange(start_s // DAY_S - 1.25, stop_s // DAY_S + 2.5, 0.25) * DAY_S
    toward, site = (
        np.nan_to_num(targeting.target(times).direction),
        targeting.parking_orbit.site(times),
    )
    same_side = toward[np.argmax(np.abs(toward[:, 2])), 2] * site[0, 2] >= 0
    turns = np.unwrap(longitude_rad(site) - longitude_rad(toward)) / TAU - 0.5 * same_side
    bounds_s = np.interp(np.arange(np.floor(turns[0]), np.ceil(turns[-1]) + 1), turns, times)
    first = bounds_s.searchsorted(start_s, side="right") - 1
    return floats(bounds_s[first : bounds_s.searchsorted(stop_s) + 1])


def _reaching(targeting: Targeting, allowed: Sectors, declination_deg: Array) -> Array:
    """To a tenth of a degree. Where none reaches a declination, the one that comes nearest."""
    azimuth_deg = np.unique(np.append(np.arange(3600) / 10, np.mod(allowed.ends, 360)))
    azimuth_deg = azimuth_deg[allowed.contains(azimuth_deg)]
    from_east = np.round(np.abs((azimuth_deg - EAST_DEG + 180) % 360 - 180), 6)
    azimuth_deg = azimuth_deg[np.argsort(from_east, kind="stable")]
    best_deg = np.maximum.accumulate(
        np.degrees(targeting.parking_orbit.reach_rad(azimuth_deg)).round(9)
    )
    return floats(azimuth_deg[best_deg.searchsorted(np.minimum(declination_deg, best_deg[-1]))])
