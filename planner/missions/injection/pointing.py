"""When to fire and where to point: the iteration's answer, made sure of by a search.

The iteration looks for the best orbit at the highest point. Latitude also changes along the
coast, so a lower point can meet a request that the highest misses; the search finds those.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.missions.injection.burns import Goal
from planner.missions.injection.coast import Coast, Point
from planner.missions.injection.iteration import iterate
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.roots import scanned_roots
from planner.sky.bodies import EARTH

_MET_RAD = 2e-6
_MET_ECCENTRICITY = 1e-6
_SAMPLES = 129
_ZOOMS = 3


@dataclass(frozen=True)
class Burn:
    """The best burn at given times of a coast, and the orbit that it gives."""

    coast: Coast
    goal: Goal
    time_s: Array

    @cached_property
    def point(self) -> Point:
        return self.coast.at(self.time_s)

    @cached_property
    def speed_and_turn(self) -> tuple[Array, Array]:
        return self.goal.best(self.point)

    @cached_property
    def impulse_km_s(self) -> Array:
        return self.goal.impulse(self.point, *self.speed_and_turn)

    @cached_property
    def orbit(self) -> Conic:
        velocity = self.point.velocity_km_s + self.impulse_km_s
        return Conic.from_state(EARTH.mu_km3_s2, self.point.position_km, velocity)

    @cached_property
    def at_perigee(self) -> Mask:
        can_level = np.abs(self.point.climb) <= self.goal.delta_v_km_s
        return can_level & (self.speed_and_turn[0] > self.point.perigee_speed(-_MET_ECCENTRICITY))

    @cached_property
    def misses(self) -> dict[str, Array]:
        """How far each requirement is from being met, in units of what counts as met."""
        tilt = planes.inclination_rad(self.orbit.normal) - self.goal.inclination_rad
        shape = self.orbit.eccentricity - self.goal.eccentricity
        penalty = np.where(self.at_perigee, 0, 1e9)
        return {
            "inclination": np.abs(tilt) / _MET_RAD + penalty,
            "eccentricity": np.abs(shape) / _MET_ECCENTRICITY + penalty,
        }

    def meets(self, requirement: str) -> Mask:
        return self.misses[requirement] <= 1

    @property
    def meets_both(self) -> Mask:
        return self.meets("inclination") & self.meets("eccentricity")

    def limits(self) -> Array:
        """In plain words, what held each result back; None where nothing did."""
        point, goal, coast = self.point, self.goal, self.coast
        unmet, orbits = ~self.meets_both, self.at_perigee
        surplus = self.orbit.eccentricity > goal.eccentricity + _MET_ECCENTRICITY
        surplus |= goal.shortfall(point) < -1e-5
        short = unmet & orbits & (goal.shortfall(point) > 1e-5) & ~surplus
        turned = self.meets("inclination") | (
            np.abs(self.speed_and_turn[1] - goal.turn_rad(point)) < 1e-6
        )
        reasons = {
            "already descending": unmet & (coast.apogee_s < 0),
            "no time to tip before apogee": unmet
            & (coast.apogee_s >= 0)
            & (coast.top_s > coast.apogee_s),
            "too little energy: no perigee transfer is possible": ~orbits,
            "an inclination below the latitude": orbits
            & ~self.meets("inclination")
            & goal.below_latitude(point),
            "too little energy for the inclination": short & ~turned,
            "too little energy for the eccentricity": short & ~self.meets("eccentricity"),
            "too much energy for the orbit asked for": unmet & orbits & surplus,
        }
        flags = np.column_stack(list(reasons.values()))
        kinds, which = np.unique(flags, axis=0, return_inverse=True)
        texts = ["; ".join(np.array(list(reasons))[kind]) or None for kind in kinds]
        return np.array(texts, dtype=object)[which.ravel()]


def point_stage(coast: Coast, goal: Goal) -> tuple[Burn, Index]:
    """The burn for each coast, and the steps that the iteration took."""
    time_s, steps, converged = iterate(coast, goal)
    first = Burn(coast, goal, time_s)
    rows = np.flatnonzero(~first.meets_both)
    if not len(rows):
        return first, steps
    exact_s = _meeting_both_s(coast[rows], goal)
    nearest = Burn(coast[rows], goal, _nearest_s(coast[rows], goal))
    # The paper's answer stands, unless it is not settled or the search meets what it misses.
    gains = nearest.meets(goal.priority) & ~first.meets(goal.priority)[rows]
    gains |= nearest.at_perigee & ~first.at_perigee[rows]
    fallback_s = np.where(gains | ~converged[rows], nearest.time_s, time_s[rows])
    time_s = time_s.copy()
    time_s[rows] = np.where(np.isnan(exact_s), fallback_s, exact_s)
    return Burn(coast, goal, time_s), steps


def _meeting_both_s(coast: Coast, goal: Goal) -> Array:
    """The first time at which the stage's Δv is just what the orbit needs; NaN for none."""
    grid = np.linspace(np.full(len(coast), coast.soonest_s), coast.latest_s, _SAMPLES)
    rows, roots = scanned_roots(
        lambda time_s, which: goal.shortfall(coast[which].at(time_s)),
        grid.T,
        goal.shortfall(coast.at(grid)).T,
        1e-8,
    )
    sound = Burn(coast[rows], goal, roots).meets_both
    first_s = np.full(len(coast), np.nan)
    np.fmin.at(first_s, rows[sound], roots[sound])
    return first_s


def _nearest_s(coast: Coast, goal: Goal) -> Array:
    """The time that does best by the priority, and then by the other requirement."""
    other = "eccentricity" if goal.priority == "inclination" else "inclination"
    low, high = np.full(len(coast), coast.soonest_s), coast.latest_s
    best_s, columns = coast.top_s, np.arange(len(coast))
    for _ in range(_ZOOMS):
        grid = np.vstack([best_s, np.linspace(low, high, _SAMPLES)])
        misses = Burn(coast, goal, grid).misses
        score = np.where(misses[goal.priority] <= 1, misses[other], 1e10 + misses[goal.priority])
        best_s, step_s = grid[np.argmin(score, axis=0), columns], (high - low) / (_SAMPLES - 1)
        low, high = np.maximum(best_s - step_s, low), np.minimum(best_s + step_s, high)
    return floats(best_s)
