"""A launch's path, fixed to the Earth and timed from liftoff, and its arcs that are screened."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from planner.formats.path_records import Points
from planner.numerics.arrays import Array, floats
from planner.numerics.roots import scanned_roots
from planner.sky.bodies import EARTH

# 14 CFR 450.169 applies above this height, and for at least this long from liftoff.
SCREENING_FLOOR_KM = 150.0
LEAST_FLIGHT_HOURS = 3.0

_LONGEST_ARC_S = 120.0
_FLOOR_SCAN_STEP_S = 10.0


@dataclass(frozen=True)
class LaunchPath:
    """A path from the flight time ``first_s`` to ``last_s``.

    Attributes:
        position_km: Gives Earth-fixed positions, of shape (..., 3), at seconds from liftoff.
    """

    position_km: CubicHermiteSpline
    first_s: float
    last_s: float

    @cached_property
    def arcs_s(self) -> Array:
        """The time above the floor, cut into arcs of two minutes at most: of shape (arcs, 2)."""
        arcs: list[tuple[float, float]] = []
        for begin_s, end_s in pairwise([self.first_s, *self._floor_crossings_s(), self.last_s]):
            middle_s = floats((begin_s + end_s) / 2)
            if self._above_floor_km(middle_s) > 0:
                count = math.ceil((end_s - begin_s) / _LONGEST_ARC_S)
                arcs += pairwise(np.linspace(begin_s, end_s, count + 1))
        return floats(arcs).reshape(-1, 2)

    def _above_floor_km(self, flight_s: Array) -> Array:
        """Over the ellipsoid. The equator's sphere would put the floor up to 21 km too high."""
        return EARTH.height_km(self.position_km(flight_s)) - SCREENING_FLOOR_KM

    def _floor_crossings_s(self) -> Array:
        """The scan also finds a path that tops the floor between two of its samples."""
        samples = int((self.last_s - self.first_s) / _FLOOR_SCAN_STEP_S) + 3
        grid_s = np.linspace(self.first_s, self.last_s, samples)[np.newaxis]
        _, crossings_s = scanned_roots(
            lambda flight_s, _rows: self._above_floor_km(flight_s),
            grid_s,
            self._above_floor_km(grid_s),
            tolerance=1e-5,
        )
        return crossings_s


def spline_through(points: Points) -> CubicHermiteSpline:
    """The cubic spline of position against flight time, with the velocities if they are known."""
    if points.velocity_km_s is None:
        return CubicSpline(points.after_s, points.position_km)
    return CubicHermiteSpline(points.after_s, points.position_km, points.velocity_km_s)
