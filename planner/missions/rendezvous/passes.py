"""Numbers the passes of a site under a plane, so that none is missed or counted twice.

A pass is one turn of the site relative to the plane's node, centred on the moment it lies under
the nearer antinode. It holds a northbound and a southbound crossing, or one closest approach.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.launch.sites import Pad
from planner.missions.rendezvous.orbits import Orbits
from planner.numerics.angles import TAU, signed_rad
from planner.numerics.arrays import Array, Index, floats, ragged
from planner.targets.base import Arc

EQUATORIAL_DEG = 0.1
"""Closer than this to the equator, a plane is as near to a site at one hour as at any other."""


@dataclass(frozen=True)
class Passes:
    """Rough values for each pass, good to some seconds, in order of arc and time.

    Attributes:
        orbits: Anchored at the time under the antinode.
        side: +1 where that antinode lies 90° east of the ascending node, -1 where west.
        rate_rad_s: How fast the site turns relative to the node.
        equatorial: The arcs that lost passes by lying in the equator.
    """

    orbits: Orbits
    side: Array
    inclination_rad: Array
    rate_rad_s: Array
    equatorial: Index


def find_passes(arcs: Sequence[Arc], pad: Pad, start_s: float, stop_s: float) -> Passes:
    """Every pass that may have an event in a span, from a few samples of each arc's plane."""
    half_turn_s = 1.1 * np.pi / pad.body.spin_rate_rad_s
    first_s = np.maximum(start_s, [arc.start_s for arc in arcs]) - half_turn_s
    last_s = np.minimum(stop_s, [arc.stop_s for arc in arcs]) + half_turn_s
    # Samples on whole steps make an event's time independent of the span that it is asked in.
    step_s = floats([arc.sample_s for arc in arcs])
    arc, steps, ends = _ranges(np.floor(first_s / step_s), np.ceil(last_s / step_s))
    times = steps * step_s[arc]
    normal = Orbits(arcs, arc, times).normal(times, "osculating")
    inclination, node = planes.inclination_rad(normal), planes.node_rad(normal)

    # The site's longitude east of the node, unwrapped: it only grows along an arc.
    drift = np.cumsum(signed_rad(np.diff(node, prepend=node[0])))
    spin = pad.body.spin_rad(times) + pad.longitude_rad
    turned = spin - spin[ends[0]][arc] - (drift - drift[ends[0]][arc])
    at_first = signed_rad(spin - node)[ends[0]]
    # Laying the arcs end to end lets one interpolation serve them all.
    offset = np.cumsum(np.abs(turned[ends[1]]) + TAU) - np.abs(turned[ends[1]])
    axis = np.maximum.accumulate(turned + offset[arc])

    side = np.copysign(1.0, np.add.reduceat(normal[:, 2], ends[0]) * pad.declination_rad)
    antinode = side * np.pi / 2 - at_first
    of, turns, _ = _ranges(np.ceil(-antinode / TAU), np.floor((turned[ends[1]] - antinode) / TAU))
    where = offset[of] + antinode[of] + turns * TAU
    centre_s, tilt = np.interp(where, axis, times), np.interp(where, axis, inclination)
    after = np.clip(axis.searchsorted(where), ends[0][of] + 1, ends[1][of])
    rate = (axis[after] - axis[after - 1]) / step_s[of]

    wanted = (centre_s >= first_s[of]) & (centre_s <= last_s[of])
    level = np.sin(tilt) < np.sin(np.radians(EQUATORIAL_DEG))
    keep = wanted & ~level
    orbits = Orbits(arcs, of, centre_s)[keep]
    return Passes(orbits, side[of][keep], tilt[keep], rate[keep], np.unique(of[wanted & level]))


def _ranges(first: Array, last: Array) -> tuple[Index, Array, tuple[Index, Index]]:
    """Whole numbers from each first to each last, in one row: owners, values, and their ends."""
    counts = np.maximum(last - first + 1, 0).astype(np.intp)
    (owner, place), lasts = ragged(counts), np.cumsum(counts) - 1
    return owner, first[owner] + place, (lasts - counts + 1, lasts)
