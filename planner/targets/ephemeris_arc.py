"""A table of states as a target: an arc for each unbroken run of its rows."""

import math
from collections.abc import Iterator, Sequence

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
from planner.targets.continuity import STEP_RAD, EphemerisRows, checked_rows
from planner.targets.messages import Span

_MOST_WARNINGS = 10
_MOST_STEPS = 2000

_TOUCHING_S = 1e-3
"""Two times this near leave no gap between them."""


class EphemerisArc(Arc):
    """One unbroken run of states.

    A state between the rows at t₀ and t₁ is propagated from both under J2 gravity, and the two
    results are blended, so that the path passes through every row:

        x(t) = (1 - w) x₀(t) + w x₁(t),   w = (t - t₀) / (t₁ - t₀)

    Unlike a polynomial, that holds for uneven steps and for steps of most of an orbit. The times
    are TT, which has no leap seconds.
    """

    sample_s = DAY_S / 2
    forecast_share = 0.5

    def __init__(self, rows: EphemerisRows, span_s: Span, epoch_s: float) -> None:
        self.body = rows.body
        self.start_s, self.stop_s = span_s
        self._rows = rows
        self._epoch_s = epoch_s
        self._tt_s = tt_s(rows.utc_s)
        self._steps = _steps_between_rows(rows, np.diff(self._tt_s))

    def state(self, utc_s: Array, anchor_s: Array) -> tuple[Array, Array]:
        times_s = tt_s(utc_s)
        after = np.clip(self._tt_s.searchsorted(times_s), 1, len(self._tt_s) - 1)
        before = after - 1
        neighbours = np.stack([before, after])  # shape (2, n): both are propagated at once
        duration_s = times_s - self._tt_s[neighbours]
        position_km, velocity_km_s = propagate_with_j2(
            self._rows.position_km[neighbours],
            self._rows.velocity_km_s[neighbours],
            duration_s,
            self.body.mu_km3_s2,
            self.body.j2_km2,
            self._steps,
        )
        weights = 1 - np.abs(duration_s) / (self._tt_s[after] - self._tt_s[before])
        return scaled(position_km, weights).sum(axis=0), scaled(velocity_km_s, weights).sum(axis=0)

    def epoch_s(self, anchor_s: Array) -> Array:
        return np.full_like(anchor_s, self._epoch_s)


def _steps_between_rows(rows: EphemerisRows, intervals_s: Array) -> int:
    """The count that keeps a step under ``STEP_RAD`` in every interval, even at its lowest point.

    That point is taken to be no lower than the periapsis, the surface, or a straight fall:

        r_low = max(r_p, R, r - v Δt),   steps = Δt √(μ/r_low³) / STEP_RAD
    """
    body = rows.body
    position_km = rows.position_km[1:]
    velocity_km_s = rows.velocity_km_s[1:]
    periapsis_km = Conic.from_state(body.mu_km3_s2, position_km, velocity_km_s).periapsis_km
    after_a_fall_km = norm(position_km) - norm(velocity_km_s) * intervals_s
    lowest_altitude_km = np.maximum(np.maximum(periapsis_km, after_a_fall_km) - body.radius_km, 0)
    angle_rad = intervals_s * body.mean_motion_rad_s(lowest_altitude_km)
    return min(math.ceil(angle_rad.max() / STEP_RAD), _MOST_STEPS)


def ephemeris_target(
    segments: Sequence[Segment], body: Body, source: str, start_s: float, stop_s: float
) -> Target:
    """The parts of an ephemeris that fall in a span, with a warning if they do not fill it."""
    warnings = []
    if any(segment.frame == "MCI" for segment in segments):
        warnings.append(messages.mci_reading())

    epoch_s = min(segment.start_s for segment in segments)
    arcs: list[Arc] = []
    for segment in sorted(segments, key=lambda segment: segment.start_s):
        rows, faults = _checked(segment, body, source, (start_s, stop_s))
        if len(warnings) < _MOST_WARNINGS:
            warnings += faults
        for run in _unbroken_runs(rows):
            begin_s = max(segment.start_s, run.utc_s[0])
            end_s = min(segment.stop_s, run.utc_s[-1])
            if arcs:  # where segments overlap, the earlier one holds
                begin_s = max(begin_s, arcs[-1].stop_s)
            if begin_s < end_s:
                arcs.append(EphemerisArc(run, (begin_s, end_s), epoch_s))
    if not arcs:
        raise messages.states_too_sparse(source)

    used = [arc for arc in arcs if arc.stop_s > start_s and arc.start_s < stop_s]
    if not used:
        raise messages.span_not_covered(source, _coverage(arcs), epoch_s)
    covered_s = sum(min(arc.stop_s, stop_s) - max(arc.start_s, start_s) for arc in used)
    if covered_s < stop_s - start_s - _TOUCHING_S:
        warnings.append(messages.span_partly_covered(_coverage(used)))

    name = segments[0].name or segments[0].designator or source
    key = segments[0].designator or name
    return Target(name, key, used, warnings)


def _checked(
    segment: Segment, body: Body, source: str, span_s: Span
) -> tuple[EphemerisRows, list[Message]]:
    """As ``checked_rows``, for the right body and with the file's name in each message."""
    # Mars's moons are so light that its system's barycentre is as good as its centre.
    centre = segment.centre.lower().replace("mars barycenter", "mars")
    if centre != body.name:
        raise messages.wrong_centre(source, segment.centre, centre, body)
    try:
        rows, faults = checked_rows(segment, body, span_s)
    except InputError as error:
        raise error.restated(f"{source}, {error.cause}") from None
    return rows, [prefixed(f"{source}, ", fault) for fault in faults]


def _unbroken_runs(rows: EphemerisRows) -> Iterator[EphemerisRows]:
    first_after_a_gap = np.flatnonzero(rows.gaps()) + 1
    for run in np.split(np.arange(len(rows)), first_after_a_gap):
        yield rows[run]


def _coverage(arcs: Sequence[Arc]) -> list[Span]:
    """The spans of arcs, with those that touch joined."""
    spans = [(arcs[0].start_s, arcs[0].stop_s)]
    for arc in arcs[1:]:
        first_s, last_s = spans[-1]
        if arc.start_s - last_s > _TOUCHING_S:
            spans.append((arc.start_s, arc.stop_s))
        else:
            spans[-1] = (first_s, arc.stop_s)
    return spans
