"""Where objects' tracks over the Earth come near a path, for every liftoff time at once.

An object at p(t) closes the liftoff t - τ where the path's r(τ) is inside its zone. Both curves are
cut into two-minute pieces, and pairs that lie apart are thrown out. In a pair that is left, the
least distance over τ has one minimum in the liftoff time, and so at most one closure.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from planner.astro.conics import Conic
from planner.formats.records import ElementSet
from planner.missions.blackouts.objects import states_of
from planner.missions.blackouts.path import SPIN, Path
from planner.numerics.arrays import Array, Index, Mask, floats, ragged
from planner.numerics.roots import bracketed_roots, minima
from planner.numerics.vectors import cross, dot, norm, rotated_about_z, scaled, unit
from planner.sky.bodies import EARTH

STEP_S = 120.0

_AROUND = np.arange(-4, 5)
# A track between its samples: good to a metre, or to a few at the perigee of a transfer orbit.
_POWERS = np.linalg.inv(np.vander(_AROUND.astype(float)))
_WOBBLE_KM = 35.0  # the most that J2 moves a height from its osculating ellipse


@dataclass(frozen=True)
class Chunk:
    """Some objects, and a window of ``length_s`` from ``start_s``.

    Attributes:
        zones_km: Each object's half-axes: along its track, and across it both ways.
    """

    sets: Sequence[ElementSet]
    zones_km: Array
    path: Path
    start_s: float
    length_s: float


class Closures(NamedTuple):
    """Times count from the window's start. ``closest_s`` is the liftoff that comes nearest."""

    owner: Index
    open_s: Array
    close_s: Array
    distance_km: Array
    closest_s: Array
    flown_s: Array


class Screened(NamedTuple):
    """``failed`` marks the objects that SGP4 lost."""

    closures: Closures
    failed: Mask


@dataclass(frozen=True)
class _Pairs:
    """Pieces of track, as polynomials round ``time_s``, each with a piece of the path."""

    path: Path
    owner: Index
    time_s: Array
    powers: Array
    flown_s: Array
    zones_km: Array

    def __getitem__(self, rows: Index | Mask) -> "_Pairs":
        values = self.time_s, self.powers, self.flown_s, self.zones_km
        packed = (np.ascontiguousarray(each[..., rows]) for each in values)
        return _Pairs(self.path, self.owner[rows], *packed)

    def liftoffs_s(self, length_s: float) -> Array:
        """The first and last that each pair can close."""
        ends_s = self.time_s + floats([[-STEP_S / 2], [STEP_S / 2]]) - self.flown_s[::-1]
        return floats(np.clip(ends_s, 0, length_s))

    def track(self, time_s: Array) -> Array:
        place, total = (time_s - self.time_s) / STEP_S, self.powers[0].copy()
        for power in self.powers[1:]:
            total *= place
            total += power
        return floats(total.T)

    def apart(self, liftoff_s: Array, flown_s: Array) -> Array:
        """From the object to the vehicle, in units of the zone."""
        position, (along, across) = self.track(liftoff_s + flown_s), self.zones_km
        apart = self.path.at(flown_s) - position
        if np.any(along != across):
            velocity = (self.track(liftoff_s + flown_s + 0.01) - position) * 100 + cross(
                SPIN, position
            )
            forward = unit(cross(cross(position, velocity), position))
            apart -= scaled(forward, dot(apart, forward) * (1 - across / along))
        return scaled(apart, 1 / across)

    def least(self, liftoff_s: Array) -> tuple[Array, Array]:
        """The least of that over the flight, by Gauss and Newton, and when it comes."""
        low_s = np.maximum(self.flown_s[0], self.time_s - STEP_S / 2 - liftoff_s)
        high_s = np.maximum(
            np.minimum(self.flown_s[1], self.time_s + STEP_S / 2 - liftoff_s), low_s
        )
        flown_s = (low_s + high_s) / 2
        for _ in range(2):
            apart = self.apart(liftoff_s, flown_s)
            rate = (self.apart(liftoff_s, flown_s + 0.01) - apart) * 100
            step_s = -dot(apart, rate) / np.maximum(dot(rate, rate), 1e-20)
            flown_s = np.clip(flown_s + step_s, low_s, high_s)
        return norm(self.apart(liftoff_s, flown_s)), flown_s

    def nearest_s(self, first_s: Array, last_s: Array) -> Array:
        return minima(lambda liftoff_s, _: self.least(liftoff_s)[0], first_s, last_s, steps=28)[0]


def load_per_object(length_s: float, flight_s: float, zone_km: float) -> float:
    """About how much memory one object takes, counted in samples. A pair takes four."""
    share_near = ((8 * STEP_S + zone_km) / (2 * EARTH.radius_km)) ** 2
    pairs = share_near * (length_s / STEP_S + 1) * (flight_s / STEP_S + 1)
    return (length_s + flight_s) / STEP_S + len(_AROUND) + 4 * pairs


def screen(chunk: Chunk) -> Screened:
    pairs, failed = _near(chunk)
    round_zone = pairs.zones_km[0] == pairs.zones_km[1]  # which is quicker
    parts = [_closures(pairs[rows], chunk.length_s) for rows in (round_zone, ~round_zone)]
    return Screened(Closures._make(map(np.append, *parts)), failed)


def _near(chunk: Chunk) -> tuple[_Pairs, Mask]:
    pieces_s = chunk.path.pieces_s
    samples = np.linspace(pieces_s[:, 0], pieces_s[:, 1], 9, axis=1)
    points = floats(chunk.path.at(samples)).reshape(-1, 9, 3)
    reached, failed = _within_reach(chunk, norm(points))
    first = pieces_s.min(initial=chunk.path.last_s) // STEP_S + _AROUND[0] - 1
    time_s = STEP_S * np.arange(
        first, (chunk.length_s + pieces_s.max(initial=0)) / STEP_S + _AROUND[-1] + 3
    )
    position = states_of([chunk.sets[at] for at in reached], chunk.start_s + time_s)[0]
    failed[reached] |= np.isnan(position[..., 0]).any(axis=1)
    position = rotated_about_z(position, -EARTH.spin_rad(chunk.start_s + time_s))
    return _pairs(chunk, reached, time_s, position, points), failed


def _within_reach(chunk: Chunk, radii_km: Array) -> tuple[Index, Mask]:
    """The objects whose heights the path comes to, and those that SGP4 loses."""
    times_s = chunk.start_s + np.linspace(0, chunk.length_s + chunk.path.last_s, 3)
    with np.errstate(invalid="ignore"):
        orbits = Conic.from_state(EARTH.mu_km3_s2, *states_of(chunk.sets, times_s))
        failed = ~np.isfinite(orbits.apoapsis_km.sum(axis=1))
        spare_km = _WOBBLE_KM + chunk.zones_km[0] + 2e-3 * orbits.apoapsis_km.max(axis=1)
        above = orbits.periapsis_km.min(axis=1) - spare_km > radii_km.max(initial=0)
        below = orbits.apoapsis_km.max(axis=1) + spare_km < radii_km.min(initial=np.inf)
    return np.flatnonzero(~above & ~below), failed


def _pairs(chunk: Chunk, reached: Index, time_s: Array, position: Array, points: Array) -> _Pairs:
    """By their heights, then by their middles, and then by the lines between their ends."""
    radius, zone = norm(position), chunk.zones_km[0, reached]
    half_km = 0.52 * np.fmax.reduce(norm(np.diff(position, axis=1)), axis=1, initial=0) + zone
    rise = np.abs(np.diff(radius, axis=1, prepend=radius[:, :1], append=radius[:, -1:]))
    rise = 0.75 * np.fmax(rise[:, 1:], rise[:, :-1]) + 1 + zone[:, np.newaxis]
    low, high = radius - rise, radius + rise
    lowest, highest = (
        np.fmin.reduce(low, axis=1, initial=np.inf),
        np.fmax.reduce(high, axis=1, initial=0),
    )
    found, squared = [np.empty((3, 0), np.intp)], radius**2
    for piece, ((first_s, last_s), own) in enumerate(zip(chunk.path.pieces_s, points, strict=True)):
        inner, outer = norm(own).min() - 1, norm(own).max() + 1
        rows = np.flatnonzero((lowest < outer) & (highest > inner))
        early, late = time_s.searchsorted(
            [first_s - STEP_S / 2, last_s + chunk.length_s + STEP_S / 2]
        )
        apart_km2 = squared[rows, early:late] - position[rows, early:late] @ (2 * own[4])
        reach_km = half_km[rows, np.newaxis] + 1.02 * norm(own - own[4]).max()
        row, column = np.nonzero(apart_km2 < reach_km**2 - own[4] @ own[4])
        row, column = rows[row], column + early
        level = (low[row, column] < outer) & (high[row, column] > inner)
        found.append(np.stack([row, column, np.full_like(row, piece)])[:, level])
    row, column, piece = np.hstack(found)
    powers = np.einsum(
        "pk,nkc->pcn", _POWERS, position[row[:, np.newaxis], column[:, np.newaxis] + _AROUND]
    )
    pairs = _Pairs(
        chunk.path,
        reached[row],
        time_s[column],
        np.ascontiguousarray(powers),
        chunk.path.pieces_s[piece].T,
        chunk.zones_km[:, reached[row]],
    )
    first, middle, last = (pairs.track(pairs.time_s + shift * STEP_S) for shift in (-0.5, 0, 0.5))
    chords = np.linspace(points[:, 0], points[:, -1], 9, axis=1)
    bulge_km = 1.1 * (norm(middle - (first + last) / 2) + norm(points - chords).max(axis=1)[piece])
    between_km = _between_lines_km(first, last, points[piece, 0], points[piece, -1])
    return pairs[between_km < pairs.zones_km[0] + bulge_km + 1]


def _between_lines_km(a: Array, b: Array, c: Array, d: Array) -> Array:
    """The least distance between the stretches from a to b, and from c to d."""
    one, other, apart = b - a, d - c, a - c
    first, second, both = dot(one, one) + 1e-9, dot(other, other) + 1e-9, dot(one, other)
    on_one, on_other = dot(one, apart), dot(other, apart)
    share = np.clip(
        (both * on_other - on_one * second) / np.maximum(first * second - both**2, 1e-9), 0, 1
    )
    other_share = np.clip((both * share + on_other) / second, 0, 1)
    share = np.clip((both * other_share - on_one) / first, 0, 1)
    return norm(apart + scaled(one, share) - scaled(other, other_share))


def _closures(pairs: _Pairs, length_s: float) -> Closures:
    ends_s = pairs.liftoffs_s(length_s)
    if not len(pairs.owner):
        return Closures(pairs.owner, *[ends_s[0]] * 5)
    middle_s = pairs.nearest_s(*ends_s)
    depth = pairs.least(middle_s)[0] - 1
    pairs, ends_s, middle_s, depth = (
        pairs[depth < 0],
        ends_s[:, depth < 0],
        middle_s[depth < 0],
        depth[depth < 0],
    )
    for edge_s in ends_s:
        outside = pairs.least(edge_s)[0] - 1
        crossing = pairs[rows := np.flatnonzero(outside > 0)]
        edge_s[rows] = bracketed_roots(
            lambda liftoff_s, which, some=crossing: some[which].least(liftoff_s)[0] - 1,  # type: ignore[misc]
            *(edge_s[rows], middle_s[rows], outside[rows], depth[rows]),
            tolerance=1e-4,
        )
    in_km = replace(pairs, zones_km=np.ones_like(pairs.zones_km))
    if np.any(pairs.zones_km[0] != pairs.zones_km[1]):
        middle_s = in_km.nearest_s(*ends_s)
    distance_km, flown_s = in_km.least(middle_s)
    return Closures(pairs.owner, ends_s[0], ends_s[1], distance_km, middle_s, flown_s)


def sample(chunk: Chunk, grid_s: Array) -> tuple[Index, Index, Array]:
    """Objects, places in an even grid of liftoffs, and distances in km; each pass's least too."""
    pairs = _near(chunk)[0]
    pairs = replace(pairs, zones_km=np.ones_like(pairs.zones_km))
    ends_s = pairs.liftoffs_s(chunk.length_s)
    first, last = grid_s.searchsorted(ends_s)
    pair, later = ragged(last - first)
    middle_s = pairs.nearest_s(*ends_s)
    places = np.append(first[pair] + later, np.rint(middle_s / grid_s[1]).astype(np.intp))
    pair = np.append(pair, np.arange(len(first)))
    liftoff_s = np.append(grid_s[places[: len(later)]], middle_s)
    return pairs.owner[pair], places, pairs[pair].least(liftoff_s)[0]
