"""Finds every in-plane time of a span, and picks the method for each pass.

With δ the site's declination, |sin δ| / sin i is the sine of its argument of latitude (Adamo,
eq. 9). Well under 1, the plane crosses the site cleanly, twice. Well over 1, it falls short, and
there is one closest approach. Both are iterated. Near 1 the pass is grazing, and is scanned.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.astro import planes
from planner.launch.sites import Pad
from planner.missions.rendezvous.plane.adamo import CLOSEST, NORTH, SOUTH
from planner.missions.rendezvous.plane.adamo_iteration import iterate
from planner.missions.rendezvous.plane.crossings import Crossings, joined
from planner.missions.rendezvous.plane.grazing import INCLINATION_SPREAD, scan_passes
from planner.missions.rendezvous.plane.passes import Passes, find_passes
from planner.missions.rendezvous.plane.target_orbits import PlaneModel, TargetOrbits
from planner.numerics.arrays import Index, ragged
from planner.sky.bodies import Body
from planner.targets.base import Arc

# On a clean pass, each of Adamo's steps leaves at most this share of the error.
_MOST_ERROR_LEFT = 1 / 3


def find_crossings(
    arcs: Sequence[Arc], pad: Pad, start_s: float, stop_s: float, plane_model: PlaneModel
) -> Crossings:
    """Every crossing in ``[start_s, stop_s)`` that its arc covers, in order of arc and time."""
    passes = find_passes(arcs, pad, start_s, stop_s)
    sin_site_argument = abs(math.sin(pad.declination_rad)) / np.sin(passes.inclination_rad)
    clean = sin_site_argument < _most_clean_sine(pad.body)
    falls_short = sin_site_argument > 1 + INCLINATION_SPREAD

    crossings_in_pass = np.where(clean, 2, np.where(falls_short, 1, 0))
    pass_index, place_in_pass = ragged(crossings_in_pass)
    sense = np.where(place_in_pass == 0, NORTH, SOUTH)
    sense[falls_short[pass_index]] = CLOSEST
    found, sound = iterate(_first_guesses(passes, pass_index, sense, pad), sense, pad, plane_model)

    to_scan = ~(clean | falls_short)
    to_scan[pass_index[~sound]] = True
    if to_scan.any():
        scanned = scan_passes(
            passes.orbits[to_scan],
            sin_site_argument[to_scan],
            passes.relative_spin_rad_s[to_scan],
            pad,
            plane_model,
        )
        found = joined([found[~to_scan[pass_index]], *scanned])
    return replace(_in_order_within(found, start_s, stop_s), equatorial_arcs=passes.equatorial_arcs)


def _most_clean_sine(body: Body) -> float:
    """The greatest sin u at which the iteration is sure to converge quickly.

    J2 moves an osculating node at up to 3 J2 n, which is greatest at the surface, and the site
    approaches the plane at a rate in proportion to ω cos u. So, as estimated here, a step leaves

        3 J2 n / (ω cos u)

    of the error.
    """
    fastest_node_rad_s = 3 * body.j2 * body.mean_motion_rad_s(0.0)
    least_cosine = fastest_node_rad_s / body.spin_rate_rad_s / _MOST_ERROR_LEFT
    return min(math.sqrt(1 - least_cosine**2), 1 - INCLINATION_SPREAD)


def _first_guesses(passes: Passes, pass_index: Index, sense: Index, pad: Pad) -> TargetOrbits:
    """Each crossing's orbit, with the time at which the rough plane is crossed as its reference.

        t = t_antinode ± (Δλ_N - Δλ_antinode) / (ω - dΩ/dt)

    Δλ_N is the longitude of the northbound crossing east of the node (Adamo, eq. 12). The
    southbound one lies as far on the other side of the antinode, and a closest approach under it.
    """
    inclination_rad = passes.inclination_rad[pass_index]
    site_argument_rad = planes.site_argument_rad(
        np.sin(inclination_rad), math.sin(pad.declination_rad), NORTH
    )
    node_to_site_rad = planes.node_to_site_rad(np.cos(inclination_rad), site_argument_rad)
    from_antinode_rad = sense * (node_to_site_rad - passes.antinode_from_node_rad[pass_index])
    centres = passes.orbits[pass_index]
    guess_s = centres.reference_s + from_antinode_rad / passes.relative_spin_rad_s[pass_index]
    return TargetOrbits(centres.arcs, centres.arc_index, guess_s)


def _in_order_within(crossings: Crossings, start_s: float, stop_s: float) -> Crossings:
    orbits = crossings.orbits
    utc_s = crossings.utc_s
    within = (utc_s >= start_s) & (utc_s < stop_s)
    within &= utc_s >= orbits.per_row(lambda arc: arc.start_s)
    within &= utc_s < orbits.per_row(lambda arc: arc.stop_s)
    order = np.lexsort((utc_s, orbits.arc_index))
    return crossings[order[within[order]]]
