"""Whether the rows of an ephemeris are those of one orbit.

Each state is propagated to the next under J2 gravity, and the *miss* is how far from that row it
arrives. The misses show a wrong frame, a single wrong row, a jump, or a manoeuvre. The tests are
derived here, and their limits are assumed. A segment has n rows and n - 1 intervals.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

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
from planner.targets.messages import Span

STEP_RAD = 0.04
"""The propagator's longest step, as an angle along a circular orbit."""

_MOST_STEPS = 2048
_LONGEST_INTERVAL_ORBITS = 2

_NEAR_RADII = 10
"""Farther out, other bodies bend the path too, so that a miss proves little."""

_DIVERGED = 1e9
"""The miss, in km or km/s, of a propagation that ends in no number."""

# No component of a state is beyond these, unless its units are wrong.
_LARGEST_KM = 3e6
_LARGEST_KM_S = 100.0

# The test of the frame. The shares are unexplained accelerations, over that of gravity.
_FRAME_SAMPLES = 40
_FRAME_ARC_RAD = 0.3
_SOUND_SHARE = 0.002
_NO_ORBIT_SHARE = 0.2
_OTHER_FRAME_BETTER_BY = 4

# The tests of single rows.
_LEAST_NOISE_KM = 1.0
_STANDS_OUT_BY = 10
_JUMP_KM = 5.0
_BREAK_KM = 200.0
_MANOEUVRE_KM_S = 0.05

_LARGEST_BURN = 0.6
"""The most Δv between two rows, as a share of the circular speed at the surface."""

_FEW_ROWS = 4
"""So few states, as in the CCSDS standard's made-up examples, only get a warning."""

_ROWS_TO_JUDGE_AN_END = 4

_ROWS_FOR_STATISTICS = 9
"""With fewer, the misses do not show what is usual for the file."""


class Misses(NamedTuple):
    """How far propagated states end from the rows that they should reach."""

    position_km: Array
    velocity_km_s: Array

    def combined_km(self, mean_motion_rad_s: Array) -> Array:
        """One size for both, since δv grows to about δv/n within a radian of the orbit.

        δ = δr + δv/n
        """
        return self.position_km + self.velocity_km_s / mean_motion_rad_s


@dataclass(frozen=True)
class EphemerisRows:
    """A segment's states in its body's equator frame, with the lines that they came from.

    Vectors have shape (n, 3), and the rest (n,).
    """

    body: Body
    lines: Index
    utc_s: Array
    position_km: Array
    velocity_km_s: Array

    @classmethod
    def from_segment(cls, segment: Segment, body: Body, frame: str) -> Self:
        """The segment's states, taken to be in a frame that need not be the one it states."""
        position_km, velocity_km_s = to_equator_frame(
            body,
            frame,
            segment.utc_s,
            segment.position_km,
            segment.velocity_km_s,
            segment.frame_epoch_s,
        )
        return cls(body, np.array(segment.lines), segment.utc_s, position_km, velocity_km_s)

    def __len__(self) -> int:
        return len(self.utc_s)

    def __getitem__(self, rows: Index | Mask) -> "EphemerisRows":
        return EphemerisRows(
            self.body,
            self.lines[rows],
            self.utc_s[rows],
            self.position_km[rows],
            self.velocity_km_s[rows],
        )

    @property
    def mean_motion_rad_s(self) -> Array:
        """That of a circular orbit at each row's radius: n = √(μ/r³)."""
        return self.body.mean_motion_rad_s(norm(self.position_km) - self.body.radius_km)

    @property
    def is_near(self) -> Mask:
        return norm(self.position_km) < _NEAR_RADII * self.body.radius_km

    def gaps(self) -> Mask:
        """The intervals that are too long to interpolate across."""
        motion_rad_s = self.mean_motion_rad_s
        angle_rad = np.diff(self.utc_s) * np.minimum(motion_rad_s[1:], motion_rad_s[:-1])
        return np.asarray(angle_rad > _LONGEST_INTERVAL_ORBITS * TAU)

    def misses(self, first: Index, last: Index) -> Misses:
        """By how much a coast from each first row misses its last."""
        duration_s = tt_s(self.utc_s[last]) - tt_s(self.utc_s[first])
        steps = self._steps(first, duration_s)
        miss_km = np.empty(len(first))
        miss_km_s = np.empty(len(first))
        for count in np.unique(steps).tolist():
            group = steps == count
            with np.errstate(all="ignore"):
                position_km, velocity_km_s = propagate_with_j2(
                    self.position_km[first[group]],
                    self.velocity_km_s[first[group]],
                    duration_s[group],
                    self.body.mu_km3_s2,
                    self.body.j2_km2,
                    count,
                )
                miss_km[group] = norm(position_km - self.position_km[last[group]])
                miss_km_s[group] = norm(velocity_km_s - self.velocity_km_s[last[group]])
        return Misses(
            np.nan_to_num(miss_km, nan=_DIVERGED), np.nan_to_num(miss_km_s, nan=_DIVERGED)
        )

    def interval_misses(self) -> Misses:
        """From each row to the next; zero across a gap."""
        first = np.flatnonzero(~self.gaps())
        misses = Misses(np.zeros(len(self) - 1), np.zeros(len(self) - 1))
        misses.position_km[first], misses.velocity_km_s[first] = self.misses(first, first + 1)
        return misses

    def _steps(self, first: Index, duration_s: Array) -> Index:
        """Each coast's count of steps, raised to a power of two so that many share one.

        An eccentric orbit may dip far below both rows, and there it needs the shortest steps.
        """
        after_a_fall_km = (
            norm(self.position_km[first]) - norm(self.velocity_km_s[first]) * duration_s
        )
        lowest_altitude_km = np.maximum(after_a_fall_km - self.body.radius_km, 0)
        needed = duration_s * self.body.mean_motion_rad_s(lowest_altitude_km) / STEP_RAD
        exponent = np.ceil(np.log2(np.clip(needed, 1, _MOST_STEPS)))
        return np.asarray(2**exponent, dtype=np.intp)


def checked_rows(segment: Segment, body: Body, span_s: Span) -> tuple[EphemerisRows, list[Message]]:
    """A segment's rows less any outliers, and warnings. Raises InputError if they are no orbit."""
    _require_orbital_sizes(segment, body)
    rows = EphemerisRows.from_segment(segment, body, segment.frame)
    _require_stated_frame(segment, rows)

    warnings = []
    misses = rows.interval_misses()
    is_outlier = _outliers(rows, misses)
    if is_outlier.any():
        warnings.append(messages.outliers_left_out(rows.lines[is_outlier].tolist()))
        rows = rows[~is_outlier]
        misses = rows.interval_misses()

    jumps_km = _jumps_km(rows, misses)
    breaks = np.flatnonzero(jumps_km > _BREAK_KM)
    if len(breaks) > 0 and len(rows) > _FEW_ROWS:
        raise messages.broken_orbit(rows.lines[breaks[0] + 1], line_before=rows.lines[breaks[0]])

    start_s, stop_s = span_s
    in_span = (rows.utc_s[1:] > start_s) & (rows.utc_s[:-1] < stop_s)
    suspects = np.flatnonzero(in_span & (_manoeuvres(rows, misses) | (jumps_km > _JUMP_KM)))
    if len(suspects) > 0:
        first = suspects[0]
        warnings.append(
            messages.jump_or_manoeuvre(
                rows.lines[first + 1], misses.position_km[first], misses.velocity_km_s[first]
            )
        )
    return rows, warnings


def _require_orbital_sizes(segment: Segment, body: Body) -> None:
    too_far = np.abs(segment.position_km).max(axis=1) > _LARGEST_KM
    too_fast = np.abs(segment.velocity_km_s).max(axis=1) > _LARGEST_KM_S
    # Clipped, since the square of a wild number would overflow.
    radius_km = norm(np.clip(segment.position_km, -_LARGEST_KM, _LARGEST_KM))
    too_deep = radius_km < body.radius_km / 2
    wrong = np.flatnonzero(too_far | too_fast | too_deep)
    if len(wrong) > 0:
        raise messages.not_an_orbital_state(segment.lines[int(wrong[0])], body)


def _require_stated_frame(segment: Segment, rows: EphemerisRows) -> None:
    """On turning axes a path bends by the Coriolis force, which tells them from inertial ones."""
    share = _unexplained_share(rows)
    if share < _SOUND_SHARE:
        return

    def fits_far_better(frame: str) -> bool:
        reread = EphemerisRows.from_segment(segment, rows.body, frame)
        return _unexplained_share(reread) < share / _OTHER_FRAME_BETTER_BY

    if fits_far_better("ICRF"):
        raise messages.wrong_frame(rows.lines[0], segment.frame, moves_as_inertial=True)
    if fits_far_better("FIXED_CB"):
        raise messages.wrong_frame(rows.lines[0], segment.frame, moves_as_inertial=False)
    if share > _NO_ORBIT_SHARE and len(rows) > _FEW_ROWS:
        raise messages.not_orbital_motion(rows.lines[0], rows.body)


def _unexplained_share(rows: EphemerisRows) -> float:
    """The acceleration that gravity does not explain, over gravity's: the median of some arcs.

    Over an arc of θ = n Δt, gravity changes the velocity by about g Δt = n² r Δt = θ n r. So

        share = δv / (θ n r)

    An arc is about a twentieth of an orbit, and at least one interval.
    """
    last_row = len(rows) - 1
    first = np.unique(np.linspace(0, last_row - 1, _FRAME_SAMPLES).astype(int))
    first = first[rows.is_near[first] & ~rows.gaps()[first]]
    if len(first) == 0:
        return 0.0
    motion_rad_s = rows.mean_motion_rad_s[first]
    arc_end_s = rows.utc_s[first] + _FRAME_ARC_RAD / motion_rad_s
    last = np.clip(rows.utc_s.searchsorted(arc_end_s) - 1, first + 1, last_row)
    # A very short arc would magnify rounding, and beyond a radian the change stops growing.
    arc_rad = np.clip((rows.utc_s[last] - rows.utc_s[first]) * motion_rad_s, 0.01, 1)
    by_gravity_km_s = arc_rad * motion_rad_s * norm(rows.position_km[first])
    return float(np.median(rows.misses(first, last).velocity_km_s / by_gravity_km_s))


def _outliers(rows: EphemerisRows, misses: Misses) -> Mask:
    """The rows whose two neighbours fit each other far better than either fits them.

    An end row has one neighbour, so it is an outlier if it jumps and the next interval is sound.
    """
    motion_rad_s = rows.mean_motion_rad_s
    miss_km = misses.combined_km(motion_rad_s[1:])
    noise_km = _LEAST_NOISE_KM
    if len(rows) >= _ROWS_FOR_STATISTICS:
        noise_km = max(noise_km, _STANDS_OUT_BY * float(np.percentile(miss_km, 25)))

    # Row k lies between the intervals k - 1 and k, and a wrong row spoils both.
    lesser_miss_km = np.minimum(miss_km[:-1], miss_km[1:])
    suspects = np.flatnonzero(lesser_miss_km > noise_km) + 1
    without_km = rows.misses(suspects - 1, suspects + 1).combined_km(motion_rad_s[suspects])
    is_outlier = np.zeros(len(rows), bool)
    is_outlier[suspects] = without_km < lesser_miss_km[suspects - 1] / _STANDS_OUT_BY

    if len(rows) >= _ROWS_TO_JUDGE_AN_END:
        jumps = _jumps_km(rows, misses) > _JUMP_KM
        is_outlier[0] = jumps[0] and miss_km[1] < miss_km[0] / _STANDS_OUT_BY
        is_outlier[-1] = jumps[-1] and miss_km[-2] < miss_km[-1] / _STANDS_OUT_BY
    return is_outlier


def _jumps_km(rows: EphemerisRows, misses: Misses) -> Array:
    """The part of each interval's miss in position that no burn explains.

    A burn of δv moves a craft by at most about 3 δv Δt, the secular drift along the track in
    Hill's equations (Clohessy and Wiltshire 1960). Long intervals are allowed more error:

        jump = (δr - 3 δv Δt) / (1 + n Δt)

    It is infinite where the miss in velocity is itself beyond any burn.
    """
    duration_s = np.diff(rows.utc_s)
    unexplained_km = misses.position_km - 3 * misses.velocity_km_s * duration_s
    jumps_km = unexplained_km / (1 + duration_s * rows.mean_motion_rad_s[1:])
    beyond_any_burn = misses.velocity_km_s > _LARGEST_BURN * rows.body.circular_speed_km_s(0.0)
    return floats(np.where(beyond_any_burn & rows.is_near[1:], np.inf, jumps_km))


def _manoeuvres(rows: EphemerisRows, misses: Misses) -> Mask:
    """The intervals with a change of velocity that is far more than a reboost, or than is usual."""
    limit_km_s = _MANOEUVRE_KM_S
    if len(rows) >= _ROWS_FOR_STATISTICS:
        limit_km_s = max(limit_km_s, _STANDS_OUT_BY * float(np.median(misses.velocity_km_s)))
    return rows.is_near[1:] & (misses.velocity_km_s > limit_km_s)
