"""Refuses a path that no launch flies, as one in the wrong unit or frame would be called clear."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from planner.errors import InputError
from planner.formats.path_records import Points
from planner.missions.blackouts.launch_path import spline_through
from planner.missions.blackouts.path_extension import unexplained_km_s2
from planner.numerics.arrays import Array, Mask
from planner.numerics.vectors import cross, dot, norm, rotated_about_z
from planner.sky.bodies import EARTH

# All of these limits are assumed.
_FEWEST_POINTS = 4
_HIGHEST_START_KM = 2e6
_FASTEST_KM_S = 17.0
"""On inertial axes. Over the ground, a craft at the Moon's distance moves at 28 km/s."""

_ROUNDING_KM = 0.05
"""States on both sides of an event may be a millisecond apart, and dated no better than that."""

_DEEPEST_KM = 12.0
"""By how much a path that was worked out over a round Earth may lie under the ellipsoid."""

# A path begins on a pad if it begins this low, and is sampled this closely there.
_PAD_HEIGHT_KM = 1.0
_PAD_STEP_S = 30.0
_LEAST_PAD_SPEED_KM_S = 0.05
_PAD_SPEED_TOLERANCE = 0.05

# Second differences over shorter steps show rounding, and over longer ones the orbit's curve.
_SHORTEST_DIFFERENCE_S = 30.0
_LONGEST_DIFFERENCE_S = 120.0
_INERTIAL_FITS_BETTER_BY = 0.2


def require_plausible(points: Points, source: str) -> None:
    """Raises InputError, with the line of the first point at fault."""
    if len(points.after_s) < _FEWEST_POINTS:
        raise InputError(
            f"{source}: a path needs four points or more.",
            code="bad_path",
            remedy="Export more of it.",
        )

    def refuse_any(faulty: Mask, cause: str, remedy: str) -> None:
        if faulty.any():
            line = points.lines[faulty.argmax()]
            raise InputError(f"{source}, line {line}: {cause}", code="bad_path", remedy=remedy)

    steps_s = np.diff(points.after_s)
    refuse_any(
        _at_later_point(steps_s <= 0),
        "the times are out of order, or one is repeated.",
        "Sort the rows by time.",
    )
    height_km = EARTH.height_km(points.position_km)
    refuse_any(
        height_km[:1] > _HIGHEST_START_KM,
        "it begins far from the Earth, as if in metres.",
        "Give kilometres.",
    )
    refuse_any(
        height_km < -_DEEPEST_KM, "the path is under the ground.", "Check its unit: it must be km."
    )
    inertial_km = rotated_about_z(points.position_km, EARTH.spin_rate_rad_s * points.after_s)
    steps_km = norm(np.diff(inertial_km, axis=0))
    refuse_any(
        _at_later_point(steps_km > _FASTEST_KM_S * steps_s + _ROUNDING_KM),
        "no launch is that fast.",
        "Check its units: they must be km and seconds.",
    )

    spline = spline_through(points)
    if _pad_moves_east(spline, points.after_s) or _coast_lacks_coriolis(spline, points.after_s):
        raise InputError(
            f"{source}: the path moves as if on inertial axes.",
            code="bad_path",
            remedy="Give it fixed to the Earth, or as an ephemeris that names its frame. Above "
            "the headings of a report with dates, a line such as J2000 names it.",
        )


def _at_later_point(faulty_steps: Mask) -> Mask:
    """A fault between two points is laid to the second."""
    return np.append(False, faulty_steps)


def _pad_moves_east(spline: CubicHermiteSpline, flight_s: Array) -> bool:
    """On inertial axes, a path leaves its pad with the eastward velocity ω × r."""
    pad_km = spline(flight_s[0])
    if EARTH.height_km(pad_km) >= _PAD_HEIGHT_KM or flight_s[1] - flight_s[0] >= _PAD_STEP_S:
        return False
    pad_velocity_km_s = cross(EARTH.spin_vector_rad_s, pad_km)
    pad_speed_km_s = norm(pad_velocity_km_s)
    if pad_speed_km_s <= _LEAST_PAD_SPEED_KM_S:  # near a pole
        return False
    eastward_km_s = dot(spline(flight_s[0], nu=1), pad_velocity_km_s) / pad_speed_km_s
    return bool(abs(eastward_km_s / pad_speed_km_s - 1) < _PAD_SPEED_TOLERANCE)


def _coast_lacks_coriolis(spline: CubicHermiteSpline, flight_s: Array) -> bool:
    """Whether gravity explains most of the path far better if its axes do not turn."""
    step_s = max(_SHORTEST_DIFFERENCE_S, float(np.median(np.diff(flight_s))))
    times_s = np.arange(flight_s[0] + step_s, flight_s[-1] - step_s, step_s)
    if len(times_s) < 3 or step_s > _LONGEST_DIFFERENCE_S:
        return False
    if_inertial = np.median(unexplained_km_s2(spline, times_s, step_s, axes_rate_rad_s=0.0))
    if_earth_fixed = np.median(unexplained_km_s2(spline, times_s, step_s, EARTH.spin_rate_rad_s))
    return bool(if_inertial < _INERTIAL_FITS_BETTER_BY * if_earth_fixed)
