"""Numbers the passes of a site under a plane, so that none is missed or counted twice.

A pass is one turn of the site relative to the plane's node, centred on the moment it lies under
the nearer antinode. It holds a northbound and a southbound crossing, or one closest approach.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.launch.sites import Pad
from planner.missions.rendezvous.plane.target_orbits import TargetOrbits
from planner.numerics.angles import TAU, signed_rad
from planner.numerics.arrays import Array, Index, floats, ragged
from planner.targets.base import Arc

EQUATORIAL_DEG = 0.1
"""Closer than this to the equator, a plane is as near to a site at one hour as at any other."""

# A crossing is within half a turn of its pass's centre. A tenth more allows for the node's drift.
_MARGIN_RAD = 1.1 * np.pi


@dataclass(frozen=True)
class Passes:
    """Rough values for each pass, good to some seconds, in order of arc and time.

    Attributes:
        orbits: With the time under the antinode as their reference.
        antinode_from_node_rad: The longitude of that antinode east of the ascending node: ±π/2.
        relative_spin_rad_s: How fast the site turns relative to the node.
        equatorial_arcs: The arcs that lost passes by lying in the equator.
    """

    orbits: TargetOrbits
    antinode_from_node_rad: Array
    inclination_rad: Array
    relative_spin_rad_s: Array
    equatorial_arcs: Index


@dataclass(frozen=True)
class _PlaneSamples:
    """Samples of every arc's plane, one arc after another.

    Attributes:
        first: For each arc, the row of its first sample.
        last: For each arc, the row of its last.
        step_s: For each arc, the time between its samples.
        first_from_node_rad: For each arc, the site's longitude east of the node at first.
        turned_rad: For each sample, how much that longitude has grown since, unwrapped.
    """

    first: Index
    last: Index
    step_s: Array
    first_from_node_rad: Array
    arc_index: Index
    utc_s: Array
    normal: Array
    turned_rad: Array


def find_passes(arcs: Sequence[Arc], pad: Pad, start_s: float, stop_s: float) -> Passes:
    """Every pass that may have a crossing in a span, from a few samples of each arc's plane.

    The site's longitude east of the node only grows, and pass number k is centred where

        θ(t) + λ - Ω(t) = ±π/2 + 2πk

    θ is the body's angle of rotation, and λ the site's longitude. The sign is + where a prograde
    plane meets a northern site, or a retrograde plane a southern one.
    """
    margin_s = _MARGIN_RAD / pad.body.spin_rate_rad_s
    first_s = np.maximum(start_s, [arc.start_s for arc in arcs]) - margin_s
    last_s = np.minimum(stop_s, [arc.stop_s for arc in arcs]) + margin_s
    samples = _sample_planes(arcs, pad, first_s, last_s)

    # How far the site has turned at each pass, from the first sample of its arc.
    summed_cos_inclination = np.add.reduceat(samples.normal[:, 2], samples.first)
    antinode_from_node_rad = np.copysign(np.pi / 2, summed_cos_inclination * pad.declination_rad)
    to_antinode_rad = antinode_from_node_rad - samples.first_from_node_rad
    whole_arc_rad = samples.turned_rad[samples.last]
    arc_index, pass_number = _whole_numbers(
        np.ceil(-to_antinode_rad / TAU), np.floor((whole_arc_rad - to_antinode_rad) / TAU)
    )

    # The arcs' angles are laid end to end, a turn apart, so that one interpolation serves them all.
    arc_origin_rad = np.cumsum(np.abs(whole_arc_rad) + TAU) - np.abs(whole_arc_rad)
    sample_rad = np.maximum.accumulate(samples.turned_rad + arc_origin_rad[samples.arc_index])
    pass_rad = arc_origin_rad[arc_index] + to_antinode_rad[arc_index] + pass_number * TAU
    centre_s = np.interp(pass_rad, sample_rad, samples.utc_s)
    inclination_rad = np.interp(pass_rad, sample_rad, planes.inclination_rad(samples.normal))
    next_sample = np.clip(
        sample_rad.searchsorted(pass_rad), samples.first[arc_index] + 1, samples.last[arc_index]
    )
    step_rad = sample_rad[next_sample] - sample_rad[next_sample - 1]
    relative_spin_rad_s = step_rad / samples.step_s[arc_index]

    in_span = (centre_s >= first_s[arc_index]) & (centre_s <= last_s[arc_index])
    equatorial = np.sin(inclination_rad) < np.sin(np.radians(EQUATORIAL_DEG))
    kept = in_span & ~equatorial
    orbits = TargetOrbits(arcs, arc_index, centre_s)[kept]
    return Passes(
        orbits=orbits,
        antinode_from_node_rad=antinode_from_node_rad[orbits.arc_index],
        inclination_rad=inclination_rad[kept],
        relative_spin_rad_s=relative_spin_rad_s[kept],
        equatorial_arcs=np.unique(arc_index[in_span & equatorial]),
    )


def _sample_planes(arcs: Sequence[Arc], pad: Pad, first_s: Array, last_s: Array) -> _PlaneSamples:
    # Samples on whole steps make a crossing's time independent of the span that it is asked in.
    step_s = floats([arc.sample_s for arc in arcs])
    first_step = np.floor(first_s / step_s)
    last_step = np.ceil(last_s / step_s)
    arc_index, step_number = _whole_numbers(first_step, last_step)
    counts = np.bincount(arc_index, minlength=len(arcs))
    last = np.cumsum(counts) - 1
    first = last - counts + 1

    utc_s = step_number * step_s[arc_index]
    normal = TargetOrbits(arcs, arc_index, utc_s).normal(utc_s, "osculating")
    node_rad = planes.node_rad(normal)
    node_drift_rad = np.cumsum(signed_rad(np.diff(node_rad, prepend=node_rad[0])))
    site_rad = pad.body.spin_rad(utc_s) + pad.longitude_rad
    site_turned_rad = site_rad - site_rad[first][arc_index]
    node_turned_rad = node_drift_rad - node_drift_rad[first][arc_index]
    return _PlaneSamples(
        first=first,
        last=last,
        step_s=step_s,
        first_from_node_rad=signed_rad(site_rad[first] - node_rad[first]),
        arc_index=arc_index,
        utc_s=utc_s,
        normal=normal,
        turned_rad=site_turned_rad - node_turned_rad,
    )


def _whole_numbers(first: Array, last: Array) -> tuple[Index, Array]:
    """Those from each first to each last, in one row: the range that each is of, and its value."""
    owner, place = ragged(np.maximum(last - first + 1, 0))
    return owner, first[owner] + place
