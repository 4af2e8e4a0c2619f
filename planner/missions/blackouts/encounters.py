"""The liftoff times that one arc of an object's track closes, against one arc of the path.

For the liftoff time L and the flight time τ, the vehicle lies d = r(τ) - p(L + τ) from the object.
Arcs of two minutes are nearly straight, so |d| has one minimum over τ, and that least distance has
one minimum over L. A pair of arcs therefore gives one closure at most. This is derived here.

Times are in seconds from the window's opening, and positions are Earth-fixed. For n pairs, numbers
have shape (n,) and vectors the shape (n, 3).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from planner.missions.blackouts.closures import Closures
from planner.missions.blackouts.earth_fixed import inertial_velocity_km_s
from planner.missions.blackouts.launch_path import LaunchPath
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.roots import bracketed_roots, minima
from planner.numerics.vectors import cross, dot, norm, scaled, unit

TRACK_STEP_S = 120.0
"""Between samples of an object. Each has an arc, which reaches half a step to either side."""

STENCIL = np.arange(-4, 5)
"""The samples, counted from its own, through which an arc's polynomial passes.

That is good to a metre, or to a few at the perigee of a transfer orbit.
"""

_SAMPLES_TO_COEFFICIENTS = np.linalg.inv(np.vander(STENCIL.astype(float)))
_DIFFERENCE_STEP_S = 0.01
_GAUSS_NEWTON_STEPS = 2
_GOLDEN_SECTION_STEPS = 28
"""These narrow the four minutes of liftoffs that a pair can close to 0.3 ms."""

_EDGE_TOLERANCE_S = 1e-4


def arc_coefficients_km(samples_km: Array) -> Array:
    """The polynomials through samples of shape (n, 9, 3), highest power first, as (9, 3, n).

    The pairs come last and lie together in memory, as each step of Horner's rule runs along them.
    """
    return np.ascontiguousarray(np.einsum("pk,nkc->pcn", _SAMPLES_TO_COEFFICIENTS, samples_km))


class ClosestApproach(NamedTuple):
    """The least separation in a flight, in zones or in km, and how long after liftoff it comes."""

    separation: Array
    flight_s: Array


@dataclass(frozen=True)
class ArcPairs:
    """n arcs of objects' tracks, each with an arc of the path.

    Attributes:
        sample_s: The middle of the object's arc.
        coefficients_km: Its polynomial, in steps from then. See ``arc_coefficients_km``.
        first_flight_s: The flight time at which the path's arc begins.
        last_flight_s: That at which it ends.
        in_track_km: The long half-axis of the object's zone.
        cross_track_km: The other two.
    """

    path: LaunchPath
    object_index: Index
    sample_s: Array
    coefficients_km: Array
    first_flight_s: Array
    last_flight_s: Array
    in_track_km: Array
    cross_track_km: Array

    def __len__(self) -> int:
        return len(self.object_index)

    def __getitem__(self, rows: Index | Mask) -> "ArcPairs":
        return ArcPairs(
            self.path,
            self.object_index[rows],
            self.sample_s[rows],
            np.ascontiguousarray(self.coefficients_km[..., rows]),
            self.first_flight_s[rows],
            self.last_flight_s[rows],
            self.in_track_km[rows],
            self.cross_track_km[rows],
        )

    @property
    def zone_is_sphere(self) -> Mask:
        return np.asarray(self.in_track_km == self.cross_track_km)

    def in_km(self) -> "ArcPairs":
        """With spheres of 1 km for zones, so that a separation is a distance."""
        one_km = np.ones(len(self))
        return replace(self, in_track_km=one_km, cross_track_km=one_km)

    def liftoff_span_s(self, window_s: float) -> tuple[Array, Array]:
        """The first and last liftoff, L = t - τ, at which both arcs are flown at once."""
        first_s = self.sample_s - TRACK_STEP_S / 2 - self.last_flight_s
        last_s = self.sample_s + TRACK_STEP_S / 2 - self.first_flight_s
        return np.clip(first_s, 0, window_s), np.clip(last_s, 0, window_s)

    def object_position_km(self, time_s: Array) -> Array:
        """By Horner's rule, in place, as the screening spends much of its time here."""
        steps = (time_s - self.sample_s) / TRACK_STEP_S
        position_km = self.coefficients_km[0].copy()
        for coefficient_km in self.coefficients_km[1:]:
            position_km *= steps
            position_km += coefficient_km
        return floats(position_km.T)

    def separation_in_zones(self, liftoff_s: Array, flight_s: Array) -> Array:
        """The vector d, on axes that make the object's zone the unit sphere.

            s = (d - (1 - b/a) (d·î) î) / b

        a and b are the in-track and cross-track half-axes, and î is the in-track direction.
        """
        time_s = liftoff_s + flight_s
        object_km = self.object_position_km(time_s)
        offset_km = self.path.position_km(flight_s) - object_km
        if not self.zone_is_sphere.all():
            in_track = self._in_track_direction(time_s, object_km)
            shrinkage = 1 - self.cross_track_km / self.in_track_km
            offset_km -= scaled(in_track, dot(offset_km, in_track) * shrinkage)
        return scaled(offset_km, 1 / self.cross_track_km)

    def _in_track_direction(self, time_s: Array, object_km: Array) -> Array:
        """î ∥ (p × v) × p, where v is the object's inertial velocity."""
        moved_km = self.object_position_km(time_s + _DIFFERENCE_STEP_S) - object_km
        velocity_km_s = inertial_velocity_km_s(object_km, moved_km / _DIFFERENCE_STEP_S)
        return unit(cross(cross(object_km, velocity_km_s), object_km))

    def closest_approach(self, liftoff_s: Array) -> ClosestApproach:
        """The least |s| while both arcs are flown, by Gauss-Newton steps in the flight time.

            τ ← τ - (s·ṡ)/(ṡ·ṡ)

        One step is exact for motion in a straight line, and the second allows for the curve.
        """
        object_begins_s = self.sample_s - TRACK_STEP_S / 2 - liftoff_s
        object_ends_s = self.sample_s + TRACK_STEP_S / 2 - liftoff_s
        earliest_s = np.maximum(self.first_flight_s, object_begins_s)
        latest_s = np.maximum(np.minimum(self.last_flight_s, object_ends_s), earliest_s)
        flight_s = (earliest_s + latest_s) / 2
        for _ in range(_GAUSS_NEWTON_STEPS):
            separation = self.separation_in_zones(liftoff_s, flight_s)
            later = self.separation_in_zones(liftoff_s, flight_s + _DIFFERENCE_STEP_S)
            rate = (later - separation) / _DIFFERENCE_STEP_S
            rate_squared = np.maximum(dot(rate, rate), 1e-20)  # zero if they fly in formation
            step_s = -dot(separation, rate) / rate_squared
            flight_s = np.clip(flight_s + step_s, earliest_s, latest_s)
        return ClosestApproach(norm(self.separation_in_zones(liftoff_s, flight_s)), flight_s)

    def clearance(self, liftoff_s: Array) -> Array:
        """The least |s| - 1, which is negative for a liftoff that enters the zone."""
        return self.closest_approach(liftoff_s).separation - 1

    def closest_liftoff_s(self, first_s: Array, last_s: Array) -> Array:
        """The liftoff in a span whose closest approach is least, by golden section."""

        def separation(liftoff_s: Array, _rows: Index) -> Array:
            return self.closest_approach(liftoff_s).separation

        liftoff_s, _ = minima(separation, first_s, last_s, steps=_GOLDEN_SECTION_STEPS)
        return liftoff_s


def closures_of(pairs: ArcPairs, window_s: float) -> Closures:
    """A closure for each pair in which some liftoff enters the zone.

    Spheres are solved apart. They are nearly all of a catalogue, and need no in-track direction.
    """
    spheres = _closures(pairs[pairs.zone_is_sphere], window_s)
    ellipsoids = _closures(pairs[~pairs.zone_is_sphere], window_s)
    return Closures.concatenated([spheres, ellipsoids])


def _closures(pairs: ArcPairs, window_s: float) -> Closures:
    if len(pairs) == 0:
        return Closures.none()
    deepest_s = pairs.closest_liftoff_s(*pairs.liftoff_span_s(window_s))
    least_clearance = pairs.clearance(deepest_s)
    enters = least_clearance < 0
    pairs = pairs[enters]
    deepest_s = deepest_s[enters]
    least_clearance = least_clearance[enters]

    first_s, last_s = pairs.liftoff_span_s(window_s)
    open_s = _edge_s(pairs, first_s, deepest_s, least_clearance)
    close_s = _edge_s(pairs, last_s, deepest_s, least_clearance)

    # The liftoff that goes deepest into an ellipsoid need not be that which comes nearest.
    in_km = pairs.in_km()
    all_spheres = pairs.zone_is_sphere.all()
    closest_s = deepest_s if all_spheres else in_km.closest_liftoff_s(open_s, close_s)
    miss_km, flight_s = in_km.closest_approach(closest_s)
    return Closures(pairs.object_index, open_s, close_s, miss_km, closest_s, flight_s)


def _edge_s(pairs: ArcPairs, end_s: Array, inside_s: Array, inside_clearance: Array) -> Array:
    """Where the clearance is zero, between a closed liftoff and one end of the pair's span.

    An end that is itself closed is the edge. The next pair of arcs then carries the closure on.
    """
    end_clearance = pairs.clearance(end_s)
    rows = np.flatnonzero(end_clearance > 0)
    crossing = pairs[rows]
    edge_s = end_s.copy()
    edge_s[rows] = bracketed_roots(
        lambda liftoff_s, which: crossing[which].clearance(liftoff_s),
        end_s[rows],
        inside_s[rows],
        end_clearance[rows],
        inside_clearance[rows],
        tolerance=_EDGE_TOLERANCE_S,
    )
    return edge_s
