"""The times at which a site lies in a plane, for all passes of all arcs at once.

Where the plane crosses the site cleanly, or falls well short of it, Adamo's iteration converges
in a few steps. Where it grazes the site, its wobble within each orbit can stall the iteration or
add crossings; those passes are scanned, and each root is bracketed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from planner.astro import planes
from planner.launch.sites import Pad
from planner.missions.rendezvous import iteration
from planner.missions.rendezvous.adamo import CLOSEST, NORTH, SOUTH
from planner.missions.rendezvous.orbits import Orbits
from planner.missions.rendezvous.passes import Passes, find_passes
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Index, Mask, ragged
from planner.numerics.roots import scanned_roots
from planner.numerics.vectors import cross, dot
from planner.targets.base import Arc

_SCAN_STEP_S = 90.0
_MOST_SCAN_SAMPLES = 500_000
# The share by which sin(inclination) may stray, within a pass, from its rough value.
_WOBBLE = 0.01


@dataclass(frozen=True)
class Crossings:
    """Events in order of arc and time.

    Attributes:
        sense: ``NORTH``, ``SOUTH`` or ``CLOSEST``.
        bracketed: Which were found by a scan. The others were iterated from their anchors.
        known: The target's position and velocity, of shape (2, n, 3), where the iteration had
            them for that very time; and elsewhere NaN.
        equatorial: The arcs that have no daily time.
    """

    orbits: Orbits
    utc_s: Array
    sense: Index
    bracketed: Mask
    known: Array
    equatorial: Index = field(default_factory=lambda: np.empty(0, np.intp))

    def __getitem__(self, rows: Index | Mask) -> "Crossings":
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        picked = self.orbits[rows], self.utc_s[rows], self.sense[rows], self.bracketed[rows]
        return Crossings(*picked, self.known.take(rows, axis=1), self.equatorial)

    def state(self) -> tuple[Array, Array]:
        states = self.known
        if len(rows := np.flatnonzero(np.isnan(states[0, :, 0]))):
            states = states.copy()
            states[:, rows] = self.orbits[rows].state(self.utc_s[rows])
        return states[0], states[1]


def find_crossings(
    arcs: Sequence[Arc], pad: Pad, start_s: float, stop_s: float, plane_model: str
) -> Crossings:
    """Every event in ``[start_s, stop_s)`` that its arc covers, rounded to the millisecond."""
    passes = find_passes(arcs, pad, start_s, stop_s)
    reach = abs(math.sin(pad.declination_rad)) / np.sin(passes.inclination_rad)
    # A step shrinks the error by the rate of the plane's wobble over the site's rate across it.
    wobble_rate = 3 * pad.body.j2 * pad.body.mean_motion_rad_s(0.0) / pad.body.spin_rate_rad_s
    clean = reach < min(math.sqrt(1 - (3 * wobble_rate) ** 2), 1 - _WOBBLE)
    short = reach > 1 + _WOBBLE

    of, second = ragged(2 * clean + short)
    sense = np.where(short[of], CLOSEST, np.where(second, SOUTH, NORTH))
    iterated, sound = _iterate(_first_guesses(passes, of, sense, pad), sense, pad, plane_model)
    doubtful = ~(clean | short)
    doubtful[of[~sound]] = True
    found = iterated
    if doubtful.any():
        scanned = _scan(passes, np.flatnonzero(doubtful), reach, pad, plane_model)
        found = _joined([iterated[~doubtful[of]], *scanned])

    orbits, utc_s = found.orbits, found.utc_s
    inside = (utc_s >= start_s) & (utc_s >= orbits.each(lambda arc: arc.start_s))
    inside &= (utc_s < stop_s) & (utc_s < orbits.each(lambda arc: arc.stop_s))
    order = np.lexsort((utc_s, orbits.arc))
    return replace(found[order[inside[order]]], equatorial=passes.equatorial)


def _joined(parts: Sequence[Crossings]) -> Crossings:
    fields = ((p.orbits.arc, p.orbits.anchor_s, p.utc_s, p.sense, p.bracketed) for p in parts)
    arc, anchor_s, utc_s, sense, bracketed = map(np.concatenate, zip(*fields, strict=True))
    known = np.concatenate([part.known for part in parts], axis=1)
    return Crossings(Orbits(parts[0].orbits.arcs, arc, anchor_s), utc_s, sense, bracketed, known)


def _first_guesses(passes: Passes, of: Index, sense: Index, pad: Pad) -> Orbits:
    """Each event's arc, anchored at the time when the rough plane is crossed."""
    tilt, side, orbits = passes.inclination_rad[of], passes.side[of], passes.orbits[of]
    argument = planes.site_argument_rad(np.sin(tilt), math.sin(pad.declination_rad), NORTH)
    northbound = planes.node_to_site_rad(np.cos(tilt), argument) - side * np.pi / 2
    return Orbits(
        orbits.arcs, orbits.arc, orbits.anchor_s + sense * northbound / passes.rate_rad_s[of]
    )


def _iterate(orbits: Orbits, sense: Index, pad: Pad, plane_model: str) -> tuple[Crossings, Mask]:
    """The events near some anchors, and whether each came out as the kind expected."""
    if plane_model == "osculating":
        utc_s, cosine, states = iteration.by_secants(orbits, sense, pad)
    else:
        utc_s, cosine, states = iteration.plain(orbits, sense, pad, plane_model)[0]
    beyond = np.abs(cosine) - math.cos(pad.declination_rad)
    sound = np.where(sense == CLOSEST, beyond > 0, beyond <= 0)
    return Crossings(orbits, utc_s, sense, np.zeros(len(orbits), bool), states), sound


def _scan(passes: Passes, of: Index, reach: Array, pad: Pad, plane_model: str) -> list[Crossings]:
    """All the roots of some passes, and the closest approach of those that have none."""
    # The crossings lie no farther from the antinode than those of a slightly steeper plane.
    spread = np.sqrt(1 - np.minimum(reach[of] * (1 - 2 * _WOBBLE), 1 - _WOBBLE) ** 2)
    half_s = arcsin(spread / math.cos(pad.declination_rad)) / passes.rate_rad_s[of]
    unexpected = np.abs(reach[of] - 1) > 0.3
    half_s = np.where(unexpected, np.pi / passes.rate_rad_s[of], half_s * 1.05)
    found = []
    # Passes of like width share a grid, and none is so large as to strain memory.
    counts = 2 ** np.ceil(np.log2(2 * half_s / _SCAN_STEP_S)).astype(int)
    for count in np.unique(counts):
        alike = np.flatnonzero(counts == count)
        for rows in np.array_split(alike, math.ceil(len(alike) * count / _MOST_SCAN_SAMPLES)):
            offsets_s = np.outer(half_s[rows], np.linspace(-1, 1, count + 1))
            found += _scan_grid(passes.orbits[of[rows]], offsets_s, pad, plane_model)
    return found


def _scan_grid(orbits: Orbits, offsets_s: Array, pad: Pad, plane_model: str) -> list[Crossings]:
    def height(utc_s: Array, rows: Index) -> Array:
        return dot(pad.inertial(utc_s), orbits[rows].normal(utc_s, plane_model))

    grid = orbits.anchor_s[:, np.newaxis] + offsets_s
    values = height(grid.ravel(), np.repeat(np.arange(len(grid)), grid.shape[1]))
    rows, utc_s = scanned_roots(
        height, grid, values.reshape(grid.shape), iteration.CONVERGED_S / 10
    )
    northward = cross(orbits[rows].normal(utc_s, plane_model), pad.inertial(utc_s))[:, 2] > 0
    sense, unknown = np.where(northward, NORTH, SOUTH), np.full((2, len(rows), 3), np.nan)
    roots = Crossings(orbits[rows], np.round(utc_s, 3), sense, np.ones(len(rows), bool), unknown)
    rootless = orbits[np.setdiff1d(np.arange(len(grid)), rows)]
    return [roots, _iterate(rootless, np.full(len(rootless), CLOSEST), pad, plane_model)[0]]
