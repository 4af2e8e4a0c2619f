"""The launch's path, fixed to the Earth and counted from liftoff: from a file, or a rough one."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from planner.astro.forces import oblate_body_km_s2
from planner.astro.propagators import propagate_with_j2
from planner.context import Context
from planner.errors import InputError
from planner.formats.orbits import read_orbits
from planner.formats.text import decode_pasted, read_text
from planner.formats.trajectories import FORMS_TEXT, Points, read_trajectory
from planner.missions.blackouts.request import BlackoutRequest
from planner.missions.blackouts.rough import rough_points
from planner.numerics.arrays import Array, floats
from planner.numerics.roots import scanned_roots
from planner.numerics.vectors import cross, norm, rotated_about_z, scaled
from planner.sky.bodies import EARTH
from planner.sky.frames import to_equator_frame

LOWEST_KM, LEAST_HOURS = 150.0, 3.0
"""The rule holds above this height, and for this long."""

SPIN = floats([0, 0, EARTH.spin_rate_rad_s])
_COAST_STEP_S, _PIECE_S = 20.0, 120.0
_DEEPEST_KM = 12.0  # by which a path over a round Earth may lie under the ellipsoid
_FASTEST_KM_S, _LONGEST_HOURS = 17.0, 48


@dataclass(frozen=True)
class Path:
    """``at`` gives positions at seconds from liftoff, from ``first_s`` to ``last_s``."""

    at: CubicHermiteSpline
    first_s: float
    last_s: float
    warnings: list[str]

    @cached_property
    def pieces_s(self) -> Array:
        """Short stretches, as (first, last), that make up the time in which the rule holds."""

        def above_km(after_s: Array, _: object = None) -> Array:
            return EARTH.height_km(self.at(after_s)) - LOWEST_KM

        grid = np.linspace(self.first_s, self.last_s, int((self.last_s - self.first_s) / 10) + 3)
        roots = scanned_roots(above_km, grid[np.newaxis], above_km(grid)[np.newaxis], 1e-5)[1]
        spans = [
            s
            for s in pairwise([self.first_s, *roots, self.last_s])
            if above_km(floats(sum(s) / 2)) > 0
        ]
        cuts = (np.linspace(a, b, math.ceil((b - a) / _PIECE_S) + 1) for a, b in spans)
        return floats([piece for each in cuts for piece in pairwise(each)]).reshape(-1, 2)


def find_path(request: BlackoutRequest, context: Context) -> Path:
    if request.site:
        points, warnings = rough_points(request, context)
    else:
        source = str(request.trajectory or "the trajectory")
        text = (
            read_text(request.trajectory)
            if request.trajectory
            else decode_pasted(request.trajectory_text or "", source)
        )
        points = read_trajectory(text, source) or _from_ephemeris(text, source)
        warnings = _checked(points, source)
    given_s = float(points.after_s[-1])
    hours = request.flight_hours or min(max(LEAST_HOURS, given_s / 3600), _LONGEST_HOURS)
    after_s, position, velocity = _coasted(points, 3600 * hours)
    if len(after_s) > len(points.after_s) and not request.site:
        end = "until it falls" if after_s[-1] < 3600 * hours else f"to {hours:g} h"
        warnings.append(
            f"The path ends at {given_s:.0f} s, and was coasted on {end}, under J2 alone."
        )
    if hours < LEAST_HOURS or given_s > 3600 * hours + 1:
        warnings.append(
            f"The path is followed for {hours:g} h only. The rule asks for {LEAST_HOURS:g} at "
            "least."
        )
    last_s = min(float(after_s[-1]), 3600 * hours)
    first_s = min(max(float(after_s[0]), 0), last_s)
    path = Path(CubicHermiteSpline(after_s, position, velocity), first_s, last_s, warnings)
    if not len(path.pieces_s):
        warnings.append(f"The path stays under {LOWEST_KM:g} km, where the rule closes nothing.")
    return path


def _curve(points: Points) -> CubicHermiteSpline:
    if points.velocity_km_s is None:
        return CubicSpline(points.after_s, points.position_km)
    return CubicHermiteSpline(points.after_s, points.position_km, points.velocity_km_s)


def _from_ephemeris(text: str, source: str) -> Points:
    """Its first state is the liftoff."""
    try:
        contents = read_orbits(text, source)
        if contents.sets:
            raise InputError(f"{source} holds element sets, and no path. Give it as --catalog.")
        segments = sorted(contents.segments, key=lambda s: s.utc_s[0])
    except InputError as error:
        if "no element set or ephemeris" not in str(error):
            raise
        segments = []
    if not segments or any(segment.centre != "EARTH" for segment in segments):
        raise InputError(f"{source}: give a geocentric ephemeris, or a CSV with {FORMS_TEXT}.")
    parts = []
    for s in segments:
        state = to_equator_frame(
            EARTH, s.frame, s.utc_s, s.position_km, s.velocity_km_s, s.frame_epoch_s
        )
        parts.append(np.column_stack([s.utc_s, *_fixed(*state, EARTH.spin_rad(s.utc_s)), s.lines]))
    rows = np.vstack(parts)
    rows = rows[np.diff(np.maximum.accumulate(rows[:, 0]), prepend=-np.inf) > 0]
    return Points(
        rows[:, 0] - rows[0, 0], rows[:, 1:4], rows[:, 7].astype(int).tolist(), rows[:, 4:7]
    )


def _fixed(position: Array, velocity: Array, spin_rad: Array) -> tuple[Array, Array]:
    over_ground = velocity - cross(SPIN, position)
    return rotated_about_z(position, -spin_rad), rotated_about_z(over_ground, -spin_rad)


def _checked(points: Points, source: str) -> list[str]:
    """Refuses what no launch flies, and gives warnings about the rest."""
    after_s, position = points[:2]
    if len(after_s) < 4:
        raise InputError(f"{source}: a path needs four points or more. Export more of it.")
    height_km, steps_s = EARTH.height_km(position), np.diff(after_s, prepend=-np.inf)
    with np.errstate(all="ignore"):
        speed = norm(np.diff(position, axis=0, prepend=position[:1])) / steps_s
    faults = [
        (steps_s <= 0, "the times are out of order, or one is repeated. Sort the rows by time"),
        (np.abs(after_s[:1]) > 7200, "the time must count seconds from liftoff. Subtract that"),
        (height_km[:1] > 1e5, "it begins far from the Earth, as if in metres. Give kilometres"),
        (height_km < -_DEEPEST_KM, "the path is under the ground. Check its unit: it must be km"),
        (
            speed > _FASTEST_KM_S,
            "no launch is that fast. Check its units: they must be km and seconds",
        ),
    ]
    for rows, fault in faults:
        if rows.any():
            raise InputError(f"{source}, line {points.lines[rows.argmax()]}: {fault}.")
    curve = _curve(points)
    if _looks_inertial(curve, after_s, height_km[0]):
        raise InputError(
            f"{source}: the path moves as if on inertial axes. Give it fixed to the Earth, or as "
            "an ephemeris that names its frame."
        )
    bend_rad = (norm(np.diff(position, axis=0)) / norm(position[1:])).max()
    cases = [
        (
            height_km[0] > LOWEST_KM,
            f"The path begins {height_km[0]:,.0f} km up, {after_s[0]:.0f} s from liftoff. Nothing "
            "before that was screened.",
        ),
        (
            bend_rad > 0.35,
            "The path's points lie far apart, so it may be kilometres off between them.",
        ),
    ]
    return [message for applies, message in cases if applies]


def _looks_inertial(curve: CubicHermiteSpline, after_s: Array, first_height_km: float) -> bool:
    """By a pad that moves east with the Earth, or by a coast that lacks the Coriolis force."""
    carried = cross(SPIN, curve(after_s[0]))
    level = (curve(after_s[0], 1) - carried) @ carried / (carried @ carried + 1e-9)
    if first_height_km < 1 and after_s[1] - after_s[0] < 30 and abs(level) < 0.05 < norm(carried):
        return True
    step_s = max(30.0, float(np.median(np.diff(after_s))))
    if (
        len(times_s := np.arange(after_s[0] + step_s, after_s[-1] - step_s, step_s)) < 3
        or step_s > 120
    ):
        return False
    inertial, fixed = (np.median(_thrust_km_s2(curve, times_s, step_s, spin)) for spin in (0, 1))
    return bool(inertial < 0.2 * fixed)


def _thrust_km_s2(
    curve: CubicHermiteSpline, after_s: Array, step_s: float, spin: float = 1
) -> Array:
    """The acceleration that gravity does not explain."""
    before, at, after = (
        rotated_about_z(curve(after_s + shift_s), spin * EARTH.spin_rate_rad_s * shift_s)
        for shift_s in (-step_s, 0, step_s)
    )
    return norm(
        (before - 2 * at + after) / step_s**2 - oblate_body_km_s2(EARTH.mu_km3_s2, EARTH.j2_km2, at)
    )


def _coasted(points: Points, until_s: float) -> tuple[Array, Array, Array]:
    """The points' times, positions and velocities, with more until a time or the ground."""
    after_s, position, velocity = *points[:2], _curve(points)(points.after_s, 1)
    end_s, times_s, states = after_s[-1], list[float](), []
    state = position[-1], _last_velocity(points) + cross(SPIN, position[-1])
    while end_s + len(times_s) * _COAST_STEP_S < until_s:
        if norm(state[0]) < EARTH.radius_km + 60 and state[0] @ state[1] < 0:
            break
        state = propagate_with_j2(*state, floats(_COAST_STEP_S), EARTH.mu_km3_s2, EARTH.j2_km2, 1)
        times_s.append((len(times_s) + 1) * _COAST_STEP_S)
        states.append(state)
    inertial = floats(states).reshape(-1, 2, 3)
    more = _fixed(inertial[:, 0], inertial[:, 1], EARTH.spin_rate_rad_s * floats(times_s))
    return (
        np.append(after_s, end_s + floats(times_s)),
        np.vstack([position, more[0]]),
        np.vstack([velocity, more[1]]),
    )


def _last_velocity(points: Points) -> Array:
    """From the last minutes if they are a coast, as rounded points make a poor slope."""
    curve, (after_s, position) = _curve(points), points[:2]
    velocity, earlier = curve(after_s[-1], 1), max(after_s.searchsorted(after_s[-1] - 120) - 1, 0)
    span_s = after_s[-1] - after_s[earlier]
    if (
        points.velocity_km_s is not None
        or _thrust_km_s2(curve, after_s[-1] - floats(span_s / 2), span_s / 2) > 5e-5
    ):
        return floats(velocity)
    wanted = rotated_about_z(position[earlier], -EARTH.spin_rate_rad_s * span_s)
    for _ in range(5):
        inertial = velocity + cross(SPIN, position[-1])
        reached = propagate_with_j2(
            position[-1], inertial, floats(-span_s), EARTH.mu_km3_s2, EARTH.j2_km2, 12
        )[0]
        velocity = velocity + scaled(reached - wanted, 1 / span_s)
    return floats(velocity)
