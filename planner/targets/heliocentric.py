"""A small body's path under the Sun, the planets and the Moon, by Picard iteration.

Each stretch is a Chebyshev series whose nodes are all iterated at once. It is halved until its last
terms are negligible, which happens of itself at a perihelion or a close pass.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from planner.formats.horizons import AU_KM
from planner.formats.small_bodies import Osculating
from planner.numerics.arrays import Array, floats
from planner.numerics.interpolation import StateTable
from planner.numerics.vectors import cross, dot, norm, scaled, unit
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.ephemeris import Ephemeris
from planner.sky.timescales import DAY_S, tt_s, utc_from_scale
from planner.targets import messages

# Each body's GM (with its moons, but for the Earth) and radius, and how near a pass bends an orbit
# enough to magnify its errors: about its Hill radius. In km and s.
_BODIES = {
    "sun": (SUN_MU_KM3_S2, 696_000, 0),
    "mercury": (22_031.87, 2440, 2e5),
    "venus": (324_858.59, 6052, 1e6),
    "earth": (398_600.436, 6378, 1.5e6),
    "moon": (4902.8, 1737, 0),
    "mars": (42_828.38, 3396, 1e6),
    "jupiter": (126_712_764.1, 71_492, 5e7),
    "saturn": (37_940_584.8, 60_268, 6e7),
    "uranus": (5_794_556.4, 25_559, 7e7),
    "neptune": (6_836_527.1, 24_764, 1e8),
    "pluto": (975.5, 1188, 0),
}
_MU, _RADIUS_KM, _CLOSE_KM = floats(list(_BODIES.values())).T
_LIGHT_KM_S = 299_792.458
_TABLE_STEP_S, _TABLE_STEPS = 2 * DAY_S, 2000
_LONGEST_S, _SHORTEST_S, _TOLERANCE_KM = 400 * DAY_S, 10.0, 0.003

_NODES = -np.cos(np.linspace(0, np.pi, 25))
_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_INTEGRAL = chebyshev.chebvander(_NODES, len(_NODES)) @ chebyshev.chebint(_SERIES, lbnd=-1)


class ClosePass(NamedTuple):
    planet: str
    utc_s: float
    distance_km: float


class _Stretch(NamedTuple):
    """``states`` are barycentric, at the nodes from the first time to the last, in TT."""

    first_s: float
    last_s: float
    states: Array


class Orbit:
    """It is integrated from its epoch, either way, as far as it is asked about."""

    def __init__(self, start: Osculating, ephemeris: Ephemeris) -> None:
        self.start, self._ephemeris = start, ephemeris
        self.epoch_s = float(utc_from_scale(start.epoch_tt_s, "TT"))
        self.passes: list[ClosePass] = []
        self._tables: dict[int, list[StateTable]] = {}
        state = floats(start.state).reshape(2, 3) + ephemeris.state(
            start.centre, "barycentre", self.epoch_s
        )
        self._stretches = [_Stretch(start.epoch_tt_s, start.epoch_tt_s, np.stack([state] * 2, 1))]
        self._series = np.empty(0)

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        """Heliocentric, in the ICRF."""
        times_s = tt_s(utc_s)
        sun = self._ephemeris.state("sun", "barycentre", utc_s)
        self._reach(times_s.min(initial=self.start.epoch_tt_s - 1), -1)
        self._reach(times_s.max(initial=self.start.epoch_tt_s + 1), +1)
        stretches = [s for s in self._stretches if s.last_s > s.first_s]
        if len(self._series) != len(stretches):
            self._series = _SERIES @ floats([stretch.states for stretch in stretches])
        firsts, lasts = floats([stretch[:2] for stretch in stretches]).T
        which = np.minimum(lasts.searchsorted(times_s), len(lasts) - 1)
        place = 2 * (times_s - firsts[which]) / (lasts - firsts)[which] - 1
        terms = chebyshev.chebvander(place, len(_NODES) - 1).reshape(*np.shape(place), len(_NODES))
        position, velocity = np.einsum("...k,...skc->s...c", terms, self._series[which])
        return position - sun[0], velocity - sun[1]

    def _reach(self, goal_s: float, way: int) -> None:
        end, span_s = -1 if way > 0 else 0, 20 * DAY_S
        limit_s = float(tt_s(self._ephemeris.span_s()[end]))
        now_s = self._stretches[-1].last_s if way > 0 else self._stretches[0].first_s
        while way * (goal_s - now_s) > 0 and now_s != limit_s:
            then_s = now_s + way * span_s if span_s < abs(limit_s - now_s) else limit_s
            states, error_km = self._flown(now_s, then_s, self._stretches[end].states[:, end])
            if error_km < _TOLERANCE_KM:
                stretch = _Stretch(min(now_s, then_s), max(now_s, then_s), states[:, ::way])
                self._stretches.insert(len(self._stretches) * (way > 0), stretch)
                now_s = then_s
                span_s = min(span_s * (1.5 if error_km < _TOLERANCE_KM / 30 else 1), _LONGEST_S)
            elif (span_s := span_s / 2) < _SHORTEST_S:
                raise messages.integration_stalled(self.start.name, now_s)

    def _flown(self, now_s: float, then_s: float, state: Array) -> tuple[Array, float]:
        half_s = (then_s - now_s) / 2
        times_s = now_s + half_s * (1 + _NODES)
        others, sun_velocity = self._others(times_s)
        velocity = np.tile(state[1], (len(_NODES), 1))
        position, change_km = state[0] + half_s * _INTEGRAL @ velocity, np.inf
        for _ in range(30):
            apart = others - position
            distance = np.sqrt(np.einsum("bnc,bnc->bn", apart, apart))
            pull = np.einsum("bn,bnc->nc", _MU[:, np.newaxis] / distance**3, apart)
            if change_km > 1:  # the small forces need no finer place
                small = self._small_forces(-apart[0], velocity - sun_velocity)
            velocity = state[1] + half_s * _INTEGRAL @ (pull + small)
            position, before = state[0] + half_s * _INTEGRAL @ velocity, position
            if not (change_km := np.abs(position - before).max()) > _TOLERANCE_KM / 30:
                break
        error_km = change_km + np.abs(_SERIES[-2:] @ pull).max() * half_s**2 / len(_NODES)
        if error_km < _TOLERANCE_KM:
            self._note_passes(times_s, distance)
        return floats([position, velocity]), float(error_km)

    def _small_forces(self, position: Array, velocity: Array) -> Array:
        """Relativity, and outgassing or the push of heat."""
        radius, model = norm(position), self.start.outgassing
        outward = 4 * SUN_MU_KM3_S2 / radius - dot(velocity, velocity)
        force = scaled(position, outward) + scaled(velocity, 4 * dot(position, velocity))
        force = scaled(force, SUN_MU_KM3_S2 / _LIGHT_KM_S**2 / radius**3)
        if not any(model[:3]):
            return force
        ratio = radius / (model.r0 * AU_KM)
        size = model.aln * ratio**-model.nm * (1 + ratio**model.nn) ** -model.nk
        away, normal = unit(position), unit(cross(position, velocity))
        push = model.a1 * away + model.a2 * cross(normal, away) + model.a3 * normal
        return force + scaled(push, size * AU_KM / DAY_S**2)

    def _others(self, times_s: Array) -> tuple[Array, Array]:
        """Every body's positions, and the Sun's velocities."""
        block_s = _TABLE_STEPS * _TABLE_STEP_S
        if (block := int(times_s.min() // block_s)) not in self._tables:
            first_s, last_s = self._ephemeris.span_s()
            ends_s = np.clip(
                [block * block_s, (block + 1) * block_s + _LONGEST_S], first_s + 100, last_s
            )
            nodes_s = np.linspace(ends_s[0], ends_s[1], int(np.ptp(ends_s) / _TABLE_STEP_S) + 2)
            utc_s = np.clip(utc_from_scale(nodes_s, "TT"), first_s, last_s)
            states = floats([self._ephemeris.state(body, "barycentre", utc_s) for body in _BODIES])
            self._tables[block] = [
                StateTable(nodes_s, (states[:, 0], states[:, 1])),
                StateTable(nodes_s, (states[0, 0], states[0, 1])),
            ]
        every, sun = self._tables[block]
        return every.position(times_s), sun.state(times_s)[1]

    def _note_passes(self, times_s: Array, distance_km: Array) -> None:
        least_km = distance_km.min(axis=1)
        for index in np.flatnonzero(least_km < np.maximum(_CLOSE_KM, _RADIUS_KM)):
            name, time_s = list(_BODIES)[index], times_s[distance_km[index].argmin()]
            if least_km[index] < _RADIUS_KM[index]:
                raise messages.impact(self.start.name, name, time_s)
            same = [
                p for p in self.passes if p.planet == name and abs(p.utc_s - time_s) < _LONGEST_S
            ]
            found = [ClosePass(name, time_s, least_km[index]), *same]
            nearest = min(found, key=lambda close: close.distance_km)
            self.passes = [p for p in self.passes if p not in same] + [nearest]
