"""Passes on which the plane only just reaches the site: a scan, with every root bracketed.

J2's short-period terms swing the osculating inclination twice an orbit. Where that takes it back
and forth across the site's declination, Adamo's iteration can stall, and a pass can have two
crossings minutes apart, or more than two.
"""

import math
from collections.abc import Iterator

import numpy as np

from planner.launch.sites import Pad
from planner.missions.rendezvous.plane.adamo import CLOSEST, NORTH, SOUTH
from planner.missions.rendezvous.plane.adamo_iteration import CONVERGED_S, iterate
from planner.missions.rendezvous.plane.crossings import Crossings, unknown_vectors
from planner.missions.rendezvous.plane.target_orbits import PlaneModel, TargetOrbits
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Index
from planner.numerics.roots import scanned_roots
from planner.numerics.vectors import cross, dot

INCLINATION_SPREAD = 0.01
"""The share by which sin i is assumed to stray, within a pass, from its rough value."""

_SCAN_STEP_S = 90.0  # a thirtieth of the period of the swing, in a low orbit
_MOST_SCAN_SAMPLES = 500_000  # in one grid, which bounds the memory
_SCAN_MARGIN = 1.05
# Farther than this from 1, sin δ / sin i is not that of a grazing pass.
_GRAZING_WITHIN = 0.3


def scan_passes(
    orbits: TargetOrbits,
    sin_site_argument: Array,
    relative_spin_rad_s: Array,
    pad: Pad,
    plane_model: PlaneModel,
) -> Iterator[Crossings]:
    """All the roots of n passes, and the closest approach of those that have none.

    The orbits' reference times are the passes' centres. ``sin_site_argument`` is |sin δ| / sin i.
    """
    half_width_s = _half_width_rad(sin_site_argument, pad) / relative_spin_rad_s
    # Counts are rounded up to a power of two, so that passes of like width share a grid.
    step_counts = 2 ** np.ceil(np.log2(2 * half_width_s / _SCAN_STEP_S)).astype(int)
    for step_count in np.unique(step_counts):
        alike = np.flatnonzero(step_counts == step_count)
        grid_count = math.ceil(len(alike) * step_count / _MOST_SCAN_SAMPLES)
        for rows in np.array_split(alike, grid_count):
            offsets_s = np.outer(half_width_s[rows], np.linspace(-1, 1, step_count + 1))
            yield from _scan_grid(orbits[rows], offsets_s, pad, plane_model)


def _half_width_rad(sin_site_argument: Array, pad: Pad) -> Array:
    """How far in longitude from the antinode a pass's crossings can lie.

        sin Δλ = cos u / cos δ

    by the right spherical triangle of the pole, the antinode and the site. The argument of latitude
    u is taken in a slightly steeper plane, whose crossings lie farther out. A pass that is not
    grazing is here because its iteration failed, and is scanned whole.
    """
    sin_steeper_argument = np.minimum(
        sin_site_argument * (1 - 2 * INCLINATION_SPREAD), 1 - INCLINATION_SPREAD
    )
    cos_steeper_argument = np.sqrt(1 - sin_steeper_argument**2)
    grazing_rad = _SCAN_MARGIN * arcsin(cos_steeper_argument / math.cos(pad.declination_rad))
    return np.where(np.abs(sin_site_argument - 1) > _GRAZING_WITHIN, np.pi, grazing_rad)


def _scan_grid(
    orbits: TargetOrbits, offsets_s: Array, pad: Pad, plane_model: PlaneModel
) -> Iterator[Crossings]:
    """``offsets_s`` has a row of sample times for each pass, counted from its centre."""

    def sin_site_latitude(utc_s: Array, rows: Index) -> Array:
        """Of the site above the plane (Adamo, eq. 2)."""
        return dot(pad.inertial(utc_s), orbits[rows].normal(utc_s, plane_model))

    grid_s = orbits.reference_s[:, np.newaxis] + offsets_s
    every_pass = np.arange(len(orbits))
    pass_of_sample = np.repeat(every_pass, grid_s.shape[1])
    samples = sin_site_latitude(grid_s.ravel(), pass_of_sample).reshape(grid_s.shape)
    pass_of_root, root_s = scanned_roots(sin_site_latitude, grid_s, samples, CONVERGED_S / 10)

    crossed = orbits[pass_of_root]
    along_track = cross(crossed.normal(root_s, plane_model), pad.inertial(root_s))
    yield Crossings(
        orbits=crossed,
        utc_s=np.round(root_s, 3),
        sense=np.where(along_track[:, 2] > 0, NORTH, SOUTH),
        bracketed=np.ones(len(crossed), bool),
        known_position_km=unknown_vectors(len(crossed)),
        known_velocity_km_s=unknown_vectors(len(crossed)),
    )

    missed = orbits[np.setdiff1d(every_pass, pass_of_root)]
    yield iterate(missed, np.full(len(missed), CLOSEST), pad, plane_model).crossings
