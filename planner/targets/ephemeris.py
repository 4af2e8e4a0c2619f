"""A table of states (an OEM) as a target."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from planner.errors import DataUnavailableError, InputError, quoted
from planner.formats.records import Segment
from planner.geometry.conics import Conic
from planner.geometry.oblateness import coast
from planner.geometry.vectors import TAU, Array, norm, scaled
from planner.sky.bodies import BODIES, Body
from planner.sky.frames import to_equator_frame
from planner.sky.timescales import DAY_S, minute_text, tt_s
from planner.targets.base import Arc, Target

_MAX_GAP_ORBITS = 2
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
        position, velocity = coast(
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
    for segment in sorted(segments, key=lambda segment: segment.start_s):
        for utc_s, state in _runs(segment, body, source):
            # Where segments overlap, the earlier one holds.
            begin_s = max(segment.start_s, utc_s[0], arcs[-1].stop_s if arcs else -np.inf)
            end_s = min(segment.stop_s, utc_s[-1])
            if begin_s < end_s:
                arcs.append(EphemerisArc(body, utc_s, state, (begin_s, end_s), first_s))
    if not arcs:
        raise DataUnavailableError(
            f"{source}: its states are too far apart to interpolate. Export it at shorter steps."
        )
    used = [arc for arc in arcs if arc.stop_s > start_s and arc.start_s < stop_s]
    if not used:
        raise DataUnavailableError(
            f"{source} covers {_coverage(arcs)}, which is outside the span asked for. "
            f"Use --start {minute_text(first_s).replace(' ', 'T')}, or another ephemeris."
        )
    covered_s = sum(min(arc.stop_s, stop_s) - max(arc.start_s, start_s) for arc in used)
    warnings = []
    if covered_s < stop_s - start_s - 1e-3:
        warnings.append(
            f"The ephemeris covers only {_coverage(used)}; the rest of the span is not answered."
        )
    return Target(name, segments[0].designator or name, used, warnings)


def _runs(segment: Segment, body: Body, source: str) -> Iterator[tuple[Array, tuple[Array, Array]]]:
    """A segment's states in the equator frame, split where rows are missing."""
    centre = (
        segment.centre.removesuffix(" BARYCENTER") if "MARS" in segment.centre else segment.centre
    )
    if centre.lower() != body.name:
        remedy = f"Add --body {centre.lower()}" if centre.lower() in BODIES else "Export it anew"
        raise InputError(
            f"{source}: the ephemeris is centred on {quoted(segment.centre)}, but the launch is "
            f"from {body.name.title()}. {remedy}, or give one centred on the launch body."
        )
    largest_km, fastest_km_s = (
        np.abs(segment.position_km).max(),
        np.abs(segment.velocity_km_s).max(),
    )
    if (
        largest_km > 3e6
        or fastest_km_s > 100
        or norm(segment.position_km).min() < body.radius_km / 2
    ):
        raise InputError(
            f"{source}: its states are not those of an orbit round {body.name.title()}. "
            "An OEM must be in km and km/s."
        )
    position, velocity = to_equator_frame(
        body, segment.frame, segment.utc_s, segment.position_km, segment.velocity_km_s
    )
    period_s = TAU / body.mean_motion_rad_s(norm(position) - body.radius_km)
    longest_s = _MAX_GAP_ORBITS * np.maximum(period_s[1:], period_s[:-1])
    breaks = np.flatnonzero(np.diff(segment.utc_s) > longest_s) + 1
    for rows in np.split(np.arange(len(position)), breaks):
        if len(rows) > 1:
            yield segment.utc_s[rows], (position[rows], velocity[rows])


def _coverage(arcs: Sequence[Arc]) -> str:
    spans = [[arcs[0].start_s, arcs[0].stop_s]]
    for arc in arcs[1:]:
        if arc.start_s - spans[-1][1] > 1e-3:
            spans.append([arc.start_s, arc.stop_s])
        spans[-1][1] = arc.stop_s
    texts = [f"{minute_text(begin)} to {minute_text(end)}" for begin, end in spans]
    if len(texts) > 4:
        texts[2:-1] = [f"{len(texts) - 3} more parts"]
    return ", ".join(texts) + " UTC"
