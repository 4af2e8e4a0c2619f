"""A table of states as a target."""

import math
from collections.abc import Sequence

import numpy as np

from planner.astro.conics import Conic
from planner.astro.propagators import propagate_with_j2
from planner.errors import InputError
from planner.formats.records import Segment
from planner.messages import Message, prefixed
from planner.numerics.arrays import Array
from planner.numerics.vectors import norm, scaled
from planner.sky.bodies import Body
from planner.sky.timescales import DAY_S, tt_s
from planner.targets import messages
from planner.targets.base import Arc, Target
from planner.targets.continuity import States, checked_states

_MOST_WARNINGS = 10
_STEP_RAD = 0.04
_MAX_STEPS = 2000


class EphemerisArc(Arc):
    """One unbroken run of states.

    A state between two rows is flown to from both of them under J2 gravity, and the two are
    blended. Unlike a polynomial, that holds for uneven steps and for steps of most of an orbit.
    """

    sample_s = DAY_S / 2
    forecast_share = 0.5

    def __init__(
        self,
        body: Body,
        utc_s: Array,
        state: tuple[Array, Array],
        span_s: tuple[float, float],
        first_s: float,
    ) -> None:
        self.body, self._state, self._first_s = body, state, first_s
        self.start_s, self.stop_s = span_s
        self._tt_s = tt_s(utc_s)
        # Steps are sized for the lowest point that the orbit can reach between two rows.
        radius_km, gaps_s = norm(state[0]), np.diff(self._tt_s)
        perigee_km = Conic.from_state(body.mu_km3_s2, *state).periapsis_km[1:]
        lowest_km = np.maximum(perigee_km, radius_km[1:] - norm(state[1])[1:] * gaps_s)
        rate = body.mean_motion_rad_s(np.maximum(lowest_km - body.radius_km, 0))
        self._steps = min(math.ceil(np.max(gaps_s * rate) / _STEP_RAD), _MAX_STEPS)

    def state(self, utc_s: Array, anchor_s: Array) -> tuple[Array, Array]:
        times = tt_s(utc_s)
        after = np.clip(self._tt_s.searchsorted(times), 1, len(self._tt_s) - 1)
        rows = np.stack([after - 1, after])
        offset_s = times - self._tt_s[rows]
        position, velocity = propagate_with_j2(
            self._state[0][rows],
            self._state[1][rows],
            offset_s,
            self.body.mu_km3_s2,
            self.body.j2_km2,
            self._steps,
        )
        weights = 1 - np.abs(offset_s) / (self._tt_s[after] - self._tt_s[after - 1])
        return scaled(position, weights).sum(axis=0), scaled(velocity, weights).sum(axis=0)

    def epoch_s(self, anchor_s: Array) -> Array:
        return np.full_like(anchor_s, self._first_s)


def ephemeris_target(
    segments: Sequence[Segment], body: Body, source: str, start_s: float, stop_s: float
) -> Target:
    """The parts of an ephemeris that fall in a span, with a warning if they do not fill it."""
    name = segments[0].name or segments[0].designator or source
    first_s = min(segment.start_s for segment in segments)
    arcs: list[Arc] = []
    warnings = (
        [messages.mci_reading()] if any(segment.frame == "MCI" for segment in segments) else []
    )
    for segment in sorted(segments, key=lambda segment: segment.start_s):
        states, faults = _checked(segment, body, source, (start_s, stop_s))
        warnings += [
            prefixed(f"{source}, ", fault) for fault in faults if len(warnings) < _MOST_WARNINGS
        ]
        for run in np.split(np.arange(len(states)), np.flatnonzero(states.gaps()) + 1):
            # Where segments overlap, the earlier one holds.
            begin_s = max(
                segment.start_s, states.utc_s[run[0]], arcs[-1].stop_s if arcs else -np.inf
            )
            end_s = min(segment.stop_s, states.utc_s[run[-1]])
            if begin_s < end_s:
                state = states.position_km[run], states.velocity_km_s[run]
                arcs.append(EphemerisArc(body, states.utc_s[run], state, (begin_s, end_s), first_s))
    if not arcs:
        raise messages.states_too_sparse(source)
    used = [arc for arc in arcs if arc.stop_s > start_s and arc.start_s < stop_s]
    if not used:
        raise messages.span_not_covered(source, _coverage(arcs), first_s)
    covered_s = sum(min(arc.stop_s, stop_s) - max(arc.start_s, start_s) for arc in used)
    if covered_s < stop_s - start_s - 1e-3:
        warnings.append(messages.span_partly_covered(_coverage(used)))
    return Target(name, segments[0].designator or name, used, warnings)


def _checked(
    segment: Segment, body: Body, source: str, span_s: tuple[float, float]
) -> tuple[States, list[Message]]:
    _require_centre(segment.centre, body, source)
    lines, state = segment.lines, (segment.position_km, segment.velocity_km_s)
    try:
        _require_orbit_size(body, lines, *state)
        return checked_states(segment, body, span_s)
    except InputError as error:
        raise error.restated(f"{source}, {error.cause}") from None


def _require_centre(stated: str, body: Body, source: str) -> None:
    centre = (stated.removesuffix(" BARYCENTER") if "MARS" in stated else stated).lower()
    if centre != body.name:
        raise messages.wrong_centre(source, stated, centre, body)


def _require_orbit_size(
    body: Body, lines: Sequence[int], position_km: Array, velocity_km_s: Array
) -> None:
    too_large = (np.abs(position_km).max(axis=1) > 3e6) | (np.abs(velocity_km_s).max(axis=1) > 100)
    wrong = too_large | (norm(np.clip(position_km, -3e6, 3e6)) < body.radius_km / 2)
    if wrong.any():
        raise messages.not_an_orbital_state(lines[int(wrong.argmax())], body)


def _coverage(arcs: Sequence[Arc]) -> list[tuple[float, float]]:
    spans = [[arcs[0].start_s, arcs[0].stop_s]]
    for arc in arcs[1:]:
        if arc.start_s - spans[-1][1] > 1e-3:
            spans.append([arc.start_s, arc.stop_s])
        spans[-1][1] = arc.stop_s
    return [(begin, end) for begin, end in spans]
