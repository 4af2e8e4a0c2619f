"""Whether the states of an ephemeris are those of one orbit: each is flown on to the next."""

from dataclasses import dataclass

import numpy as np

from planner.astro.propagators import propagate_with_j2
from planner.formats.records import Segment
from planner.messages import Message
from planner.numerics.angles import TAU
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.vectors import norm
from planner.sky.bodies import Body
from planner.sky.frames import to_equator_frame
from planner.sky.timescales import tt_s
from planner.targets import messages

_MAX_GAP_ORBITS = 2
_STEP_RAD = 0.04
_NEAR_RADII = 10  # farther out, other bodies bend the path too
_NOISE_KM = 1.0
_JUMP_KM, _BREAK_KM = 5.0, 200.0
_MANOEUVRE_KM_S = 0.05
_FRAME_SAMPLES = 40
_FEW = 4  # so few states, as in the standard's made-up examples, only get a warning


@dataclass(frozen=True)
class States:
    """A segment's states in its body's equator frame, with the lines that they came from."""

    body: Body
    lines: Index
    utc_s: Array
    position_km: Array
    velocity_km_s: Array

    @classmethod
    def from_segment(cls, segment: Segment, body: Body, frame: str) -> "States":
        state = segment.position_km, segment.velocity_km_s
        state = to_equator_frame(body, frame, segment.utc_s, *state, segment.frame_epoch_s)
        return cls(body, np.array(segment.lines), segment.utc_s, *state)

    def __len__(self) -> int:
        return len(self.utc_s)

    def __getitem__(self, rows: Index | Mask) -> "States":
        return States(
            self.body,
            self.lines[rows],
            self.utc_s[rows],
            self.position_km[rows],
            self.velocity_km_s[rows],
        )

    @property
    def motion_rad_s(self) -> Array:
        """That of a circular orbit at each state's height."""
        return self.body.mean_motion_rad_s(norm(self.position_km) - self.body.radius_km)

    @property
    def near(self) -> Mask:
        return norm(self.position_km) < _NEAR_RADII * self.body.radius_km

    def gaps(self) -> Mask:
        """The steps that are too long to interpolate across."""
        motion = self.motion_rad_s
        return np.asarray(
            np.diff(self.utc_s) * np.minimum(motion[1:], motion[:-1]) > _MAX_GAP_ORBITS * TAU
        )

    def misses(self, first: Index, last: Index) -> tuple[Array, Array]:
        """By how many km and km/s a coast from each first row misses its last."""
        duration_s = tt_s(self.utc_s[last]) - tt_s(self.utc_s[first])
        # An eccentric orbit may dip far below both rows, and there it needs the shortest steps.
        radius_km = norm(self.position_km[first])
        lowest_km = np.maximum(
            radius_km - norm(self.velocity_km_s[first]) * duration_s, self.body.radius_km
        )
        steps = (
            duration_s * self.body.mean_motion_rad_s(lowest_km - self.body.radius_km) / _STEP_RAD
        )
        steps = 2 ** np.ceil(np.log2(np.clip(steps, 1, 2048))).astype(int)
        misses = np.empty((2, len(first)))
        for count in np.unique(steps).tolist():
            a, b = first[rows := steps == count], last[rows]
            with np.errstate(all="ignore"):
                position, velocity = propagate_with_j2(
                    self.position_km[a],
                    self.velocity_km_s[a],
                    duration_s[rows],
                    self.body.mu_km3_s2,
                    self.body.j2_km2,
                    count,
                )
                misses[:, rows] = (
                    norm(position - self.position_km[b]),
                    norm(velocity - self.velocity_km_s[b]),
                )
        return np.nan_to_num(misses[0], nan=1e9), np.nan_to_num(misses[1], nan=1e9)

    def step_misses(self) -> tuple[Array, Array]:
        """From each row to the next; zero across a gap."""
        misses, rows = np.zeros((2, len(self) - 1)), np.flatnonzero(~self.gaps())
        misses[:, rows] = self.misses(rows, rows + 1)
        return misses[0], misses[1]


def checked_states(
    segment: Segment, body: Body, span_s: tuple[float, float]
) -> tuple[States, list[Message]]:
    """A segment's states less any stray ones, and warnings. Raises InputError for no orbit."""
    states = States.from_segment(segment, body, segment.frame)
    _require_frame(segment, states)
    misses, warnings = states.step_misses(), []
    if (stray := _stray_rows(states, *misses)).any():
        warnings.append(messages.outliers_left_out(states.lines[stray].tolist()))
        states = states[~stray]
        misses = states.step_misses()
    return states, warnings + _step_warnings(states, *misses, span_s)


def _require_frame(segment: Segment, states: States) -> None:
    """On turning axes a path bends by the Coriolis force, which tells them from inertial ones."""
    misfit = _misfit(states)
    if misfit < 0.002:
        return
    for other in ("ICRF", "FIXED_CB"):
        if _misfit(States.from_segment(segment, states.body, other)) < misfit / 4:
            raise messages.wrong_frame(
                states.lines[0], segment.frame, moves_as_inertial=other == "ICRF"
            )
    if misfit > 0.2 and len(states) > _FEW:
        raise messages.not_orbital_motion(states.lines[0], states.body)


def _misfit(states: States) -> float:
    """The typical force beyond gravity, as a share of gravity, over a twentieth of an orbit."""
    motion, last = states.motion_rad_s, len(states) - 1
    first = np.unique(np.linspace(0, last - 1, _FRAME_SAMPLES).astype(int))
    first = first[states.near[first] & ~states.gaps()[first]]
    later = np.clip(
        states.utc_s.searchsorted(states.utc_s[first] + 0.3 / motion[first]) - 1, first + 1, last
    )
    angle = np.clip((states.utc_s[later] - states.utc_s[first]) * motion[first], 0.01, 1)
    shares = states.misses(first, later)[1] / (
        angle * motion[first] * norm(states.position_km[first])
    )
    return float(np.median(shares)) if len(shares) else 0.0


def _stray_rows(states: States, miss_km: Array, miss_km_s: Array) -> Mask:
    """Those whose neighbours fit each other far better than them; and an end row that jumps."""
    motion = states.motion_rad_s
    size_km = miss_km + miss_km_s / motion[1:]
    noise_km = max(_NOISE_KM, 10 * float(np.percentile(size_km, 25)) * (len(states) > 8))
    worse_km = np.minimum(size_km[:-1], size_km[1:])
    rows = np.flatnonzero(worse_km > noise_km) + 1
    across_km, across_km_s = states.misses(rows - 1, rows + 1)
    stray = np.zeros(len(states), bool)
    stray[rows] = across_km + across_km_s / motion[rows] < worse_km[rows - 1] / 10
    if len(states) > 3:
        jumps = _jumps_km(states, miss_km, miss_km_s) > _JUMP_KM
        stray[[0, -1]] = jumps[[0, -1]] & (size_km[[1, -2]] < size_km[[0, -1]] / 10)
    return stray


def _jumps_km(states: States, miss_km: Array, miss_km_s: Array) -> Array:
    """What no burn explains: one moves a craft by at most about three times its Δv × time."""
    duration_s = np.diff(states.utc_s)
    jumps_km = (miss_km - 3 * miss_km_s * duration_s) / (1 + duration_s * states.motion_rad_s[1:])
    beyond_any_burn = miss_km_s > 0.6 * states.body.circular_speed_km_s(0.0)
    return floats(np.where(beyond_any_burn & states.near[1:], np.inf, jumps_km))


def _step_warnings(
    states: States, miss_km: Array, miss_km_s: Array, span_s: tuple[float, float]
) -> list[Message]:
    jumps_km = _jumps_km(states, miss_km, miss_km_s)
    if len(states) > _FEW and len(broken := np.flatnonzero(jumps_km > _BREAK_KM)):
        before, line = states.lines[broken[0] : broken[0] + 2]
        raise messages.broken_orbit(line, before)
    usual_km_s = float(np.median(miss_km_s)) if len(states) > 8 else 0.0
    burns = states.near[1:] & (miss_km_s > max(_MANOEUVRE_KM_S, 10 * usual_km_s))
    in_span = (states.utc_s[1:] > span_s[0]) & (states.utc_s[:-1] < span_s[1])
    return [
        messages.jump_or_manoeuvre(states.lines[step + 1], miss_km[step], miss_km_s[step])
        for step in np.flatnonzero(in_span & (burns | (jumps_km > _JUMP_KM)))[:1]
    ]
