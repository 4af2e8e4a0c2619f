"""The path round the Sun from one body's centre to another's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.astro.lambert import lambert
from planner.numerics.arrays import Array, Index
from planner.numerics.vectors import direction, dot, vector
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.timescales import tt_s

TYPES = np.array([None, "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"])
"""A transfer's type by the half turns that it begins."""

ECLIPTIC_POLE = direction(-np.pi / 2, np.radians(90 - 23.4392911))


@dataclass(frozen=True)
class Cruise:
    """V∞ at departure in the ICRF, its square, and the speed at arrival; NaN for no path."""

    excess_km_s: Array
    c3_km2_s2: Array
    arrival_km_s: Array
    half_turns: Index


class States(NamedTuple):
    """A body's heliocentric states at some times, which are in Terrestrial Time."""

    tt_s: Array
    position_km: Array
    velocity_km_s: Array

    def rows(self, which: Index) -> "States":
        return States(*(values[which] for values in self))

    @classmethod
    def at(cls, utc_s: Array, state: tuple[Array, Array]) -> "States":
        return cls(tt_s(utc_s), *(vector(*np.moveaxis(part, -1, 0)) for part in state))


def cruise(earth: States, planet: States, revolutions: int) -> Cruise:
    """The prograde path of least C3, for states of any shapes that broadcast."""
    (_, start, home), (_, end, there), duration_s = earth, planet, planet.tt_s - earth.tt_s

    def path(turns: int, right: bool) -> Cruise:
        found = lambert(
            SUN_MU_KM3_S2, start, end, duration_s, ECLIPTIC_POLE, turns, right_branch=right
        )
        excess, arrival = found.departure_km_s - home, found.arrival_km_s - there
        c3 = dot(excess, excess)
        half_turns = np.isfinite(c3) * (2 * turns + 1 + found.long_way)
        return Cruise(excess, c3, np.sqrt(dot(arrival, arrival)), half_turns)

    best = path(0, False)
    for other in (
        path(turns + 1, right) for turns in range(revolutions) for right in (False, True)
    ):
        better = other.c3_km2_s2 < best.c3_km2_s2
        for name, values in vars(best).items():
            values[better] = getattr(other, name)[better]
    return best
