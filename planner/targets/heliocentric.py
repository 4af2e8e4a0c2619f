"""A small body's path, by Picard iteration on Chebyshev series (Clenshaw and Norton 1963).

The path is a chain of segments. In each, t = t₀ + h (1 + τ) for τ in -1..1, and the states at all
the Chebyshev-Lobatto nodes τ_j = -cos(π j/N) are improved together until they settle:

    v_j ← v₀ + h ∫ a(τ, r, v) dτ,   r_j ← r₀ + h ∫ v dτ,   each from -1 to τ_j

The integrals are those of the series through the nodes, and so are products with one fixed matrix.
A segment is halved until its last terms are negligible, which happens of itself at a perihelion or
a close pass. The forces are in ``small_body_forces``. States are barycentric and times are TT.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from planner.formats.osculating import Osculating
from planner.numerics.arrays import Array, floats
from planner.numerics.interpolation import StateTable
from planner.numerics.vectors import norm
from planner.sky.ephemeris import Ephemeris
from planner.sky.timescales import DAY_S, tt_s, utc_from_scale
from planner.targets import messages
from planner.targets import small_body_forces as forces
from planner.targets.small_body_forces import ATTRACTORS, SUN

_DEGREE = 24
_NODES = -np.cos(np.linspace(0, np.pi, _DEGREE + 1))

_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
"""From a function's values at the nodes to its Chebyshev coefficients."""

_TO_INTEGRAL = chebyshev.chebvander(_NODES, _DEGREE + 1) @ chebyshev.chebint(_TO_SERIES, lbnd=-1)
"""From its values at the nodes to its integrals from -1 to each node."""

_TOLERANCE_KM = 0.003
"""The error allowed in a segment."""

_NEGLIGIBLE_KM = _TOLERANCE_KM / 30
"""A change this small ends the iteration, and an error this small lets the next segment grow."""

_MOST_ITERATIONS = 30

_SMALL_FORCES_SETTLED_KM = 1.0
"""Once positions change by less, the small forces are kept, which saves most of their cost."""

_FIRST_SEGMENT_S = 20 * DAY_S
_LONGEST_SEGMENT_S = 400 * DAY_S
_SHORTEST_SEGMENT_S = 10.0
_SEGMENT_GROWTH = 1.5

_SAME_PASS_S = 400 * DAY_S
"""Approaches to one planet within this time are reported as one."""

_TABLE_STEP_S = 2 * DAY_S
_TABLE_BLOCK_S = 2000 * _TABLE_STEP_S

_TT_AHEAD_S = 100.0
"""More than TT - UTC, so that a table's first time lies within the ephemeris."""

_NOTEWORTHY_KM = floats([max(body.close_pass_km, body.radius_km) for body in ATTRACTORS])


class ClosePass(NamedTuple):
    """The node of the integration that came nearest to a planet. Its time is good for a date."""

    planet: str
    utc_s: float
    distance_km: float


class _Node(NamedTuple):
    """A barycentric state at one time."""

    tt_s: float
    position_km: Array
    velocity_km_s: Array


class _ChebyshevSegment(NamedTuple):
    """States at the nodes, of shape (N + 1, 3), in the order in which they were integrated.

    Attributes:
        from_attractors_km: The positions as seen from each attractor.
        error_km: An estimate, which is NaN or large if the iteration did not settle.
    """

    from_s: float
    to_s: float
    position_km: Array
    velocity_km_s: Array
    from_attractors_km: Array
    error_km: float

    @property
    def end(self) -> _Node:
        return _Node(self.to_s, self.position_km[-1], self.velocity_km_s[-1])


def _node_times_s(from_s: float, to_s: float) -> Array:
    return floats(from_s + (to_s - from_s) / 2 * (1 + _NODES))


class SmallBodyOrbit:
    """A small body's orbit. It is integrated from its epoch, either way, as far as it is asked.

    Attributes:
        start: The state that it is integrated from.
        epoch_s: The time of that, in UTC.
        passes: The close passes in the part that has been integrated.
    """

    def __init__(self, start: Osculating, ephemeris: Ephemeris) -> None:
        self.start = start
        self.epoch_s = float(utc_from_scale(start.epoch_tt_s, "TT"))
        self.passes: list[ClosePass] = []
        self._ephemeris = ephemeris
        self._attractors = _AttractorTables(ephemeris)
        centre_km, centre_km_s = ephemeris.state(start.centre, "barycentre", self.epoch_s)
        self._at_epoch = _Node(
            start.epoch_tt_s,
            position_km=floats(start.state[:3]) + centre_km,
            velocity_km_s=floats(start.state[3:]) + centre_km_s,
        )
        # Each chain leads away from the epoch.
        self._backward: list[_ChebyshevSegment] = []
        self._forward: list[_ChebyshevSegment] = []
        self._path: _PiecewiseSeries | None = None

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        """Heliocentric positions (km) and velocities (km/s) in the ICRF, of shape (..., 3)."""
        times_s = tt_s(utc_s)
        sun_km, sun_km_s = self._ephemeris.state("sun", "barycentre", utc_s)
        first_s, last_s = self._ephemeris.span_s()
        # A second each way at least, so that the epoch itself lies in a segment.
        earliest_s = times_s.min(initial=self._at_epoch.tt_s - 1)
        latest_s = times_s.max(initial=self._at_epoch.tt_s + 1)
        self._extend(self._backward, earliest_s, limit_s=float(tt_s(first_s)), direction=-1)
        self._extend(self._forward, latest_s, limit_s=float(tt_s(last_s)), direction=+1)
        if self._path is None:
            self._path = _PiecewiseSeries([*reversed(self._backward), *self._forward])
        position_km, velocity_km_s = self._path.state(times_s)
        return position_km - sun_km, velocity_km_s - sun_km_s

    def _extend(
        self, chain: list[_ChebyshevSegment], goal_s: float, limit_s: float, direction: int
    ) -> None:
        """Adds segments until a chain passes the goal, or reaches the limit of the ephemeris."""
        end = chain[-1].end if chain else self._at_epoch
        length_s = _FIRST_SEGMENT_S
        while direction * (goal_s - end.tt_s) > 0 and end.tt_s != limit_s:
            if length_s < abs(limit_s - end.tt_s):
                segment = self._integrate(end, end.tt_s + direction * length_s)
            else:
                segment = self._integrate(end, limit_s)

            if segment.error_km < _TOLERANCE_KM:
                self._note_passes(segment)
                chain.append(segment)
                self._path = None
                end = segment.end
                if segment.error_km < _NEGLIGIBLE_KM:
                    length_s = min(length_s * _SEGMENT_GROWTH, _LONGEST_SEGMENT_S)
            else:
                length_s /= 2
                if length_s < _SHORTEST_SEGMENT_S:
                    raise messages.integration_stalled(self.start.name, end.tt_s)

    def _integrate(self, start: _Node, to_s: float) -> _ChebyshevSegment:
        """One segment, by the iteration above, from a straight line as the first guess.

        Its error is taken as the last change, plus what the series leaves out. That is judged by
        the acceleration's last two coefficients c, integrated twice: max |c| h² / (N + 1).
        """
        half_s = (to_s - start.tt_s) / 2
        integral_s = half_s * _TO_INTEGRAL
        attractors_km, sun_km_s = self._attractors.at(_node_times_s(start.tt_s, to_s))

        velocity_km_s = np.tile(start.velocity_km_s, (len(_NODES), 1))
        position_km = start.position_km + integral_s @ velocity_km_s
        change_km = np.inf
        for _ in range(_MOST_ITERATIONS):
            from_attractors_km = position_km - attractors_km
            gravity_km_s2 = forces.newtonian_km_s2(from_attractors_km)
            if change_km > _SMALL_FORCES_SETTLED_KM:
                small_km_s2 = self._small_forces(from_attractors_km[SUN], velocity_km_s - sun_km_s)
            previous_km = position_km
            velocity_km_s = start.velocity_km_s + integral_s @ (gravity_km_s2 + small_km_s2)
            position_km = start.position_km + integral_s @ velocity_km_s
            change_km = float(np.abs(position_km - previous_km).max())
            if change_km <= _NEGLIGIBLE_KM or math.isnan(change_km):
                break

        last_terms_km_s2 = np.abs(_TO_SERIES[-2:] @ gravity_km_s2).max()
        truncation_km = float(last_terms_km_s2 * half_s**2 / len(_NODES))
        return _ChebyshevSegment(
            start.tt_s,
            to_s,
            position_km,
            velocity_km_s,
            from_attractors_km,
            error_km=change_km + truncation_km,
        )

    def _small_forces(self, position_km: Array, velocity_km_s: Array) -> Array:
        """Relativity and any outgassing, in km/s², for heliocentric states."""
        acceleration_km_s2 = forces.relativity_km_s2(position_km, velocity_km_s)
        model = self.start.outgassing
        if model.a1 or model.a2 or model.a3:
            acceleration_km_s2 += forces.outgassing_km_s2(model, position_km, velocity_km_s)
        return acceleration_km_s2

    def _note_passes(self, segment: _ChebyshevSegment) -> None:
        """Raises DataUnavailableError for an impact."""
        distance_km = norm(segment.from_attractors_km)
        least_km = distance_km.min(axis=1)
        for index in np.flatnonzero(least_km < _NOTEWORTHY_KM):
            body = ATTRACTORS[index]
            time_s = _node_times_s(segment.from_s, segment.to_s)[distance_km[index].argmin()]
            if least_km[index] < body.radius_km:
                raise messages.impact(self.start.name, body.name, time_s)
            self._keep_nearest(ClosePass(body.name, time_s, least_km[index]))

    def _keep_nearest(self, new: ClosePass) -> None:
        """One encounter spans many segments, and counts once."""
        same_encounter = [new]
        others = []
        for old in self.passes:
            if old.planet == new.planet and abs(old.utc_s - new.utc_s) < _SAME_PASS_S:
                same_encounter.append(old)
            else:
                others.append(old)
        self.passes = [*others, min(same_encounter, key=lambda close: close.distance_km)]


class _PiecewiseSeries:
    """Segments that follow each other in time, as Chebyshev series.

    x(t) = Σ c_k T_k(τ),   τ = 2 (t - t₀) / (t₁ - t₀) - 1

    t₀ is where a segment's integration began, and so is its later end if that ran backward.
    """

    def __init__(self, segments: list[_ChebyshevSegment]) -> None:
        self._from_s = floats([segment.from_s for segment in segments])
        self._to_s = floats([segment.to_s for segment in segments])
        self._later_end_s = np.maximum(self._from_s, self._to_s)
        self._position_km = _TO_SERIES @ floats([segment.position_km for segment in segments])
        self._velocity_km_s = _TO_SERIES @ floats([segment.velocity_km_s for segment in segments])

    def state(self, times_s: Array) -> tuple[Array, Array]:
        segment = np.minimum(self._later_end_s.searchsorted(times_s), len(self._to_s) - 1)
        from_s = self._from_s[segment]
        tau = 2 * (times_s - from_s) / (self._to_s[segment] - from_s) - 1
        polynomials = chebyshev.chebvander(tau, _DEGREE).reshape(*np.shape(tau), _DEGREE + 1)
        position_km = np.einsum("...k,...kc->...c", polynomials, self._position_km[segment])
        velocity_km_s = np.einsum("...k,...kc->...c", polynomials, self._velocity_km_s[segment])
        return position_km, velocity_km_s


class _AttractorTables:
    """The attractors' barycentric states, tabulated in blocks of about eleven years.

    One look-up in a table serves all of them, where the ephemeris takes a call or more for each.
    """

    def __init__(self, ephemeris: Ephemeris) -> None:
        self._ephemeris = ephemeris
        self._blocks: dict[int, tuple[StateTable, StateTable]] = {}

    def at(self, times_s: Array) -> tuple[Array, Array]:
        """All their positions, of shape (attractors, n, 3), and the Sun's velocities."""
        block = int(times_s.min() // _TABLE_BLOCK_S)
        if block not in self._blocks:
            self._blocks[block] = self._tabulate(block)
        of_all, of_sun = self._blocks[block]
        _, sun_km_s = of_sun.state(times_s)
        return of_all.position(times_s), sun_km_s

    def _tabulate(self, block: int) -> tuple[StateTable, StateTable]:
        """A block runs on far enough to hold any segment that begins in it."""
        first_s, last_s = self._ephemeris.span_s()
        wanted_s = [block * _TABLE_BLOCK_S, (block + 1) * _TABLE_BLOCK_S + _LONGEST_SEGMENT_S]
        begin_s, end_s = np.clip(wanted_s, first_s + _TT_AHEAD_S, last_s)
        times_s = np.linspace(begin_s, end_s, int((end_s - begin_s) / _TABLE_STEP_S) + 2)
        utc_s = np.clip(utc_from_scale(times_s, "TT"), first_s, last_s)
        states = [self._ephemeris.state(body.name, "barycentre", utc_s) for body in ATTRACTORS]
        position_km = floats([position for position, _ in states])
        velocity_km_s = floats([velocity for _, velocity in states])
        return (
            StateTable(times_s, (position_km, velocity_km_s)),
            StateTable(times_s, (position_km[SUN], velocity_km_s[SUN])),
        )
