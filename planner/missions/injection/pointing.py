"""When to fire and where to point: the iteration's answer, made sure of by a search.

The iteration looks for the best orbit at the highest point. Latitude also changes along the
coast, so a lower point can meet a request that the highest misses. The search, which is not in the
paper, finds those.
"""

from typing import NamedTuple

import numpy as np

from planner.missions.injection.burn import InjectionBurn
from planner.missions.injection.impulse import InjectionProblem, Requirement
from planner.missions.injection.iteration import iterate
from planner.missions.injection.suborbital import SuborbitalCoast
from planner.numerics.arrays import Array, Index, floats
from planner.numerics.roots import scanned_roots

_SAMPLES = 129
_REFINEMENTS = 3
"""Each grid is 64 times finer than the one before, so the last has steps of a few milliseconds."""

# Penalties that rank burns in classes. Each is far above any error that it is added to.
_OFF_PERIGEE_PENALTY = 1e9
_PRIORITY_MISSED_PENALTY = 1e10


class StagePointing(NamedTuple):
    """The burn on each coast, and the steps that the paper's iteration took."""

    burn: InjectionBurn
    iterations: Index


def point_stage(coast: SuborbitalCoast, problem: InjectionProblem) -> StagePointing:
    """The first of these that there is, for each coast:

    1. The iteration's burn, if it meets both requirements.
    2. The earliest burn that meets both.
    3. The search's best, if it gains the priority or a perigee, or the iteration did not converge.
    4. The iteration's burn.
    """
    iterated = iterate(coast, problem)
    iterated_burn = InjectionBurn(coast, problem, iterated.time_s)
    rows = np.flatnonzero(~iterated_burn.meets_both)
    if len(rows) == 0:
        return StagePointing(iterated_burn, iterated.steps)

    unsolved = coast[rows]
    searched = InjectionBurn(unsolved, problem, _best_compromise_s(unsolved, problem))
    gains_priority = searched.meets(problem.priority) & ~iterated_burn.meets(problem.priority)[rows]
    gains_perigee = searched.at_perigee & ~iterated_burn.at_perigee[rows]
    search_is_better = gains_priority | gains_perigee | ~iterated.converged[rows]
    compromise_s = np.where(search_is_better, searched.time_s, iterated.time_s[rows])

    exact_s = _earliest_meeting_both_s(unsolved, problem)
    time_s = iterated.time_s.copy()
    time_s[rows] = np.where(np.isnan(exact_s), compromise_s, exact_s)
    return StagePointing(InjectionBurn(coast, problem, time_s), iterated.steps)


def _earliest_meeting_both_s(coast: SuborbitalCoast, problem: InjectionProblem) -> Array:
    """The first time at which the stage's Δv is just what the orbit needs; NaN for none."""

    def deficit_km_s(time_s: Array, rows: Index) -> Array:
        return problem.delta_v_deficit_km_s(coast[rows].state_at(time_s))

    earliest_s = np.full(len(coast), coast.earliest_impulse_s)
    grid_s = np.linspace(earliest_s, coast.latest_impulse_s, _SAMPLES)
    deficits_km_s = problem.delta_v_deficit_km_s(coast.state_at(grid_s))
    rows, roots_s = scanned_roots(deficit_km_s, grid_s.T, deficits_km_s.T, tolerance=1e-8)

    # A root may be a jump, or lie at a latitude that the inclination does not reach.
    is_solution = InjectionBurn(coast[rows], problem, roots_s).meets_both
    first_s = np.full(len(coast), np.nan)
    np.fmin.at(first_s, rows[is_solution], roots_s[is_solution])
    return first_s


def _best_compromise_s(coast: SuborbitalCoast, problem: InjectionProblem) -> Array:
    """The time of least cost, on ever finer grids. A tie goes to the highest point."""
    low_s = np.full(len(coast), coast.earliest_impulse_s)
    high_s = coast.latest_impulse_s
    best_s = coast.highest_impulse_s
    for _ in range(_REFINEMENTS):
        grid_s = np.vstack([best_s, np.linspace(low_s, high_s, _SAMPLES)])
        cheapest = np.argmin(_cost(InjectionBurn(coast, problem, grid_s)), axis=0)
        best_s = grid_s[cheapest, np.arange(len(coast))]
        step_s = (high_s - low_s) / (_SAMPLES - 1)
        low_s = np.maximum(best_s - step_s, low_s)
        high_s = np.minimum(best_s + step_s, high_s)
    return floats(best_s)


def _cost(burn: InjectionBurn) -> Array:
    """Burns that meet the priority come first, by their error in the other requirement.

    Then come the rest of those at perigee, and last all others, each by its error in the priority.
    """
    priority = burn.problem.priority
    other: Requirement = "eccentricity" if priority == "inclination" else "inclination"
    priority_cost = burn.error_in_tolerances(priority)
    priority_cost += np.where(burn.at_perigee, 0, _OFF_PERIGEE_PENALTY)
    return np.where(
        burn.meets(priority),
        burn.error_in_tolerances(other),
        _PRIORITY_MISSED_PENALTY + priority_cost,
    )
