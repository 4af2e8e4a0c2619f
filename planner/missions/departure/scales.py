"""The scales of a search, from two circular, coplanar orbits of the bodies' sizes.

The formulas are those of Bate, Mueller and White (1971). μ is the Sun's.
"""

import math
from dataclasses import dataclass
from typing import Self

from planner.missions.departure.problem import TransferProblem
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.timescales import YEAR_S

# Unless the request sets them, flight times run between these multiples of a Hohmann transfer's.
_SHORTEST_IN_HOHMANNS = 0.15
_LONGEST_IN_HOHMANNS = 2.2
_LONGEST_IN_SHORTEST = 1.5  # at least, where only the shortest is given
_SHORTEST_AT_MOST_S = YEAR_S
_LONGEST_AT_MOST_S = 50 * YEAR_S

_CO_ORBITAL_PERIODS = 2.5
"""Bodies whose synodic period is longer than this many of the outer one's years keep in step."""

_OPPORTUNITY_IN_SYNODIC_PERIODS = 0.4


def orbital_period_s(semi_major_axis_km: float) -> float:
    """Kepler's third law: P = 2π √(a³/μ)."""
    return math.tau * math.sqrt(semi_major_axis_km**3 / SUN_MU_KM3_S2)


def synodic_period_s(origin_km: float, target_km: float) -> float:
    """The time between opportunities, for orbits of two radii.

        1/S = |1/P₁ - 1/P₂|

    Between bodies that keep in step S is very long, and says nothing of when to go. What recurs
    then is the origin's place on its own orbit, so its year is given in place of S.
    """
    origin_period_s = orbital_period_s(origin_km)
    target_period_s = orbital_period_s(target_km)
    synodic_frequency = abs(1 / origin_period_s - 1 / target_period_s)
    if synodic_frequency * _CO_ORBITAL_PERIODS * max(origin_period_s, target_period_s) < 1:
        return origin_period_s
    return 1 / synodic_frequency


def hohmann_flight_s(origin_km: float, target_km: float) -> float:
    """Half the period of the ellipse that touches both orbits, whose a is (r₁ + r₂)/2."""
    return orbital_period_s((origin_km + target_km) / 2) / 2


def hohmann_c3_km2_s2(origin_km: float, target_km: float) -> float:
    """The square of a Hohmann transfer's first impulse.

    C3 = (μ/r₁) (√(2r₂ / (r₁ + r₂)) - 1)²
    """
    speed_ratio = math.sqrt(2 * target_km / (origin_km + target_km))
    return SUN_MU_KM3_S2 / origin_km * (speed_ratio - 1) ** 2


@dataclass(frozen=True)
class SearchScales:
    """What is typical of a problem, and the range of flight times that is searched."""

    synodic_period_s: float
    hohmann_c3_km2_s2: float
    shortest_flight_s: float
    longest_flight_s: float

    @classmethod
    def of(cls, problem: TransferProblem, utc_s: float) -> Self:
        origin_km = problem.origin.orbit_size_km(utc_s)
        target_km = problem.target.orbit_size_km(utc_s)
        hohmann_s = hohmann_flight_s(origin_km, target_km)

        shortest_s = problem.limits.min_flight_s
        longest_s = problem.limits.max_flight_s
        if longest_s == math.inf:
            longest_s = max(_LONGEST_IN_HOHMANNS * hohmann_s, _LONGEST_IN_SHORTEST * shortest_s)
            longest_s = min(longest_s, _LONGEST_AT_MOST_S)
        if shortest_s == 0:
            shortest_s = _SHORTEST_IN_HOHMANNS * min(hohmann_s, longest_s)
            shortest_s = min(shortest_s, _SHORTEST_AT_MOST_S)
        return cls(
            synodic_period_s=synodic_period_s(origin_km, target_km),
            hohmann_c3_km2_s2=hohmann_c3_km2_s2(origin_km, target_km),
            shortest_flight_s=shortest_s,
            longest_flight_s=longest_s,
        )

    @property
    def same_opportunity_s(self) -> float:
        """Two minima of one type whose departures are nearer than this are one opportunity."""
        return _OPPORTUNITY_IN_SYNODIC_PERIODS * self.synodic_period_s
